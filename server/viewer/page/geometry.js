// Single lines: fetching one, its bounds, and the stretches of it.
import { ApiError, getJson, routeUrl } from './api.js';

/** @import { Box, Dataset, Feature, Params, Parts } from './types.js' */

/**
 * A line's parts. Where longitudes wrap, each goes on from the last, past 180 if need be.
 * @param {Feature} feature
 * @param {Dataset} dataset
 * @returns {Parts}
 */
function partsOf({ geometry, properties }, { kind }) {
  const parts = geometry.type === 'LineString' ? [geometry.coordinates] : geometry.coordinates;
  const times = properties.times?.flat() ?? [];
  let [last, count] = [parts[0][0][0], 0];
  return parts.map((part) => {
    const turn = kind === 'geographic' ? 360 * Math.round((last - part[0][0]) / 360) : 0;
    return part.map(([x, y]) => [(last = x + turn), y, kind === 'series' ? x : times[count++]]);
  });
}

/**
 * @param {Dataset} dataset
 * @param {string} id
 * @param {Params} scope
 * @param {AbortSignal} signal
 */
export async function getLine(dataset, id, scope, signal) {
  /** @type {Feature} */
  const line = await getJson(routeUrl(dataset, 'line', { ...scope, id }), signal);
  return { about: line.properties, parts: partsOf(line, dataset) };
}

/**
 * The whole line, or null if the dataset no longer has it.
 * @param {Dataset} dataset
 * @param {string} id
 * @param {AbortSignal} signal
 */
export async function findLine(dataset, id, signal) {
  try {
    return await getLine(dataset, id, {}, signal);
  } catch (error) {
    if (error instanceof ApiError && error.status === 404) return null;
    throw error;
  }
}

/** @param {Parts} parts */
export function boundsOf(parts) {
  /** @type {Box} */
  let box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of parts.flat()) {
    box = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
  }
  return box;
}

/**
 * The runs of points that pass a test.
 * @param {Parts} parts
 * @param {(point: number[]) => boolean} keep
 */
export function stretches(parts, keep) {
  /** @type {Parts} */
  const runs = [];
  for (const part of parts) {
    part.forEach((point, index) => {
      if (!keep(point)) return;
      if (index && keep(part[index - 1])) runs[runs.length - 1].push(point);
      else runs.push([point]);
    });
  }
  return runs;
}

/**
 * @param {Parts} parts
 * @param {number[]} range of times
 */
export function during(parts, [from, to]) {
  return stretches(parts, ([, , time]) => !(time < from || time > to));
}
