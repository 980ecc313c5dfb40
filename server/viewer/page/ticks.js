// Round values along an axis, with their labels.
import { degrees, number, stepped, wrap } from './format.js';

/** @typedef {{value: number, label: string}} Tick */
/** @typedef {(low: number, high: number, count: number) => Tick[]} Ticker At most about `count`. */

/** @param {number} least */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

/**
 * @param {number} low
 * @param {number} high
 * @param {number} step
 */
function multiples(low, high, step) {
  const first = Math.ceil(low / step);
  const length = Math.min(Math.floor(high / step) - first + 1, 200);
  return Array.from({ length }, (_, index) => (first + index) * step);
}

/** @type {Ticker} */
export function linearTicks(low, high, count) {
  const step = roundStep((high - low) / count);
  return multiples(low, high, step).map((value) => ({ value, label: stepped(value, step) }));
}

/** @type {Ticker} */
export function logTicks(low, high, count) {
  const [bottom, top] = [Math.log10(low), Math.log10(high)];
  if (top - bottom < 1) return linearTicks(low, high, count * 0.7);
  const perDecade = count / (top - bottom);
  const factors = perDecade >= 3 ? [1, 2, 5] : perDecade >= 2 ? [1, 3] : [1];
  return multiples(Math.floor(bottom), top, Math.ceil(1 / perDecade))
    .flatMap((power) => factors.map((factor) => Number(`${factor}e${power}`)))
    .filter((value) => value >= low && value <= high)
    .map((value) => ({ value, label: value >= 1e6 ? stepped(value, value) : number(value, 1) }));
}

/**
 * @param {'EW' | 'NS'} sides
 * @returns {Ticker}
 */
export function degreeTicks(sides) {
  return (low, high, count) => {
    const least = (high - low) / count;
    const step =
      least <= 10 ? roundStep(least) : ([15, 30, 60, 90].find((size) => size >= least) ?? 180);
    return multiples(low, high, step).map((value) => ({
      value,
      label: degrees(value, step, sides),
    }));
  };
}

const HOUR = 3600;
const DAY = 24 * HOUR;
const MONTH = 30.44 * DAY;
const CLOCK_STEPS = [1, 2, 5, 15, 30, 60, 120, 300, 900, 1800].concat(
  [1, 2, 3, 6, 12, 24, 48, 168].map((hours) => hours * HOUR),
);
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const LAST_DATE = 8e12; // seconds: Date ends a little later

/** @param {number} seconds */
function dateOf(seconds) {
  return new Date(Math.round(seconds * 1000));
}

/**
 * @param {number} low
 * @param {number} high
 * @param {number} least months between ticks
 */
function monthTicks(low, high, least) {
  const step = [1, 2, 3, 6, 12].find((size) => size >= least) ?? 12 * roundStep(least / 12);
  const [first, last] = [low, high].map(dateOf).map((date) => {
    return date.getUTCFullYear() * 12 + date.getUTCMonth();
  });
  return multiples(first, last, step)
    .map((months) => ({ months, value: new Date(0).setUTCFullYear(0, months, 1) / 1000 }))
    .filter(({ value }) => value >= low)
    .map(({ months, value }, index) => {
      const [year, month] = [Math.floor(months / 12), wrap(months, 12)];
      if (step >= 12) return { value, label: `${year}` };
      return { value, label: MONTHS[month] + (month === 0 || index === 0 ? ` ${year}` : '') };
    });
}

/**
 * Times are in UTC. A label names the day or the year where it is the first to lie in it.
 * @type {Ticker}
 */
export function timeTicks(low, high, count) {
  if (Math.max(-low, high) > LAST_DATE) return linearTicks(low, high, count);
  const least = (high - low) / count;
  const step =
    least < 0.5 ? Math.max(roundStep(least), 0.001) : CLOCK_STEPS.find((size) => size >= least);
  if (!step && least > 14 * DAY) return monthTicks(low, high, least / MONTH);
  const size = step ?? 14 * DAY;
  const monday = size >= 7 * DAY ? 4 * DAY : 0; // 1970 began on a Thursday
  let before = '';
  return multiples(low - monday, high - monday, size).map((multiple) => {
    const value = multiple + monday;
    const date = dateOf(value);
    const day = `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
    const clock = date.toISOString().slice(-13, size >= 60 ? -8 : size >= 1 ? -5 : -1);
    const period = size >= DAY ? `${date.getUTCFullYear()}` : day;
    const isNew = period !== before;
    before = period;
    if (size >= DAY) return { value, label: isNew ? `${day} ${period}` : day };
    return { value, label: isNew ? `${day} ${clock}` : clock };
  });
}
