// From the page's state to the style parameters of a request.
import * as state from './state.js';

/** @import { Params } from './types.js' */

const COLOUR =
  /^(kernel|colormap|scale|vmax|weight|clusters|hues|only|rank_bbox|highlight(_color)?)$/;
const SHADING = /^(mu|sigma|eta|phi|max_delta_e|shading|smooth|light(\.\d+)?)$/;

/** @type {Record<string, Params | undefined>} */
const BASELINES = {
  plain: { shading: 'none' },
  lambert: { shading: 'rgb', sigma: '0', light: '315,60' },
};

/** @param {RegExp} pattern */
function matching(pattern) {
  return Object.fromEntries(state.entries().filter(([name]) => pattern.test(name)));
}

/**
 * Changes that restore the defaults of the values whose names match.
 * @param {RegExp} pattern
 */
export function cleared(pattern) {
  return Object.fromEntries(Object.keys(matching(pattern)).map((name) => [name, '']));
}

/** The style of the picture on show. */
export function currentStyle() {
  const style = { ...matching(COLOUR), ...(BASELINES[state.get('compare')] ?? matching(SHADING)) };
  if (style.clusters) delete style.colormap;
  if (!style.highlight) delete style.highlight_color;
  if (style.phi !== 'auto') delete style.max_delta_e;
  return style;
}

/** The box that the ranking is made in, where the address names one. */
export function rankingScope() {
  return matching(/^rank_bbox$/);
}

/** What stays as it is when another dataset is chosen. */
export function portableStyle() {
  return matching(/^(mu|sigma|eta|phi|kernel|colormap|scale|tab)$/);
}

export function resetStyle() {
  state.set({ ...cleared(COLOUR), ...cleared(SHADING), compare: '' });
}

/**
 * Changes the shading, and leaves a baseline, on which the change would not show.
 * @param {Params} changes
 */
export function setShading(changes) {
  state.set({ ...changes, compare: '' });
}
