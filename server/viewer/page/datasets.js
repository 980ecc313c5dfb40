// The list of datasets, the choice among them, and what the stage says while there is no picture.
import { ApiError, apiUrl, datasetPath, getJson, request } from './api.js';
import { ask } from './dialog.js';
import { find, html, onClick } from './dom.js';
import { Follower } from './follower.js';
import * as state from './state.js';
import { busy, messageOf, report } from './status.js';
import { portableStyle } from './style.js';

/** @import { Dataset } from './types.js' */

const menu = find('dataset', HTMLSelectElement);

const PAGE = 1000;

/** @type {string[]} */
let names = [];
/** The chosen dataset, if it does not exist. */
let missing = '';

/** @param {string} name */
export function isTaken(name) {
  return names.includes(name);
}

/** @param {AbortSignal} signal */
async function listNames(signal) {
  /** @type {string[]} */
  const found = [];
  for (;;) {
    const url = apiUrl('datasets', { limit: `${PAGE}`, offset: `${found.length}` });
    /** @type {{total: number, datasets: Dataset[]}} */
    const { total, datasets } = await getJson(url, signal);
    found.push(...datasets.map(({ name }) => name));
    if (found.length >= total || !datasets.length) return found;
  }
}

function showMenu() {
  menu.replaceChildren(...names.map((name) => new Option(name)));
  if (!isTaken(state.get('dataset'))) {
    const prompt = new Option(names.length ? 'Choose a dataset' : 'No datasets', '');
    prompt.disabled = true;
    menu.add(prompt, 0);
  }
  menu.value = isTaken(state.get('dataset')) ? state.get('dataset') : '';
  menu.disabled = !names.length;
}

/** @param {'loading' | 'empty' | 'failed' | 'ready'} phase */
function enter(phase) {
  document.body.dataset.phase = phase;
  find('share-open', HTMLButtonElement).disabled = phase !== 'ready';
}

/** @param {string} words */
function fail(words) {
  find('failure', HTMLElement).textContent = words;
  enter('failed');
  state.setDataset(null);
}

/** @param {AbortSignal} signal */
async function load(signal) {
  missing = '';
  if (!state.dataset()) enter('loading');
  names = await listNames(signal);
  showMenu();
  const name = state.get('dataset');
  if (!name && names.length) return state.set({ dataset: names[0] });
  if (!name) return enter('empty');
  if (!isTaken(name)) {
    missing = name;
    throw new Error(`There is no dataset named ${name}. Choose another, or upload it.`);
  }
  /** @type {Dataset} */
  const dataset = await getJson(apiUrl(datasetPath(name)), signal);
  enter('ready');
  state.setDataset(dataset);
}

const loader = new Follower(async (signal) => {
  try {
    await load(signal);
  } catch (error) {
    if (signal.aborted) return;
    const locked = error instanceof ApiError && error.status === 401;
    fail(locked ? 'This server needs a token to show its datasets.' : messageOf(error));
  }
});

export const reload = loader.restart;

/** Whether the page waits for a dataset of the chosen name to appear. */
export function isAwaited() {
  return missing !== '' && missing === state.get('dataset');
}

/** For when the open dataset turns out to be gone. */
export function showDeleted() {
  missing = state.get('dataset');
  names = names.filter((name) => name !== missing);
  showMenu();
  fail(`The dataset ${missing} has been deleted. It will be shown again if it comes back.`);
}

/**
 * @param {string} name
 * @param {string} [tab] to show in place of the present one
 */
export function openDataset(name, tab) {
  state.navigate({ dataset: name, ...portableStyle(), ...(tab && { tab }) });
  loader.restart();
}

/** @param {string} name */
async function remove(name) {
  try {
    await request(apiUrl(datasetPath(name)), undefined, 'DELETE');
    openDataset('');
  } catch (error) {
    report(remove, error, () => busy(remove(name)));
  }
}

export function startDatasets() {
  menu.addEventListener('change', () => openDataset(menu.value));
  state.bind('dataset', (name) => {
    document.title = name ? `${name} · linelight` : 'linelight';
    loader.restart();
  });
  onClick('failure-retry', loader.restart);
  onClick('delete', async () => {
    const name = state.get('dataset');
    const words = 'Its lines and ranking are removed for everyone who uses this server.';
    const question = { title: `Delete ${name}?`, content: [html('p', {}, words)] };
    if (await ask({ ...question, yes: 'Delete', kind: 'danger' })) await busy(remove(name));
  });
}
