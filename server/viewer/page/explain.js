// Shows why the chosen line is odd: its odd stretch, the normal lines most like it, and the sentence.
import { find, onClick } from './dom.js';
import { wrap } from './format.js';
import { projectionOf } from './frame.js';
import { boundsOf, during, findLine, stretches } from './geometry.js';
import { showLine } from './overlay.js';
import { patch } from './patch.js';
import { RangeFilter } from './range.js';
import { currentPlot } from './stage.js';
import * as state from './state.js';

/** @import { Anomaly, Box, Dataset, Parts } from './types.js' */

const caption = find('caption', HTMLElement);

const MARGIN = 0.35; // of the stretch, on each side
const LEAST_MARGIN = 0.06; // of the line

/** Counts the user's requests, so that asking for the same line zooms to it again. */
let asked = 0;
/** The line to zoom to. One that comes from a link is left in the link's view. */
let awaited = '';

/** @param {string} id */
export function explainLine(id) {
  awaited = id;
  asked++;
  state.step({ line: id, explain: 'true' });
}

/** What to watch in order to follow the explanation: false while there is none. */
export function explaining() {
  return state.get('explain') === 'true' && { asked };
}

/** @param {Pick<Anomaly, 'reason'>} anomaly */
function hasStretch({ reason }) {
  return reason !== 'normal' && reason !== 'unjudged';
}

/**
 * Without times, a track's stretch is known only by its box.
 * @param {Anomaly} anomaly
 * @param {Parts} parts
 * @param {boolean} wraps
 */
function oddStretch({ from, to, bbox }, parts, wraps) {
  const timed = from === null || to === null ? [] : during(parts, [from, to]);
  if (timed.length || !bbox) return timed;
  const [x0, y0, x1, y1] = bbox;
  return stretches(parts, ([x, y]) => {
    const within = wraps ? wrap(x - x0, 360) <= wrap(x1 - x0, 360) : x >= x0 && x <= x1;
    return within && y >= y0 && y <= y1;
  });
}

/**
 * The stretch with its surroundings. On a series, that takes in what the normal lines do meanwhile.
 * @param {Dataset} dataset
 * @param {Box} stretch
 * @param {Parts} line
 * @param {Parts} nearest
 * @returns {Box}
 */
function viewOf(dataset, [x0, y0, x1, y1], line, nearest) {
  if (x1 < x0) x1 += 360;
  const whole = boundsOf(line);
  const side = Math.max(MARGIN * (x1 - x0), LEAST_MARGIN * (whole[2] - whole[0]));
  if (dataset.kind !== 'series') {
    // A map's zoom is rounded down, and a plane keeps its shape. Both add a margin of their own.
    const { project, unproject } = projectionOf(dataset);
    const [low, high, least, most] = [y0, y1, whole[1], whole[3]].map(project);
    const above = Math.max(MARGIN * (high - low), LEAST_MARGIN * (most - least));
    return [x0 - side / 2, unproject(low - above / 2), x1 + side / 2, unproject(high + above / 2)];
  }
  const all = [...line, ...nearest];
  const [first, , last] = boundsOf(all);
  // However sparse the line, its points on either side of the stretch are in sight.
  const [, , before] = boundsOf(stretches(line, ([x]) => x < x0));
  const [after] = boundsOf(stretches(line, ([x]) => x > x1));
  const left = Math.max(Math.min(x0 - side, Number.isFinite(before) ? before : x0), first);
  const right = Math.min(Math.max(x1 + side, Number.isFinite(after) ? after : x1), last);
  const [, bottom, , top] = boundsOf(during(all, [left, right]));
  return bottom <= top ? [left, bottom, right, top] : whole;
}

/**
 * @param {string} id
 * @param {string} text
 * @param {Record<string, boolean>} drawn which of the swatches have their lines in the picture
 */
function showCaption(id, text, drawn) {
  patch(find('caption-id', HTMLElement), [id]);
  patch(find('caption-text', HTMLElement), [text]);
  for (const role of ['stretch', 'line', 'nearest']) {
    find(`caption-${role}`, HTMLElement).hidden = !drawn[role];
  }
  caption.hidden = false;
}

/**
 * Says under the picture why the chosen line is not in it.
 * @param {string} id
 * @param {string} words
 */
export function explainAbsence(id, words) {
  showCaption(id, words, {});
}

export function clearExplanation() {
  caption.hidden = true;
  showLine('nearest', null);
  showLine('stretch', null);
}

/**
 * @param {Dataset} dataset
 * @param {Anomaly} anomaly
 * @param {Parts} parts of its line
 * @param {AbortSignal} signal
 */
export async function showExplanation(dataset, anomaly, parts, signal) {
  const wraps = dataset.kind === 'geographic';
  // They are asked for whole, since under rank_within=dataset a filter may have removed some.
  const found = await Promise.all(anomaly.nearest.map((id) => findLine(dataset, id, signal)));
  const others = found.filter((other) => other !== null);
  const times = RangeFilter.ofTime(dataset).read();
  const nearest = others.map((other) => during(other.parts, times));
  const stretch = hasStretch(anomaly) ? oddStretch(anomaly, parts, wraps) : [];
  showLine('nearest', ...nearest);
  showLine('stretch', stretch);
  showCaption(anomaly.id, anomaly.text, {
    line: true,
    stretch: stretch.length > 0,
    nearest: others.length > 0,
  });
  if (awaited !== anomaly.id) return;
  awaited = '';
  const box = (stretch.length && anomaly.bbox) || boundsOf(parts);
  // The caption has just taken its room from the plot.
  currentPlot()?.resize();
  currentPlot()?.fit(viewOf(dataset, box, parts, nearest.flat()));
}

export function startExplain() {
  onClick('caption-details', () => state.set({ tab: 'lines' }));
  onClick('caption-close', () => state.step({ line: '', explain: '', at: '' }));
}
