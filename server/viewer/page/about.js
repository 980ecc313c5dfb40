// The Data tab: what the dataset holds, and how its file was read.
import { positionTexts } from './axes.js';
import { facts, find, html } from './dom.js';
import { counted, number } from './format.js';
import * as state from './state.js';

/** @import { Dataset } from './types.js' */

const KINDS = { geographic: 'Tracks on a map', series: 'Series', plane: 'Lines in a plane' };

/** @param {string} name as the API spells it */
function words(name) {
  const text = name.replaceAll('_', ' ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {unknown} value */
function valueText(value) {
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
    .map(([term, value]) => [`${term}`, valueText(value)]);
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
  return [
    ['Kind', KINDS[dataset.kind]],
    ['Lines', number(dataset.lines)],
    ['Points', number(dataset.points)],
    [geographic ? 'Longitude' : 'Range of x', `${least[0]} to ${most[0]}`],
    [geographic ? 'Latitude' : 'Range of y', `${least[1]} to ${most[1]}`],
  ];
}

function show() {
  const dataset = state.dataset();
  const size = dataset && `${counted(dataset.lines, 'line')}, ${counted(dataset.points, 'point')}`;
  find('summary', HTMLElement).textContent = size;
  if (!dataset) return;
  const skipped = Object.entries(dataset.skipped)
    .filter(([, count]) => count > 0)
    .map(([reason, count]) => `Skipped ${number(count)}: ${reason.replaceAll('_', ' ')}.`);
  const notes = [...dataset.warnings, ...skipped];
  find('notes', HTMLElement).replaceChildren(...notes.map((note) => html('li', {}, note)));
  find('data-tab', HTMLElement).classList.toggle('noted', notes.length > 0);
  find('content', HTMLElement).replaceChildren(...facts(contentFacts(dataset)));
  find('reading', HTMLElement).replaceChildren(...facts(readingFacts(dataset.read_as)));
}

export function startAbout() {
  state.watch(state.dataset, show);
}
