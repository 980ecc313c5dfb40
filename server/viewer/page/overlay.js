// What is drawn over the picture: single lines, and the boxes of filters.
import { find, svg } from './dom.js';
import { boundsOf } from './geometry.js';

/** @import { Frame } from './frame.js' */
/** @import { Parts } from './types.js' */
/** @typedef {{role: string, label: string, box: number[]}} Marked */

const overlay = find('overlay', SVGSVGElement);

const RING_RADIUS = 12; // pixels

/** @type {Record<'nearest' | 'chosen' | 'stretch' | 'pointed', Parts[]>} by CSS class, lowest first */
const lines = { nearest: [], chosen: [], stretch: [], pointed: [] };
/** @type {Marked[]} */
let boxes = [];
/** @type {{frame: Frame, wraps: boolean} | null} */
let view = null;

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

/**
 * @param {Marked} marked
 * @param {Frame} frame
 * @param {boolean} wraps
 */
function boxElements({ role, label, box: [x0, y0, x1, y1] }, frame, wraps) {
  const east = wraps && x1 < x0 ? x1 + 360 : x1;
  const ring = [
    [x0, y0],
    [x0, y1],
    [east, y1],
    [east, y0],
    [x0, y0],
  ];
  return (wraps ? copiesInView([ring], frame) : [0]).flatMap((shift) => [
    svg('path', { class: `box ${role}`, d: pathOf(ring, frame, shift) }),
    svg('text', { x: frame.column(x0 + shift), y: frame.row(y1) - 5 }, label),
  ]);
}

function draw() {
  overlay.replaceChildren();
  if (!view) return;
  const { frame, wraps } = view;
  overlay.append(...boxes.flatMap((marked) => boxElements(marked, frame, wraps)));
  for (const [role, members] of Object.entries(lines)) {
    const ringed = role !== 'nearest';
    for (const parts of members) {
      const d = (wraps ? copiesInView(parts, frame) : [0])
        .flatMap((shift) => [
          ...parts.map((part) => pathOf(part, frame, shift)),
          ringed ? ringOf(parts, frame, shift) : '',
        ])
        .join('');
      if (ringed) overlay.append(svg('path', { class: 'halo', d }));
      overlay.append(svg('path', { class: role, d }));
    }
  }
}

/**
 * @param {keyof typeof lines} role
 * @param {(Parts | null)[]} members the lines that have it from now on
 */
export function showLine(role, ...members) {
  lines[role] = members.flatMap((parts) => (parts?.length ? [parts] : []));
  draw();
}

/** @param {Marked[]} marked */
export function showBoxes(marked) {
  boxes = marked;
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
