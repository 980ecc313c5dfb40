// What the lists of lines share: pointing at an entry shows its line, and the chosen one is marked.
import { ApiError } from './api.js';
import { html } from './dom.js';
import { Follower } from './follower.js';
import { getLine } from './geometry.js';
import { showLine } from './overlay.js';
import * as state from './state.js';
import { rankingScope } from './style.js';

/** @type {string | null} */
let pointed = null;
/** @type {string | null} the line that is drawn for it */
let drawn = null;

const preview = new Follower(async (signal) => {
  const dataset = state.dataset();
  const id = dataset && pointed !== state.get('line') ? pointed : null;
  if (id !== drawn) showLine('pointed', null);
  drawn = id;
  if (!dataset || id === null) return;
  try {
    showLine('pointed', (await getLine(dataset, id, rankingScope(), signal)).parts);
  } catch (error) {
    if (!signal.aborted) showLine('pointed', null);
    // A list may be a moment behind the filters.
    if (!(error instanceof ApiError && error.status === 404)) throw error;
  }
});

/** @param {string | null} id */
function pointAt(id) {
  if (id === pointed) return;
  pointed = id;
  preview.restart();
}

/** @param {HTMLButtonElement} button */
function mark(button) {
  button.ariaCurrent = `${button.value === state.get('line')}`;
}

/**
 * @param {string} id
 * @param {(id: string) => void} choose
 * @param {(Node | string)[]} children
 */
export function entry(id, choose, ...children) {
  const button = html('button', { type: 'button', class: 'entry', title: id, value: id });
  button.append(...children);
  button.addEventListener('click', () => choose(id));
  for (const type of ['pointermove', 'focus']) button.addEventListener(type, () => pointAt(id));
  for (const type of ['pointerleave', 'blur']) button.addEventListener(type, () => pointAt(null));
  mark(button);
  return html('li', { 'data-key': `line ${id}` }, button);
}

/**
 * An entry of a name and a figure.
 * @param {string} id
 * @param {(id: string) => void} choose
 * @param {string | undefined} name
 * @param {string} figure
 */
export function plainEntry(id, choose, name, figure) {
  return entry(id, choose, html('bdi', {}, name ?? id), html('span', { class: 'quiet' }, figure));
}

export function startEntries() {
  state.watch(state.revision, preview.update);
  state.watch(
    () => [state.identity(), rankingScope(), state.get('line')],
    () => {
      pointAt(null);
      for (const button of document.querySelectorAll('button')) {
        if (button.matches('.entry')) mark(button);
      }
    },
  );
}
