// A labelled slider with its value in words or figures.
import { html } from './dom.js';

/**
 * @typedef {object} SliderOptions
 * @property {string} label
 * @property {string} [context] said before the label by a screen reader
 * @property {string} [symbol] the parameter's name in the paper
 * @property {[number, number, number]} range least, most and step
 * @property {[string, string]} [ends] what the two ends mean
 * @property {(value: number) => string} text
 * @property {(value: number) => void} onInput
 */

/** @param {SliderOptions} options */
export function slider({ label, context, symbol, range: [min, max, step], ends, text, onInput }) {
  const name = context ? `${context}: ${label}` : label;
  const input = html('input', { type: 'range', min, max, step, 'aria-label': name });
  const reading = html('span', { class: 'reading', 'aria-hidden': 'true' });
  const head = html('div', { class: 'head' }, html('span', {}, label));
  if (symbol) head.append(html('span', { class: 'symbol' }, symbol));
  const element = html('div', { class: 'slider' }, head, reading, input);
  if (ends)
    element.append(html('div', { class: 'ends' }, ...ends.map((end) => html('span', {}, end))));
  input.addEventListener('input', () => onInput(input.valueAsNumber));

  /**
   * @param {number} value
   * @param {string} [words] in place of its usual text
   */
  function show(value, words = text(value)) {
    input.value = `${value}`;
    input.setAttribute('aria-valuetext', words);
    input.style.setProperty('--filled', `${((input.valueAsNumber - min) / (max - min)) * 100}%`);
    reading.textContent = words;
  }
  return { element, head, input, show };
}
