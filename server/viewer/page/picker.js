// A list of an attribute's values with their counts, from which some are ticked.
import { valueText } from './attributes.js';
import { html } from './dom.js';
import { changeFilters, chosenValues } from './filters.js';
import { number } from './format.js';
import { patch } from './patch.js';

/** @import { Attribute, Histogram, Value } from './types.js' */

const MOST_ROWS = 100;
const FEW_ROWS = 8; // which need no search

/**
 * @param {Attribute} attribute
 * @param {() => void} searched is told when other values may have to be fetched
 */
export function picker(attribute, searched) {
  const { name } = attribute;
  const label = 'Find a value';
  const search = html('input', { 'aria-label': label, placeholder: label, hidden: '' });
  const list = html('ul', { class: 'values', 'aria-label': name });
  const note = html('p', { class: 'quiet' });
  /** @type {Value[]} one for each row */
  let rows = [];
  search.addEventListener('input', searched);

  /**
   * @param {Value} value
   * @param {number | undefined} lines
   * @param {number} most
   */
  function row(value, lines, most) {
    const text = valueText(value, attribute);
    const box = html('input', { type: 'checkbox', 'aria-label': text });
    box.addEventListener('change', () => {
      const others = chosenValues(name).filter((other) => other !== value);
      const values = box.checked ? [...others, value] : others;
      changeFilters({ [`is.${name}`]: values.length ? JSON.stringify(values) : '' });
    });
    const count = html('span', { class: 'quiet' }, lines === undefined ? '' : number(lines));
    const line = html('label', { class: 'check', title: text }, box, html('bdi', {}, text), count);
    line.style.setProperty('--share', `${(100 * (lines ?? 0)) / most}%`);
    return html('li', { 'data-key': JSON.stringify(value) }, line);
  }

  function show() {
    const chosen = chosenValues(name);
    list.querySelectorAll('input').forEach((box, at) => (box.checked = chosen.includes(rows[at])));
  }

  /** @param {Histogram} histogram */
  function showCounts({ values = [], missing, distinct = values.length }) {
    const wanted = search.value.toLowerCase();
    /** @type {Map<Value, number>} */
    const counts = new Map(values.map(({ value, lines }) => [value, lines]));
    if (missing) counts.set(null, missing);
    const found = [...counts.keys()].filter((value) => {
      return valueText(value, attribute).toLowerCase().includes(wanted);
    });
    const listed = found.filter((value, index) => index < MOST_ROWS || value === null);
    const unlisted = chosenValues(name).filter((value) => !listed.includes(value));
    const most = Math.max(...counts.values(), 1);
    rows = [...new Set([...unlisted, ...listed])];
    patch(
      list,
      rows.map((value) => row(value, counts.get(value), most)),
    );
    search.hidden &&= distinct <= FEW_ROWS || attribute.type !== 'text';
    const more = found.length > listed.length ? `The commonest ${MOST_ROWS} are listed.` : '';
    note.textContent = found.length ? more : 'No value is left to choose.';
    show();
  }
  return {
    element: html('div', { class: 'picker' }, search, list, note),
    search,
    show,
    showCounts,
  };
}
