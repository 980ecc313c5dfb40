// The colour bar under the picture, and how far the shading has moved its colours.
import { getJson, routeUrl } from './api.js';
import { find, gradient, html } from './dom.js';
import { Follower } from './follower.js';
import { showAutomaticPhi } from './shading.js';

/** @import { Dataset, Legend, Params } from './types.js' */

const footer = find('key', HTMLElement);
const unit = find('legend-unit', HTMLElement);
const bars = find('legend-bars', HTMLElement);
const labels = find('legend-ticks', HTMLElement);
const distortion = find('distortion', HTMLElement);

const TOLERANCE = 3; // CIEDE2000: the paper's limit for colours that still read true
const LABEL_ROOM = 0.13; // of the bar's length
// Measuring costs the daemon about as much as drawing, so it waits for a pause in a drag.
const PAUSE_MS = 120;

/** @type {{dataset: Dataset, params: Params} | null} */
let drawn = null;

/** @param {Legend} legend */
function showLegend(legend) {
  unit.textContent = legend.unit;
  const ramps = legend.clusters.length
    ? legend.clusters.map(({ colors }) => colors)
    : [legend.stops.map(({ color }) => color ?? 'transparent')];
  bars.replaceChildren();
  for (const ramp of ramps) bars.appendChild(html('div')).style.background = gradient(ramp);
  labels.replaceChildren();
  let free = -Infinity;
  for (const { t, label } of legend.ticks) {
    if (t < free) continue;
    free = t + LABEL_ROOM;
    labels.appendChild(html('span', {}, label)).style.left = `${t * 100}%`;
  }
}

const measure = new Follower(async (signal) => {
  const asked = drawn;
  await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  if (!asked || asked !== drawn) return;
  /** @type {[Legend, {delta_e: number, phi: number}]} */
  const [legend, { delta_e: shift, phi }] = await Promise.all([
    getJson(routeUrl(asked.dataset, 'legend.json', asked.params), signal),
    getJson(routeUrl(asked.dataset, 'distortion', asked.params), signal),
  ]);
  showLegend(legend);
  distortion.textContent = shift.toFixed(1);
  distortion.classList.toggle('high', Number(shift.toFixed(1)) > TOLERANCE);
  if (asked.params.phi === 'auto') showAutomaticPhi(phi);
  footer.classList.remove('blank');
});

/**
 * @param {Dataset | null} dataset
 * @param {Params} params the style and scope of the picture that was just drawn
 */
export function updateLegend(dataset, params) {
  drawn = dataset && { dataset, params };
  if (!drawn) footer.classList.add('blank');
  measure.restart();
}
