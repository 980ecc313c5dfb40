// Numbers, dates, angles and shell words as text.

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/**
 * The remainder that is never negative.
 * @param {number} value
 * @param {number} period
 */
export function wrap(value, period) {
  return ((value % period) + period) % period;
}

/**
 * @param {number} value
 * @param {number} [digits] significant ones
 */
export function number(value, digits = 21) {
  const size = Math.abs(value);
  const extreme = size >= 1e15 || (size > 0 && size < 1e-5);
  const text = extreme
    ? Number(value.toPrecision(Math.min(digits, 15))).toExponential()
    : (value + 0).toLocaleString('en-US', { maximumSignificantDigits: digits });
  return text.replace(/^-/, '−');
}

/**
 * A value to the precision of `step`, with as many decimals as its neighbours on an axis.
 * @param {number} value
 * @param {number} step
 */
export function stepped(value, step) {
  if (Math.abs(value) < step / 2) return '0';
  const power = Math.floor(Math.log10(step) + 1e-9);
  const digits = clamp(Math.floor(Math.log10(Math.abs(value)) + 1e-9) - power + 1, 1, 15);
  if (power < -15 || power > 11 || Math.abs(value) < 1e-5) return number(value, digits);
  const decimals = Math.max(0, -power);
  const options = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const text =
    power >= 5
      ? value.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: digits })
      : value.toLocaleString('en-US', { ...options, useGrouping: Math.abs(value) >= 1e4 });
  return text.replace(/^-/, '−');
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${number(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** @param {number} count */
export function bytes(count) {
  const units = ['bytes', 'kB', 'MB', 'GB'];
  const power = clamp(Math.floor(Math.log10(count) / 3), 0, units.length - 1);
  return `${number(count / 1000 ** power, 3)} ${units[power]}`;
}

/**
 * @param {number} value
 * @param {number} step
 * @param {'EW' | 'NS'} sides
 */
export function degrees(value, step, sides) {
  const angle = sides === 'EW' ? wrap(value + 180, 360) - 180 : value;
  const size = Math.abs(angle);
  const onBorder = size < step / 2 || size > 180 - step / 2;
  return `${stepped(size, Math.min(step, 1))}°${onBorder ? '' : sides[angle > 0 ? 0 : 1]}`;
}

/**
 * A time in UTC, to the precision of `step`.
 * @param {number} seconds since 1970
 * @param {number} step in seconds
 */
export function time(seconds, step) {
  const date = new Date(Math.round(seconds * 1000));
  if (Number.isNaN(date.getTime())) return number(seconds, 6);
  const [day, clock] = date.toISOString().split('T');
  if (step >= 43200) return day;
  return `${day} ${clock.slice(0, step >= 60 ? 5 : step >= 1 ? 8 : 12)}`;
}

/**
 * A length of time, in its two largest units.
 * @param {number} seconds
 */
export function duration(seconds) {
  /** @type {[string, number][]} */
  const units = [
    ['d', 86400],
    ['h', 3600],
    ['min', 60],
    ['s', 1],
  ];
  const index = units.findIndex(([, size]) => seconds >= size);
  if (index < 0 || index === units.length - 1) return `${number(seconds, 3)} s`;
  const [[large, size], [small, part]] = units.slice(index);
  const rest = Math.floor((seconds % size) / part);
  return `${number(Math.floor(seconds / size))} ${large}${rest ? ` ${rest} ${small}` : ''}`;
}

/**
 * One word for a POSIX shell, in which nothing is expanded.
 * @param {string} text
 */
export function shellWord(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
