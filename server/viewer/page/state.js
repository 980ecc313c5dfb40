// The page's state: texts by name, mirrored in the address after the #, and the open dataset.
// Style values have the names and the spelling of the API's parameters.

/** @import { Dataset, Params } from './types.js' */

/** @type {Params} */
export const DEFAULTS = {
  mu: '0.6',
  sigma: '0.5',
  eta: '3',
  phi: '-20',
  kernel: '3',
  colormap: 'magma_r',
  scale: 'auto',
  weight: 'count',
  light: 'adaptive',
  smooth: '0',
  highlight: '0',
  compare: 'lit',
  rank_by: 'outlierness',
  rank_within: 'filter',
  context: 'false',
  tab: 'anomalies',
};

// Safari refuses more than 100 changes of the address in 30 seconds.
const ADDRESS_INTERVAL_MS = 350;

let values = new URLSearchParams(location.hash.slice(1));
/** @type {Dataset | null} */
let description = null;
/** The version at which it was opened, and how often it has moved on since the page was loaded. */
let opened = '';
let advances = 0;
/** @type {{inputs: () => unknown, effect: () => void, last?: string}[]} */
const watchers = [];
let addressTimer = 0;

/**
 * Its value, its default, or ''.
 * @param {string} name
 */
export function get(name) {
  return values.get(name) ?? DEFAULTS[name] ?? '';
}

/** All that differs from its default. */
export function entries() {
  return [...values];
}

/**
 * The values whose names match, of those that differ from their defaults.
 * @param {RegExp} pattern
 */
export function matching(pattern) {
  return Object.fromEntries(entries().filter(([name]) => pattern.test(name)));
}

/**
 * Changes that restore the defaults of the values whose names match.
 * @param {RegExp} pattern
 */
export function cleared(pattern) {
  return Object.fromEntries(Object.keys(matching(pattern)).map((name) => [name, '']));
}

/** The description of the chosen dataset, once it has come. */
export function dataset() {
  return description?.name === get('dataset') ? description : null;
}

/** @param {Dataset | null} described */
export function setDataset(described) {
  description = described;
  opened = described?.version ?? '';
  notify();
}

/** @param {Dataset | null} described */
function axesOf(described) {
  return `${[described?.kind, described?.x_type, described?.y_scale, described?.time_type]}`;
}

/**
 * Moves the open dataset on to newer lines or scores, and keeps the user's place in it. One that
 * was replaced by data on other axes has no such place, and is opened anew.
 * @param {Dataset} described
 */
export function advance(described) {
  const alike = axesOf(described) === axesOf(description);
  description = described;
  advances++;
  if (!alike) opened = described.version;
  set(alike ? {} : { at: '' });
}

/**
 * A query that leaves readable what needs no escape there.
 * @param {URLSearchParams | Params} params
 */
export function queryText(params) {
  return `${new URLSearchParams(params)}`.replaceAll('%2C', ',');
}

/** The address that restores this state. */
export function address() {
  const url = new URL(location.href);
  url.hash = queryText(values);
  return url.href;
}

function writeAddress() {
  addressTimer = 0;
  if (address() === location.href) return;
  history.replaceState(null, '', address());
  addressTimer = window.setTimeout(writeAddress, ADDRESS_INTERVAL_MS);
}

/** @param {Params} changes '' restores a default */
export function set(changes) {
  for (const [name, value] of Object.entries(changes)) {
    if (value === '' || value === DEFAULTS[name]) values.delete(name);
    else values.set(name, value);
  }
  if (!addressTimer) writeAddress();
  notify();
}

function addHistoryEntry() {
  history.replaceState(null, '', address());
  history.pushState(null, '');
}

/**
 * Makes changes that the browser's Back undoes.
 * @param {Params} changes
 */
export function step(changes) {
  const differs = Object.entries(changes).some(([name, value]) => {
    return (value || (DEFAULTS[name] ?? '')) !== get(name);
  });
  if (differs) addHistoryEntry();
  set(changes);
}

/**
 * Starts afresh with these values, as a new entry in the browser's history.
 * @param {Params} fresh
 */
export function navigate(fresh) {
  addHistoryEntry();
  values = new URLSearchParams();
  set(fresh);
}

/**
 * Runs `effect` at the start, and whenever what `inputs` returns has changed.
 * @param {() => unknown} inputs
 * @param {() => void} effect
 */
export function watch(inputs, effect) {
  watchers.push({ inputs, effect });
}

/**
 * Watches one value.
 * @param {string} name
 * @param {(value: string) => void} show
 */
export function bind(name, show) {
  watch(
    () => get(name),
    () => show(get(name)),
  );
}

/** What to watch in order to start afresh with each dataset that is opened. */
export function identity() {
  return dataset() && [dataset()?.name, opened];
}

/** What to watch in order to follow its lines and their scores as well. */
export function revision() {
  return JSON.stringify([identity(), dataset()?.version, advances]);
}

export function notify() {
  for (const watcher of watchers) {
    const now = JSON.stringify([watcher.inputs()]);
    if (now === watcher.last) continue;
    watcher.last = now;
    watcher.effect();
  }
}

window.addEventListener('popstate', () => {
  values = new URLSearchParams(location.hash.slice(1));
  notify();
});
