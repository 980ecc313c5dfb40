// Conditions in the language of the API's `where`. Names and texts are always quoted, so none can be
// taken for a keyword or end its condition.

/** @import { Value } from './types.js' */

/** @param {string} name */
function quotedName(name) {
  return `"${name.replaceAll('"', '""')}"`;
}

/** @param {string | number} value */
function literal(value) {
  return typeof value === 'number' ? `${value}` : `'${value.replaceAll("'", "''")}'`;
}

/**
 * @param {string} name
 * @param {Value[]} values at least one; null stands for a missing value
 */
export function isAmong(name, values) {
  const present = values.flatMap((value) => (value === null ? [] : [literal(value)]));
  const among = `${quotedName(name)} IN (${present.join(',')})`;
  const missing = `${quotedName(name)} IS NULL`;
  if (present.length === values.length) return among;
  return present.length ? `(${among} OR ${missing})` : missing;
}

/**
 * @param {string} name
 * @param {[string, string]} ends numbers or dates; '' leaves one open
 */
export function isBetween(name, ends) {
  const comparisons = ends.map((end, index) => {
    const value = Number.isFinite(Number(end)) ? Number(end) : end;
    return end && `${quotedName(name)} ${index ? '<=' : '>='} ${literal(value)}`;
  });
  return allOf(comparisons);
}

/**
 * LIKE minds letter case, so this tries the ways in which a value is usually written.
 * @param {string} name
 * @param {string} text
 */
export function contains(name, text) {
  const lower = text.toLowerCase();
  const capitalised = lower.replace(/(?<!\p{L})\p{L}/gu, (letter) => letter.toUpperCase());
  const tests = [...new Set([text, lower, capitalised, text.toUpperCase()])].map((form) => {
    return `${quotedName(name)} LIKE ${literal(`%${form.replace(/[\\%_]/g, '\\$&')}%`)}`;
  });
  return `(${tests.join(' OR ')})`;
}

/** @param {string[]} conditions of which the empty ones are left out */
export function allOf(conditions) {
  return conditions.filter(Boolean).join(' AND ');
}
