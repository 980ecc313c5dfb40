// Finds a moment at which new data disturbs nothing.
import { isDrawingBox } from './boxes.js';
import { isSliding } from './filters.js';
import { idle, isBusy } from './status.js';

const RECHECK_MS = 100;

/** @type {Set<number>} the pointers that are down */
const pressed = new Set();

/**
 * Waits until nothing is dragged, played or boxed, and no request is under way.
 * @param {AbortSignal} signal
 */
export async function calm(signal) {
  while (!signal.aborted && (pressed.size || isSliding() || isDrawingBox() || isBusy())) {
    await (isBusy() ? idle() : new Promise((resolve) => setTimeout(resolve, RECHECK_MS)));
  }
  signal.throwIfAborted();
}

/** @param {PointerEvent} event */
function notePointer({ pointerId, buttons }) {
  if (buttons & 1) pressed.add(pointerId);
  else pressed.delete(pointerId);
}

// The browser's own menus swallow the release, which the next move then makes up for.
for (const type of /** @type {const} */ (['pointerdown', 'pointermove', 'pointerup'])) {
  window.addEventListener(type, notePointer, { capture: true });
}
window.addEventListener('pointercancel', ({ pointerId }) => pressed.delete(pointerId), true);
window.addEventListener('change', ({ target }) => {
  if (target instanceof HTMLSelectElement) pressed.clear();
});
window.addEventListener('blur', () => pressed.clear());
