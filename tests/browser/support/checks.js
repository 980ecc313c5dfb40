// Runs checks in order, prints a line for each, and ends whatever they started.
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** Only a failing check waits this long. */
export const PATIENCE_MS = 120000;
export const SOURCE = fileURLToPath(new URL('../../..', import.meta.url));
export const LINELIGHT = resolve(process.env.LINELIGHT ?? join(SOURCE, 'build/linelight'));

/** Thrown where a tool is not installed. The message names it as tests/lacks does. */
export class Skip extends Error {}

/** @type {{name: string, body: () => unknown}[]} */
const checks = [];
/** @type {Record<'check' | 'run', (() => unknown)[]>} */
const endings = { check: [], run: [] };

/**
 * @param {string} name
 * @param {() => unknown} body
 */
export function check(name, body) {
  checks.push({ name, body });
}

/**
 * @param {'check' | 'run'} scope
 * @param {() => unknown} ending runs at the end of that, last first; a check fails if it throws
 */
export function after(scope, ending) {
  endings[scope].unshift(ending);
}

/**
 * Something that checks share, made when the first of them needs it.
 * @template T
 * @param {() => T} make
 * @returns {() => T}
 */
export function shared(make) {
  /** @type {T | undefined} */
  let value;
  return () => (value ??= make());
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'linelight-browser-'));
  after('run', () => rmSync(folder, { recursive: true }));
  return folder;
}

/** @param {string[]} names of a program, of which the first that is installed counts */
export function program(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const path = names.flatMap((name) => folders.map((at) => resolve(at, name))).find(existsSync);
  if (!path) throw new Skip(`program:${names[0]}`);
  return path;
}

/** The environment, without settings that would redirect the daemon or its clients. */
export const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^LINELIGHT_|_proxy$/i.test(name)),
);

/**
 * Runs a program to its end, and gives what it printed. A failure is thrown.
 * @param {string[]} command
 * @param {string} cwd
 * @param {Record<string, string>} [variables]
 */
export async function run([name, ...words], cwd, variables = {}) {
  const options = { cwd, env: { ...ENVIRONMENT, ...variables }, timeout: PATIENCE_MS };
  return (await promisify(execFile)(program(name), words, options)).stdout;
}

/**
 * @param {(() => unknown)[]} steps all of which run
 * @returns what they threw
 */
async function attempt(steps) {
  const errors = [];
  for (const step of steps) {
    try {
      await step();
    } catch (error) {
      errors.push(error);
    }
  }
  return errors;
}

/** @param {string} word that a check's name must hold */
export async function runChecks(word) {
  const chosen = checks.filter(({ name }) => name.includes(word));
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => attempt(endings.run.splice(0)).then(() => process.exit(1)));
  }
  let passed = chosen.length > 0;
  for (const { name, body } of chosen) {
    const errors = [...(await attempt([body])), ...(await attempt(endings.check.splice(0)))];
    if (errors[0] instanceof Skip) console.log(`ok ${name} # SKIP lacks ${errors[0].message}`);
    else if (!errors.length) console.log(`ok ${name}`);
    else {
      passed = false;
      console.log(`not ok ${name}`);
      console.error(...errors);
    }
  }
  const errors = await attempt(endings.run.splice(0));
  if (errors.length) console.log('not ok the servers and the browser stop cleanly\n', ...errors);
  return passed && !errors.length;
}
