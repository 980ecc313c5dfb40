// What the page says about itself: that it is busy, or that something failed.
import { find, onClick } from './dom.js';

const stage = find('stage', HTMLElement);
const banner = find('problem', HTMLElement);
const text = find('problem-text', HTMLElement);

let running = 0;
/** @type {((value?: unknown) => void)[]} */
const waiting = [];
/** @type {Map<unknown, {message: string, retry: () => void}>} */
const problems = new Map();

/**
 * Marks the page as busy until the work has ended.
 * @template T
 * @param {Promise<T>} work
 */
export async function busy(work) {
  stage.setAttribute('aria-busy', `${++running > 0}`);
  try {
    return await work;
  } finally {
    stage.setAttribute('aria-busy', `${--running > 0}`);
    if (!running) for (const resume of waiting.splice(0)) resume();
  }
}

export function isBusy() {
  return running > 0;
}

/** Waits until no work is under way. */
export async function idle() {
  if (running) await new Promise((resolve) => waiting.push(resolve));
}

/**
 * The daemon's messages may start with a parameter's name, so their letter case is left alone.
 * @param {unknown} error
 */
export function messageOf(error) {
  return error instanceof Error ? error.message : `${error}`;
}

function showProblem() {
  const [first] = problems.values();
  banner.hidden = !first;
  text.textContent = first?.message ?? '';
}

/**
 * Shows a failure until its source succeeds or the user dismisses it.
 * @param {unknown} source
 * @param {unknown} error
 * @param {() => void} retry
 */
export function report(source, error, retry) {
  problems.set(source, { message: messageOf(error), retry });
  showProblem();
}

/** @param {unknown} source */
export function withdraw(source) {
  if (problems.delete(source)) showProblem();
}

function dismiss() {
  const dismissed = [...problems.values()];
  problems.clear();
  showProblem();
  return dismissed;
}

onClick('problem-close', dismiss);
onClick('problem-retry', () => dismiss().forEach(({ retry }) => retry()));
