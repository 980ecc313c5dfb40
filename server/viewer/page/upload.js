// Uploading a file: choosing or dropping it, its options, the progress, and what went wrong.
import { notesOn } from './about.js';
import { ApiError, apiUrl, datasetPath, putFile } from './api.js';
import { isTaken, openDataset } from './datasets.js';
import { find, html, onClick } from './dom.js';
import { bytes } from './format.js';
import * as state from './state.js';
import { busy, messageOf } from './status.js';

/** @import { Params } from './types.js' */

const dialog = find('upload-dialog', HTMLDialogElement);
const form = find('upload-form', HTMLFormElement);
const fields = find('upload-fields', HTMLFieldSetElement);
const chooser = find('file', HTMLInputElement);
const nameInput = find('upload-name', HTMLInputElement);
const details = find('upload-details', HTMLDetailsElement);
const progress = find('upload-progress', HTMLProgressElement);
const status = find('upload-status', HTMLElement);
const problem = find('upload-problem', HTMLElement);
const submit = find('upload-submit', HTMLButtonElement);

/** @type {[name: string, label: string, choices?: string][]} */
const OPTIONS = [
  ['id', 'Column that names the line'],
  ['time', 'Column of time'],
  ['x', 'Column of x or longitude'],
  ['y', 'Column of y or latitude'],
  ['group', 'Column to colour by'],
  ['geometry', 'Column of geometry'],
  ['kind', 'Kind of lines', 'geographic series plane'],
  ['layout', 'Table layout', 'long columns rows'],
  ['y_scale', 'Scale of y', 'linear log'],
  ['gap', 'Split at pauses, seconds'],
  ['normalize', 'Rescale each series', 'zscore minmax first'],
  ['resample', 'Mean in steps, as 15m'],
  ['dayfirst', 'Day before month', 'true false'],
  ['header', 'Row of column names', 'true false'],
  ['separator', 'Separator', 'comma semicolon tab space'],
  ['decimal', 'Decimal mark', 'point comma'],
  ['format', 'Format', 'csv geojson json gpx'],
  ['encoding', 'Encoding', 'utf-8 utf-16 windows-1252'],
  ['bbox', 'Default view, x0,y0,x1,y1'],
  ['grid', 'Ranking grid, WxH'],
];

/** These do nothing unless they are given. The others are found from the file. */
const OFF_BY_DEFAULT = ['normalize', 'resample'];

const inputs = OPTIONS.map(([name, label, choices]) => {
  const options = choices?.split(' ').map((choice) => new Option(choice));
  const unset = OFF_BY_DEFAULT.includes(name) ? 'none' : 'automatic';
  const input = options
    ? html('select', { name }, new Option(unset, ''), ...options)
    : html('input', { name, placeholder: unset, autocomplete: 'off' });
  const caption = html('span', {}, label, ' ', html('code', {}, name));
  find('upload-options', HTMLElement).append(html('label', { class: 'field' }, caption, input));
  return input;
});

/** @type {File | null} */
let file = null;
/** The dataset that `file` became. */
let uploadedAs = '';
let sending = new AbortController();

/**
 * A valid name that is not in use.
 * @param {string} fileName
 */
function suggestName(fileName) {
  const stem = fileName
    .replace(/(\.[a-z]\w*)?(\.gz)?$/i, '')
    .normalize('NFD')
    .replace(/\p{Mark}/gu, '')
    .replace(/[^\w.-]+/g, '-')
    .replace(/^[._-]+|-+$/g, '')
    .slice(0, 58);
  const base = stem || 'lines';
  let name = base;
  for (let copy = 2; isTaken(name); copy++) name = `${base}-${copy}`;
  return name;
}

function showIntent() {
  submit.textContent = isTaken(nameInput.value) ? 'Replace' : 'Upload';
  status.textContent = isTaken(nameInput.value) ? 'This replaces the dataset of that name.' : '';
}

/** @param {boolean} active */
function setSending(active) {
  fields.disabled = submit.disabled = active;
  progress.hidden = !active;
  if (!active) showIntent();
}

function open() {
  problem.hidden = true;
  setSending(false);
  dialog.showModal();
}

/** @param {File} chosen */
function offer(chosen) {
  file = chosen;
  uploadedAs = '';
  state.notify();
  form.reset();
  details.open = false;
  nameInput.value = suggestName(file.name);
  find('upload-file', HTMLElement).textContent = `${file.name} (${bytes(file.size)})`;
  open();
}

/** @param {number} share */
function showProgress(share) {
  if (share < 1) progress.value = share;
  else progress.removeAttribute('value');
  status.textContent =
    share < 1 ? `Sending: ${Math.floor(share * 100)}%` : 'Reading and ranking the lines…';
}

/**
 * Shows the daemon's message, and leads to the options that it names.
 * @param {unknown} error
 */
function showProblem(error) {
  const message = messageOf(error);
  problem.textContent = message;
  problem.hidden = false;
  const fixable = error instanceof ApiError && [400, 422].includes(error.status);
  // The remedy comes last.
  const words = (fixable && message.split('. ').at(-1)?.split(/\W+/)) || [];
  const named = words.flatMap((word) => inputs.filter(({ name }) => name === word));
  for (const input of inputs) input.classList.toggle('named', named.includes(input));
  details.open ||= named.length > 0;
  (named[0] ?? submit).focus();
}

/** @param {File} body */
async function send(body) {
  /** @type {Params} */
  const params = {};
  for (const { name, value } of inputs) if (value) params[name] = value;
  if (find('upload-keep', HTMLInputElement).checked) params.keep = 'all';
  const { signal } = (sending = new AbortController());
  problem.hidden = true;
  setSending(true);
  showProgress(0);
  try {
    const url = apiUrl(datasetPath(nameInput.value), params);
    const dataset = await putFile(url, body, showProgress, signal);
    const aboutReading = dataset.name === uploadedAs || notesOn(dataset).length > 0;
    uploadedAs = dataset.name;
    dialog.close();
    openDataset(uploadedAs, aboutReading ? 'data' : 'anomalies');
  } catch (error) {
    if (signal.aborted) return;
    setSending(false);
    showProblem(error);
  }
}

function listenForDrops() {
  /** @param {DragEvent} event */
  function follow(event) {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    const isFree = !(dialog.open && fields.disabled);
    document.body.classList.toggle('dropping', isFree && event.type === 'dragover');
    const [dropped] = event.dataTransfer.files;
    if (isFree && dropped && event.type === 'drop') offer(dropped);
  }
  window.addEventListener('dragover', follow);
  window.addEventListener('dragleave', follow);
  window.addEventListener('drop', follow);
}

export function startUpload() {
  for (const id of ['upload-open', 'upload-first']) onClick(id, () => chooser.click());
  chooser.addEventListener('change', () => {
    if (chooser.files?.length) offer(chooser.files[0]);
    chooser.value = '';
  });
  listenForDrops();
  nameInput.addEventListener('input', showIntent);
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    if (file) busy(send(file));
  });
  onClick('upload-cancel', () => dialog.close());
  dialog.addEventListener('close', () => sending.abort());

  onClick('read-again', () => {
    nameInput.value = uploadedAs;
    details.open = true;
    open();
  });
  state.watch(
    () => uploadedAs === state.get('dataset'),
    () => (find('read-again', HTMLElement).hidden = uploadedAs !== state.get('dataset')),
  );
}
