// The bar over the picture: each filter in force, and how many lines they leave.
import { getJson, routeUrl } from './api.js';
import { attributesOf, valueText } from './attributes.js';
import { BOX_ROLES, boxLabel } from './boxes.js';
import { find, html, onClick } from './dom.js';
import { editFilter } from './editor.js';
import * as filters from './filters.js';
import { Follower } from './follower.js';
import { counted, number } from './format.js';
import { patch } from './patch.js';
import { RangeFilter } from './range.js';
import * as state from './state.js';

/** @import { Dataset, Histogram, Params } from './types.js' */

/**
 * @typedef {object} Chip
 * @property {string} name
 * @property {string} text
 * @property {Params} removal
 * @property {string} [key] of the filter that the editor opens for it
 */

const list = find('chips', HTMLElement);
const left = find('lines-left', HTMLElement);
const nothing = find('nothing-left', HTMLElement);
const context = find('context', HTMLInputElement);
const afresh = find('afresh', HTMLInputElement);

/**
 * @param {Dataset} dataset
 * @param {string} key
 * @returns {Chip[]}
 */
function chipsOf(dataset, key) {
  const removal = { [key]: '' };
  if (key === 'where') return [{ key, name: 'Where', text: state.get(key), removal }];
  if (key === 'only') return [{ name: 'Clusters', text: state.get(key), removal }];
  if (key === 'to' && state.get('from')) return [];
  if (key === 'from' || key === 'to') {
    const text = RangeFilter.ofTime(dataset).text();
    return [{ key, name: 'Time', text, removal: { from: '', to: '' } }];
  }
  if (key in BOX_ROLES) {
    return filters.chosenBoxes(key).map((_, index, all) => ({
      name: boxLabel(key, index),
      text: '',
      removal: { [key]: all.filter((_, other) => other !== index).join(';') },
    }));
  }
  const name = key.slice(key.indexOf('.') + 1);
  const attribute = attributesOf(dataset).find((known) => known.name === name);
  const values = filters.chosenValues(name).map((value) => valueText(value, attribute));
  const range = new RangeFilter(attribute ?? { name, type: 'number' });
  return [{ key, name, text: key.startsWith('is.') ? values.join(', ') : range.text(), removal }];
}

/** @param {Chip} chip */
function chipElement({ key, name, text, removal }) {
  const title = `${name} ${text}`.trim();
  const words = [html('b', {}, html('bdi', {}, name)), text && ' ', html('bdi', {}, text)];
  const label = html(key ? 'button' : 'span', { class: 'words', title }, ...words);
  if (key) label.addEventListener('click', () => editFilter(key));
  const remove = html('button', { 'aria-label': `Remove ${name}`, title: 'Remove' }, '×');
  remove.addEventListener('click', () => {
    filters.changeFilters(removal);
    find('filter-open', HTMLElement).focus();
  });
  return html('li', {}, label, remove);
}

function currentChips() {
  const dataset = state.dataset();
  const keys = [...filters.activeFilters(), ...['rank_bbox', 'only'].filter(state.get)];
  return dataset ? keys.flatMap((key) => chipsOf(dataset, key)) : [];
}

/** Chips that stay keep their elements, so one can be pressed while another is played. */
function showChips() {
  const chips = currentChips();
  const stale = new Map([...list.querySelectorAll('li')].map((item) => [item.dataset.chip, item]));
  const items = chips.map((chip) => {
    const mark = JSON.stringify([chip.key, chip.name, chip.removal]);
    const item = stale.get(mark) ?? chipElement(chip);
    stale.delete(mark);
    item.dataset.chip = mark;
    item.querySelector('.words')?.setAttribute('title', `${chip.name} ${chip.text}`.trim());
    item.querySelector('.words > bdi')?.replaceChildren(chip.text);
    return item;
  });
  for (const item of stale.values()) item.remove();
  items.forEach((item, index) => {
    if (list.children[index] !== item) list.insertBefore(item, list.children[index] ?? null);
  });
  find('filters-clear', HTMLElement).hidden = chips.length < 2;
  find('filter-options', HTMLElement).hidden = !filters.activeFilters().length;
}

const count = new Follower(async (signal) => {
  const dataset = state.dataset();
  /** @type {number | null} */
  let total = null;
  try {
    if (!dataset || !filters.activeFilters().length) return;
    const params = { ...filters.selection(), of: 'points', bins: '1' };
    /** @type {Histogram} */
    const histogram = await getJson(routeUrl(dataset, 'histogram', params), signal);
    total = histogram.total;
    patch(left, [`${number(total)} of ${counted(dataset.lines, 'line')}`]);
  } finally {
    if (!signal.aborted) nothing.hidden = total !== 0;
    if (!signal.aborted && total === null) left.textContent = '';
  }
});

export function startFilterBar() {
  state.watch(currentChips, showChips);
  state.watch(() => [state.revision(), filters.selection()], count.update);
  for (const id of ['filters-clear', 'nothing-clear']) onClick(id, filters.clearFilters);

  context.addEventListener('change', () => state.set({ context: `${context.checked}` }));
  state.bind('context', (value) => (context.checked = value === 'true'));
  afresh.addEventListener('change', () => {
    filters.changeFilters({ rank_within: afresh.checked ? 'filter' : 'dataset' });
  });
  const isAfresh = () => !filters.filterParams().rank_within;
  state.watch(isAfresh, () => (afresh.checked = isAfresh()));
}
