// Follows the open dataset as it changes, and shows whether it is live. One round runs at a time:
// it asks what is new, waits for a calm moment, hands that to the page, and waits until it is drawn.
import { ApiError, apiUrl, datasetPath, peek, routeUrl } from './api.js';
import { calm } from './calm.js';
import { isAwaited, reload, showDeleted } from './datasets.js';
import { find, onClick } from './dom.js';
import { forgetLag, hasNewerScores, laggingScore } from './lag.js';
import { patch } from './patch.js';
import * as state from './state.js';
import { idle, messageOf } from './status.js';

/** @import { Dataset } from './types.js' */

const button = find('live', HTMLButtonElement);

const LIVE_MS = 1000;
// Any other dataset may be replaced, be deleted or turn live.
const PLAIN_MS = 5000;
const LONGEST_BACKOFF_MS = 30000;

let paused = false;
let failures = 0;
let trouble = '';
let timer = 0;
let round = new AbortController();

function interval() {
  return state.dataset()?.live ? LIVE_MS : PLAIN_MS;
}

function show() {
  const [mode, word, title] = paused
    ? ['paused', 'Paused', 'Follow new data again']
    : trouble
      ? ['failing', 'Retrying', `No new data can be had. ${trouble}`]
      : ['live', 'Live', 'New data is shown as it arrives. Press to pause'];
  button.hidden = !state.dataset()?.live;
  button.dataset.mode = mode;
  button.title = title;
  patch(button, [word]);
}

/**
 * The description, if the lines or their scores have changed.
 * @param {Dataset} dataset
 * @param {AbortSignal} signal
 * @returns {Promise<Dataset | null>}
 */
async function news(dataset, signal) {
  const answer = await peek(apiUrl(datasetPath(dataset.name)), signal, dataset.etag);
  if (answer.ok) return answer.json();
  if (!laggingScore()) return null;
  const params = { rank_by: laggingScore(), limit: '1' };
  const scores = await peek(routeUrl(dataset, 'ranking', params), signal);
  await scores.arrayBuffer();
  return hasNewerScores(scores) ? dataset : null;
}

/**
 * @param {Dataset} dataset
 * @param {AbortSignal} signal
 * @returns {Promise<number>} how long to rest, in milliseconds
 */
async function follow(dataset, signal) {
  const described = await news(dataset, signal);
  if (!described) return interval();
  const told = performance.now();
  await calm(signal);
  const started = performance.now();
  // After a long wait, the description no longer fits the lines that would come.
  if (started - told > PLAIN_MS || dataset !== state.dataset()) return 0;
  forgetLag();
  state.advance(described);
  await idle();
  // Where drawing is slow, following takes at most half of the time.
  return Math.max(interval(), performance.now() - started);
}

/**
 * @param {AbortSignal} signal
 * @returns {Promise<number>} how long to rest, in milliseconds
 */
async function look(signal) {
  const dataset = state.dataset();
  try {
    if (dataset) return await follow(dataset, signal);
    if (isAwaited()) {
      await peek(apiUrl(datasetPath(state.get('dataset'))), signal);
      reload();
    }
  } catch (error) {
    if (signal.aborted || !(error instanceof ApiError && error.status === 404)) throw error;
    if (dataset) showDeleted();
  }
  return interval();
}

/** @param {AbortSignal} signal */
async function run(signal) {
  let rest;
  try {
    rest = await look(signal);
    [failures, trouble] = [0, ''];
  } catch (error) {
    if (signal.aborted) return;
    trouble = messageOf(error);
    rest = Math.min(interval() * 2 ** ++failures, LONGEST_BACKOFF_MS);
  }
  if (!signal.aborted) schedule(rest);
}

/** @param {number} rest before the next round, which takes the place of any other */
function schedule(rest) {
  clearTimeout(timer);
  round.abort();
  round = new AbortController();
  if (!paused && !document.hidden) timer = window.setTimeout(run, rest, round.signal);
  show();
}

export function startLive() {
  state.watch(state.identity, () => {
    [paused, failures, trouble] = [false, 0, ''];
    schedule(interval());
  });
  state.watch(() => state.dataset()?.live, show);
  document.addEventListener('visibilitychange', () => schedule(0));
  window.addEventListener('online', () => schedule(0));
  onClick('live', () => {
    paused = !paused;
    schedule(0);
  });
}
