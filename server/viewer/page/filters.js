// The filters in the page's state, and the parameters that they come to. Besides the API's own names,
// `is.NAME` holds the chosen values of an attribute in JSON, and `range.NAME` its two ends.
import * as state from './state.js';
import { allOf, isAmong, isBetween } from './where.js';

/** @import { Params, Value } from './types.js' */

const FILTER = /^(where|from|to|through|avoid|(is|range)\..*)$/s;
export const PER_CLUSTER = /^(hues|only|light\.\d+)$/;

/** Whether a filter is being dragged or played. */
let sliding = false;

/**
 * @param {string} name of an attribute
 * @returns {Value[]}
 */
export function chosenValues(name) {
  const text = state.get(`is.${name}`);
  try {
    return [JSON.parse(text)].flat().map((value) => {
      return value === null || typeof value === 'number' ? value : `${value}`;
    });
  } catch {
    return text ? [text] : []; // a link that was written by hand
  }
}

/**
 * @param {string} name of an attribute
 * @returns {[string, string]}
 */
export function chosenRange(name) {
  const [low, high = ''] = state.get(`range.${name}`).split(',');
  return [low, high];
}

/** @param {string} role through, avoid or rank_bbox */
export function chosenBoxes(role) {
  return state.get(role).split(';').filter(Boolean);
}

/** The filters in force, as the state names them. */
export function activeFilters() {
  return Object.keys(state.matching(FILTER)).filter(state.get);
}

/** @param {string} key */
function conditionOf(key) {
  const [, kind, name] = /^(is|range)\.(.*)$/s.exec(key) ?? [];
  if (kind === 'range') return isBetween(name, chosenRange(name));
  return kind && chosenValues(name).length ? isAmong(name, chosenValues(name)) : '';
}

/**
 * The parameters that say which lines and points are left.
 * @param {string[]} [without] filters to leave out, as a histogram does its own
 * @returns {Params}
 */
export function selection(without = []) {
  const keys = activeFilters().filter((key) => !without.includes(key));
  const params = Object.fromEntries(
    keys.filter((key) => !key.includes('.')).map((key) => [key, state.get(key)]),
  );
  const picked = allOf(keys.map(conditionOf));
  if (picked) params.where = allOf([params.where && `(${params.where})`, picked]);
  return params;
}

/**
 * The selection, and how it is ranked. Ranking afresh would be too slow for a filter on the move.
 * @returns {Params}
 */
export function filterParams() {
  if (!activeFilters().length) return {};
  const within = sliding ? 'dataset' : state.get('rank_within');
  return { ...selection(), ...(within !== 'filter' && { rank_within: within }) };
}

/**
 * Changes filters, as a step that Back undoes.
 * @param {Params} changes
 */
export function changeFilters(changes) {
  // Clusters that are found afresh are other clusters, and may be fewer.
  const afresh = state.get('rank_within') === 'filter' || 'rank_within' in changes;
  state.step({ ...(afresh && state.cleared(PER_CLUSTER)), ...changes });
}

export function clearFilters() {
  changeFilters({ ...state.cleared(FILTER), rank_bbox: '', only: '' });
}

/**
 * Changes filters by degrees. All until `endSlide` is one step.
 * @param {Params} changes
 */
export function slideFilters(changes) {
  const change = sliding ? state.set : changeFilters;
  sliding = true;
  change(changes);
}

export function isSliding() {
  return sliding;
}

export function endSlide() {
  sliding = false;
  state.notify();
}
