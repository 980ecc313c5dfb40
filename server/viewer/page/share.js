// The Share dialog: addresses and a curl line for what is on show, and figures and lists to download.
import { apiUrl, datasetPath, isProtected, request } from './api.js';
import { addDialog, dismissButton } from './dialog.js';
import { html, onClick } from './dom.js';
import { shellWord } from './format.js';
import { currentPlot } from './stage.js';
import * as state from './state.js';
import { busy, messageOf } from './status.js';
import { anomalyScope, currentStyle, listScope } from './style.js';

/** @import { Params } from './types.js' */

const links = html('div', { id: 'share-links' });
const title = html('input', { id: 'figure-title', placeholder: 'Title', autocomplete: 'off' });
const status = html('span', { class: 'quiet', role: 'status' });
const tokenNote = html(
  'p',
  { class: 'quiet' },
  'Your token is left out. Add ',
  html('code', {}, 'token='),
  ' with the read token to a URL, and set ',
  html('code', {}, 'LINELIGHT_TOKEN'),
  ' for curl.',
);

const DOWNLOAD_LIFE_MS = 60000;

/**
 * It names no version, so it follows the dataset when that is replaced.
 * @param {string} route
 * @param {Params} [params] besides the style and the chosen line
 */
function sharedUrl(route, params = {}) {
  const line = state.get('line');
  const style = { ...currentStyle(), ...(line && { highlight_id: line }) };
  return apiUrl(`${datasetPath(state.get('dataset'))}/${route}`, { ...params, ...style });
}

function imageUrl() {
  return sharedUrl('render.png', currentPlot()?.extent());
}

/** The token stays out of it: the shell takes that from the environment. */
function curlLine() {
  const header = isProtected() ? ' -H "Authorization: Bearer $LINELIGHT_TOKEN"' : '';
  const output = shellWord(`${state.get('dataset')}.png`);
  return `curl -fsSg${header} -o ${output} ${shellWord(imageUrl())}`;
}

/** @param {HTMLInputElement} field */
async function copy(field) {
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    // A page that is served without TLS from another machine has no navigator.clipboard.
    return document.execCommand('copy');
  }
}

/**
 * @param {string} label
 * @param {string} text
 */
function copyRow(label, text) {
  const field = html('input', { readonly: '', value: text, 'aria-label': label });
  const button = html('button', { type: 'button', 'aria-label': `Copy ${label}` }, 'Copy');
  button.addEventListener('click', async () => {
    const copied = await copy(field);
    status.textContent = copied ? `${label} copied.` : 'The text is selected: copy it with Ctrl+C.';
  });
  const row = html('div', { class: 'row' }, field, button);
  return html('div', { class: 'field' }, html('span', {}, label), row);
}

function refresh() {
  links.replaceChildren(
    copyRow('Link to this view', state.address()),
    copyRow('Image URL', imageUrl()),
    copyRow('Tile URL', sharedUrl('tiles/{z}/{x}/{y}.png')),
    copyRow('curl line', curlLine()),
  );
  tokenNote.hidden = !isProtected();
  status.textContent = '';
}

/**
 * @param {string} url
 * @param {string} ending of the file's name
 */
async function download(url, ending) {
  const name = state.get('dataset') + ending;
  status.textContent = `Making ${name}…`;
  try {
    const href = URL.createObjectURL(await (await request(url)).blob());
    html('a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFE_MS);
    status.textContent = `Downloaded ${name}.`;
  } catch (error) {
    status.textContent = messageOf(error);
  }
}

/**
 * @param {string} label
 * @param {string} what it downloads
 * @param {string} ending of the file's name
 * @param {() => string} url
 */
function downloadButton(label, what, ending, url) {
  const button = html('button', { type: 'button', 'aria-label': `Download ${what}` }, label);
  button.addEventListener('click', () => busy(download(url(), ending)));
  return button;
}

/** @param {string} label its format, in capitals */
function figureButton(label) {
  const ending = `.${label.toLowerCase()}`;
  return downloadButton(label, label, ending, () => {
    const params = { ...currentPlot()?.extent(), ...(title.value && { title: title.value }) };
    return sharedUrl(`figure${ending}`, params);
  });
}

/**
 * @param {string} label
 * @param {() => Params} scope
 */
function listButton(label, scope) {
  const list = label.toLowerCase();
  return downloadButton(label, list, `-${list}.csv`, () => {
    return apiUrl(`${datasetPath(state.get('dataset'))}/${list}.csv`, scope());
  });
}

export function startShare() {
  const figures = html(
    'div',
    { class: 'field' },
    html('label', { for: title.id }, 'Figure with axes and a colour bar'),
    html('div', { class: 'row' }, title, ...['PNG', 'SVG', 'PDF'].map(figureButton)),
  );
  const lists = html(
    'div',
    { class: 'row' },
    html('span', {}, 'The lists as CSV'),
    listButton('Anomalies', anomalyScope),
    listButton('Ranking', listScope),
  );
  const dialog = addDialog(
    'Share this picture',
    [links, tokenNote, figures, lists],
    [status, dismissButton('Done', 'primary')],
  );
  onClick('share-open', () => {
    refresh();
    dialog.showModal();
  });
}
