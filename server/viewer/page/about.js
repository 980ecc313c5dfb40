// The Data tab: what the dataset holds, and how its file was read.
import { valueText } from './attributes.js';
import { positionTexts } from './axes.js';
import { facts, find, html } from './dom.js';
import { counted, duration, number } from './format.js';
import { patch } from './patch.js';
import * as state from './state.js';

/** @import { Dataset } from './types.js' */

const KINDS = { geographic: 'Tracks on a map', series: 'Series', plane: 'Lines in a plane' };

/** @param {string} name as the API spells it */
function words(name) {
  const text = name.replaceAll('_', ' ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {unknown} value */
function choiceText(value) {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) return value.join(', ');
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/**
 * @param {Dataset['read_as']} choices
 * @returns {[string, string][]}
 */
function readingFacts({ columns = {}, ...choices }) {
  return [
    ...Object.entries(choices).map(([name, value]) => [words(name), value]),
    ...Object.entries(columns).map(([role, column]) => [`Column of ${role}`, column]),
  ]
    .filter(([, value]) => value !== null)
    .map(([term, value]) => [`${term}`, choiceText(value)]);
}

/**
 * @param {Dataset} dataset
 * @returns {[string, string][]}
 */
function contentFacts(dataset) {
  const [x0, y0, x1, y1] = dataset.bounds;
  /** @type {[number, number]} */
  const steps = [(x1 - x0) / 1000 || 0.001, (y1 - y0) / 1000 || 0.001];
  const least = positionTexts(dataset, [x0, y0], steps);
  const most = positionTexts(dataset, [x1, y1], steps);
  const geographic = dataset.kind === 'geographic';
  const type = dataset.time_type ?? 'number';
  const times = dataset.time_range?.map((end) => valueText(end, { type }));
  /** @type {[string, string][]} */
  const kept = dataset.retain
    ? [['Keeps the last', type === 'time' ? duration(dataset.retain) : number(dataset.retain)]]
    : [];
  return [
    ['Kind', KINDS[dataset.kind]],
    ['Lines', number(dataset.lines)],
    ['Points', number(dataset.points)],
    [geographic ? 'Longitude' : 'Range of x', `${least[0]} to ${most[0]}`],
    [geographic ? 'Latitude' : 'Range of y', `${least[1]} to ${most[1]}`],
    ['Times', times?.join(' to ') ?? 'none'],
    ...kept,
    ['Attributes', dataset.attributes.map(({ name }) => name).join(', ') || 'none kept'],
  ];
}

/**
 * What looked odd in its file, or was left out.
 * @param {Dataset} dataset
 */
export function notesOn(dataset) {
  const skipped = Object.entries(dataset.skipped)
    .filter(([, count]) => count > 0)
    .map(([reason, count]) => `Skipped ${number(count)}: ${reason.replaceAll('_', ' ')}.`);
  return [...dataset.warnings, ...skipped];
}

function show() {
  const dataset = state.dataset();
  const size = dataset && `${counted(dataset.lines, 'line')}, ${counted(dataset.points, 'point')}`;
  find('summary', HTMLElement).textContent = size;
  if (!dataset) return;
  const notes = notesOn(dataset);
  patch(
    find('notes', HTMLElement),
    notes.map((note) => html('li', {}, note)),
  );
  find('data-tab', HTMLElement).classList.toggle('noted', notes.length > 0);
  patch(find('content', HTMLElement), facts(contentFacts(dataset)));
  patch(find('reading', HTMLElement), facts(readingFacts(dataset.read_as)));
}

export function startAbout() {
  state.watch(state.dataset, show);
}
