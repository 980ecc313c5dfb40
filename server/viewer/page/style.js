// From the page's state to the parameters of a picture, and of the lists that follow it.
import { activeFilters, filterParams } from './filters.js';
import * as state from './state.js';

/** @import { Params } from './types.js' */

const COLOUR =
  /^(kernel|colormap|scale|vmax|weight|clusters|group_by|hues|only|rank_by|highlight(_color)?)$/;
const SHADING = /^(mu|sigma|eta|phi|max_delta_e|shading|smooth|light(\.\d+)?)$/;

/** @type {Record<string, Params | undefined>} */
const BASELINES = {
  plain: { shading: 'none' },
  lambert: { shading: 'rgb', sigma: '0', light: '315,60' },
};

/** The style and the filters of the picture on show. */
export function currentStyle() {
  const style = {
    ...state.matching(COLOUR),
    ...(BASELINES[state.get('compare')] ?? state.matching(SHADING)),
  };
  if (style.clusters) delete style.colormap;
  if (!style.highlight) delete style.highlight_color;
  if (style.phi !== 'auto') delete style.max_delta_e;
  const context = activeFilters().length ? state.matching(/^context$/) : {};
  return { ...style, ...rankingScope(), ...context };
}

/** Which lines are ranked, and by what. */
export function rankingScope() {
  return { ...filterParams(), ...state.matching(/^rank_(by|bbox)$/) };
}

/** Which lines the picture has in clusters, and in which. */
export function clusterScope() {
  return { ...filterParams(), ...state.matching(/^(clusters|group_by)$/) };
}

/** What makes a list hold the picture's lines. */
export function shownScope() {
  return { ...rankingScope(), ...clusterScope(), ...state.matching(/^only$/) };
}

/** The same, as far as the search finds them. */
export function listScope() {
  return { ...shownScope(), ...state.matching(/^q$/) };
}

/** The same for the anomalies, which have an order of their own. */
export function anomalyScope() {
  const scope = listScope();
  delete scope.rank_by;
  return scope;
}

/** What stays as it is when another dataset is chosen. */
export function portableStyle() {
  return state.matching(/^(mu|sigma|eta|phi|kernel|colormap|scale|tab)$/);
}

export function resetStyle() {
  state.set({ ...state.cleared(COLOUR), ...state.cleared(SHADING), compare: '' });
}

/**
 * Changes the shading, and leaves a baseline, on which the change would not show.
 * @param {Params} changes
 */
export function setShading(changes) {
  state.set({ ...changes, compare: '' });
}
