// A filter that is a range, of an attribute or of the points' times, and its controls.
import { readBound, valueText, writeBound } from './attributes.js';
import { Brush } from './brush.js';
import { html } from './dom.js';
import { changeFilters, chosenRange, endSlide, slideFilters } from './filters.js';
import * as state from './state.js';

/** @import { Range } from './brush.js' */
/** @import { Attribute, Dataset } from './types.js' */

export class RangeFilter {
  #ofPoints;

  /**
   * @param {Attribute} attribute
   * @param {boolean} [ofPoints] whether it is `from` and `to`
   */
  constructor(attribute, ofPoints = false) {
    this.attribute = attribute;
    this.#ofPoints = ofPoints;
    /** Its names in the state. */
    this.keys = ofPoints ? ['from', 'to'] : [`range.${attribute.name}`];
  }

  /** @param {Dataset} dataset */
  static ofTime(dataset) {
    return new RangeFilter({ name: 'Time', type: dataset.time_type ?? 'number' }, true);
  }

  /** Its ends, as the state has them. */
  #written() {
    return this.#ofPoints ? this.keys.map(state.get) : chosenRange(this.attribute.name);
  }

  /** @returns {Range} */
  read() {
    const [low, high] = this.#written().map((end) => readBound(end, this.attribute.type));
    return [Number.isNaN(low) ? -Infinity : low, Number.isNaN(high) ? Infinity : high];
  }

  /**
   * The changes of state that set it.
   * @param {number[]} range
   */
  changes(range) {
    const [from, to] = range.map((end) => {
      return Number.isFinite(end) ? writeBound(end, this.attribute.type) : '';
    });
    return this.#ofPoints ? { from, to } : { [this.keys[0]]: from || to ? `${from},${to}` : '' };
  }

  /** The range in words. */
  text() {
    const [from, to] = this.#written().map((end) => {
      const value = readBound(end, this.attribute.type);
      return Number.isNaN(value) || end.startsWith('now') ? end : valueText(value, this.attribute);
    });
    if (!from || !to) return from ? `from ${from}` : `up to ${to}`;
    const [day, clock] = to.split(' ');
    const sameDay = this.attribute.type === 'time' && clock && from.startsWith(`${day} `);
    return `${from} to ${sameDay ? clock : to}`;
  }

  /** @param {() => void} [moved] is told when the user moves it */
  brush(moved) {
    return new Brush({
      label: this.attribute.name,
      isTime: this.attribute.type === 'time',
      text: (value) => valueText(value, this.attribute),
      onMove: (range) => {
        moved?.();
        slideFilters(this.changes(range));
      },
      onEnd: endSlide,
    });
  }

  /** Two fields in which the ends are typed, and what brings them up to date. */
  fields() {
    const { type, unit } = this.attribute;
    const hint = type === 'time' ? 'Write a time such as 2024-03-01 12:00.' : 'Write a number.';
    const inputs = [0, 1].map(() => html('input', { placeholder: 'any', autocomplete: 'off' }));
    const problem = html('p', { class: 'error', role: 'alert', hidden: '' });
    const apply = () => {
      const texts = inputs.map(({ value }) => value.trim());
      const ends = texts.map((text) => readBound(text, type));
      const unread = ends.some((end, index) => texts[index] && Number.isNaN(end));
      problem.textContent = unread ? hint : 'The range ends before it starts.';
      problem.hidden = !unread && !(ends[0] > ends[1]);
      if (problem.hidden) changeFilters(this.changes(ends));
    };
    const labels = ['From', 'To'].map((word, index) => {
      inputs[index].addEventListener('change', apply);
      const note = type === 'time' ? 'UTC' : unit;
      const caption = html('span', { class: 'quiet' }, note ? `${word}, ${note}` : word);
      return html('label', { class: 'field' }, caption, inputs[index]);
    });
    let shown = '';
    const show = () => {
      if (shown === `${this.read()}`) return;
      shown = `${this.read()}`;
      problem.hidden = true;
      this.read().forEach((end, index) => {
        const text = type === 'time' ? valueText(end, this.attribute) : `${end}`;
        inputs[index].value = Number.isFinite(end) ? text : '';
      });
    };
    return { element: html('div', { class: 'bounds' }, ...labels, problem), show };
  }
}
