// What is known of each line besides its points, and how such values are written and read.
import { duration, number, time } from './format.js';
import * as state from './state.js';

/** @import { Attribute, Dataset, Value } from './types.js' */

const UNITS = { w: 604800, d: 86400, h: 3600, m: 60, s: 1 };
const LEAST_MILLISECONDS = 1e11; // a larger count since 1970 is not one of seconds

/**
 * Those that the upload kept, then those that every line has.
 * @param {Dataset} dataset
 * @returns {Attribute[]}
 */
export function attributesOf(dataset) {
  const clock = dataset.time_type ?? 'number';
  /** @type {[present: unknown, name: string, type: Attribute['type'], unit?: string][]} */
  const rows = [
    [true, 'id', 'text'],
    [dataset.read_as.columns?.group, 'group', 'text'],
    [true, 'points', 'number'],
    [true, 'length', 'number', dataset.kind === 'geographic' ? 'km' : undefined],
    [dataset.time_range, 'start', clock],
    [dataset.time_range, 'end', clock],
    [dataset.time_range, 'duration', 'number', clock === 'time' ? 'seconds' : undefined],
  ];
  const builtIn = rows
    .filter(([present, name]) => present && !dataset.attributes.some((kept) => kept.name === name))
    .map(([, name, type, unit]) => ({ name, type, unit }));
  return [...dataset.attributes, ...builtIn];
}

/** Those of the open dataset, which new data may add to. */
export function currentAttributes() {
  const dataset = state.dataset();
  return dataset ? attributesOf(dataset) : [];
}

/**
 * A value for people to read.
 * @param {Value} value
 * @param {Pick<Attribute, 'type' | 'unit'>} [attribute]
 */
export function valueText(value, { type, unit } = { type: 'number' }) {
  if (typeof value !== 'number') return value ?? '(none)';
  if (type === 'time') return time(value, [86400, 60, 1].find((step) => value % step === 0) ?? 0);
  if (unit === 'seconds') return duration(value);
  // It may be a code or a year, which takes no commas.
  const text = Number.isInteger(value) ? `${value}` : number(value, 6).replaceAll(',', '');
  return unit ? `${text} ${unit}` : text;
}

/**
 * The attributes that a line has a value for, as rows of a description list.
 * @param {Dataset} dataset
 * @param {Record<string, Value>} values
 * @returns {[string, string][]}
 */
export function attributeFacts(dataset, values) {
  return dataset.attributes
    .filter(({ name }) => Object.hasOwn(values, name) && values[name] !== null)
    .map((attribute) => [attribute.name, valueText(values[attribute.name], attribute)]);
}

/**
 * An end of a range, as the address and the API take it.
 * @param {number} value
 * @param {Attribute['type']} type
 */
export function writeBound(value, type) {
  const date = new Date(Math.round(value * 1000));
  if (type !== 'time' || Number.isNaN(date.getTime())) return `${value}`;
  return date.toISOString().replace('.000', '').replace('T00:00:00Z', '');
}

/**
 * Reads an end of a range as the API does. It is NaN for any other text, and for ''.
 * @param {string} text
 * @param {Attribute['type']} type
 */
export function readBound(text, type) {
  const value = text.trim() ? Number(text) : NaN;
  if (type !== 'time') return Number.isFinite(value) ? value : NaN;
  if (Number.isFinite(value)) return Math.abs(value) < LEAST_MILLISECONDS ? value : value / 1000;
  if (/^now(-(\d+[wdhms])+)?$/.test(text)) {
    const terms = Object.entries(UNITS).map(([unit, seconds]) => {
      return seconds * Number(new RegExp(`(\\d+)${unit}`).exec(text)?.[1] ?? 0);
    });
    return terms.reduce((now, term) => now - term, Math.floor(Date.now() / 1000));
  }
  const [, day, clock = '00:00', zone = 'Z'] =
    /^(\d{4}-\d\d(?:-\d\d)?)(?:[T ]([\d:.]+)(Z|[+-][\d:]+)?)?$/.exec(text) ?? [];
  return day ? Date.parse(`${day}T${clock}${zone}`) / 1000 : NaN;
}
