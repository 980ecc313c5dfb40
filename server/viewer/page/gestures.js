// Dragging, pinching and the wheel, for a chart.
import { html } from './dom.js';

/**
 * Positions are in pixels from the element's corner.
 * @typedef {object} Gestures
 * @property {(right: number, down: number) => void} pan
 * @property {(column: number, row: number, across: number, up: number) => void} magnify
 * @property {(left: number, top: number, right: number, bottom: number) => void} enclose
 * @property {(column: number, row: number) => void} click
 */

const CLICK_SLOP = 4; // pixels that a pointer may stray in a click
const WHEEL_DOUBLING = 300; // pixels of scrolling that double the size

/**
 * @param {HTMLElement} element
 * @param {MouseEvent} event
 */
export function pointIn(element, event) {
  const { left, top } = element.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

/**
 * A drag pans, or encloses a box when Shift is held.
 * @param {HTMLElement} element
 * @param {Gestures} on
 * @param {AbortSignal} signal
 */
function followPointers(element, on, signal) {
  /** @type {Map<number, {x: number, y: number}>} */
  const pointers = new Map();
  const band = html('div', { class: 'band' });
  let start = { x: 0, y: 0 };
  let mode = 'click';

  /** @param {{x: number, y: number}} end */
  const corners = (end) => ({
    left: Math.min(start.x, end.x),
    top: Math.min(start.y, end.y),
    width: Math.abs(end.x - start.x),
    height: Math.abs(end.y - start.y),
  });

  /** @param {PointerEvent} event */
  function press(event) {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, (start = pointIn(element, event)));
    mode = pointers.size > 1 ? 'pan' : 'click';
  }

  /** @param {PointerEvent} event */
  function move(event) {
    const from = pointers.get(event.pointerId);
    const to = pointIn(element, event);
    if (!from || (mode === 'click' && Math.hypot(to.x - from.x, to.y - from.y) < CLICK_SLOP))
      return;
    if (mode === 'click') mode = event.shiftKey ? 'box' : 'pan';
    pointers.set(event.pointerId, to);
    if (mode === 'box') {
      for (const [side, size] of Object.entries(corners(to))) {
        band.style.setProperty(side, `${size}px`);
      }
      element.after(band);
      return;
    }
    const other = [...pointers.values()].find((point) => point !== to);
    if (!other) return on.pan(from.x - to.x, from.y - to.y);
    const [before, after] = [from, to].map(({ x, y }) => Math.hypot(x - other.x, y - other.y) + 1);
    on.magnify(other.x, other.y, after / before, after / before);
  }

  /** @param {PointerEvent} event */
  function release(event) {
    band.remove();
    if (!pointers.delete(event.pointerId) || event.type === 'pointercancel') return;
    const { left, top, width, height } = corners(pointIn(element, event));
    if (mode === 'click') on.click(start.x, start.y);
    if (mode === 'box' && Math.min(width, height) > CLICK_SLOP) {
      on.enclose(left, top, left + width, top + height);
    }
  }

  element.addEventListener('pointerdown', press, { signal });
  element.addEventListener('pointermove', move, { signal });
  element.addEventListener('pointerup', release, { signal });
  element.addEventListener('pointercancel', release, { signal });
}

/**
 * @param {HTMLElement} element
 * @param {HTMLElement} surround takes in the axes, over each of which the wheel zooms that one alone
 * @param {Gestures} on
 * @param {AbortSignal} signal ends the listening
 */
export function listenForGestures(element, surround, on, signal) {
  followPointers(element, on, signal);
  /** @param {WheelEvent} event */
  function turn(event) {
    event.preventDefault();
    const { x, y } = pointIn(element, event);
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    const factor = 2 ** (-pixels / WHEEL_DOUBLING);
    on.magnify(x, y, x < 0 ? 1 : factor, y > element.clientHeight ? 1 : factor);
  }
  surround.addEventListener('wheel', turn, { passive: false, signal });
}
