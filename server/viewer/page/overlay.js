// Single lines drawn over the picture: the chosen one, and one that is pointed at in a list.
import { find, svg } from './dom.js';

/** @import { Frame } from './frame.js' */
/** @import { Box, Geometry } from './types.js' */
/** @typedef {number[][][]} Parts */

const overlay = find('overlay', SVGSVGElement);

const RING_RADIUS = 12; // pixels

/** @type {Map<string, Parts>} by CSS class */
const lines = new Map();
/** @type {{frame: Frame, wraps: boolean} | null} */
let view = null;

/**
 * A line's parts. Where longitudes wrap, each goes on from the last, past 180 if need be.
 * @param {Geometry} geometry
 * @param {boolean} wraps
 * @returns {Parts}
 */
export function partsOf({ type, coordinates }, wraps) {
  const parts = type === 'MultiLineString' ? coordinates : [coordinates];
  if (!wraps) return parts;
  let last = parts[0][0][0];
  return parts.map((part) => {
    const turn = 360 * Math.round((last - part[0][0]) / 360);
    return part.map(([x, y]) => [(last = x + turn), y]);
  });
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
 * The shifts of longitude at which a line shows, since a map repeats the world.
 * @param {Parts} parts
 * @param {Frame} frame
 */
function copiesInView(parts, frame) {
  const [west, , east] = boundsOf(parts);
  const first = Math.ceil((frame.box[0] - east) / 360);
  const length = Math.min(Math.floor((frame.box[2] - west) / 360) - first + 1, 32);
  return Array.from({ length }, (_, index) => 360 * (first + index));
}

/**
 * @param {number[][]} part
 * @param {Frame} frame
 * @param {number} shift
 */
function pathOf(part, frame, shift) {
  const points = part.map(([x, y]) => {
    return `${frame.column(x + shift).toFixed(1)} ${frame.row(y).toFixed(1)}`;
  });
  // The closing step of no length gives a lone point its round cap.
  return `M${points.join('L')}h0`;
}

/**
 * A ring around a line that is too small to find, or ''.
 * @param {Parts} parts
 * @param {Frame} frame
 * @param {number} shift
 */
function ringOf(parts, frame, shift) {
  const [x0, y0, x1, y1] = boundsOf(parts);
  const [left, right] = [x0, x1].map((x) => frame.column(x + shift));
  const [top, bottom] = [y1, y0].map((y) => frame.row(y));
  if (Math.hypot(right - left, bottom - top) > RING_RADIUS) return '';
  const half = `a${RING_RADIUS} ${RING_RADIUS} 0 0 0 0`;
  const start = `M${(left + right) / 2} ${(top + bottom) / 2 - RING_RADIUS}`;
  return `${start}${half} ${2 * RING_RADIUS}${half} ${-2 * RING_RADIUS}`;
}

function draw() {
  overlay.replaceChildren();
  if (!view) return;
  const { frame, wraps } = view;
  for (const [role, parts] of lines) {
    const d = (wraps ? copiesInView(parts, frame) : [0])
      .flatMap((shift) => [
        ...parts.map((part) => pathOf(part, frame, shift)),
        ringOf(parts, frame, shift),
      ])
      .join('');
    overlay.append(svg('path', { class: 'halo', d }), svg('path', { class: role, d }));
  }
}

/**
 * @param {'chosen' | 'pointed'} role
 * @param {Parts | null} parts
 */
export function showLine(role, parts) {
  if (parts) lines.set(role, parts);
  else lines.delete(role);
  draw();
}

/**
 * @param {Frame} frame
 * @param {boolean} wraps
 */
export function moveOverlay(frame, wraps) {
  view = { frame, wraps };
  draw();
}
