// The box tool: a box is drawn on the picture, and then given its meaning.
import { find, onClick } from './dom.js';
import { changeFilters, chosenBoxes } from './filters.js';
import { clamp, wrap } from './format.js';
import { MAX_LATITUDE } from './frame.js';
import { pointIn } from './gestures.js';
import { showBoxes } from './overlay.js';
import { currentPlot } from './stage.js';
import * as state from './state.js';

/** @type {Record<string, string>} by their names in the state */
export const BOX_ROLES = { through: 'Through', avoid: 'Avoiding', rank_bbox: 'Ranked within' };

const button = find('box-tool', HTMLButtonElement);
const layer = find('box-layer', HTMLElement);
const band = find('box-band', HTMLElement);
const menu = find('box-menu', HTMLElement);

// In pixels.
const LEAST_SIDE = 4;
const KEY_STEP = 20;
const MENU_GAP = 6;

/** @type {number[] | null} left, top, right and bottom, in pixels */
let drawn = null;

/**
 * What a box is called, in the bar and on the picture.
 * @param {string} role
 * @param {number} index
 */
export function boxLabel(role, index) {
  return `${BOX_ROLES[role]} box${chosenBoxes(role).length > 1 ? ` ${index + 1}` : ''}`;
}

export function isDrawingBox() {
  return !layer.hidden;
}

/** @param {number[] | null} corners any two that are opposite */
function setDrawn(corners) {
  menu.hidden = true;
  band.hidden = !corners;
  drawn = null;
  if (!corners) return;
  const [x0, y0, x1, y1] = corners.map((at, index) => {
    return clamp(at, 0, index % 2 ? layer.clientHeight : layer.clientWidth);
  });
  drawn = [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)];
  const sides = { left: drawn[0], top: drawn[1], width: x1 - x0, height: y1 - y0 };
  for (const [side, at] of Object.entries(sides)) band.style.setProperty(side, `${Math.abs(at)}px`);
}

/** @param {boolean} armed */
function arm(armed) {
  const hadFocus = layer.contains(document.activeElement);
  layer.hidden = !armed;
  button.ariaPressed = `${armed}`;
  setDrawn(null);
  if (armed || hadFocus) (armed ? layer : button).focus();
}

function offerRoles() {
  if (!drawn) return;
  const [left, top, right, bottom] = drawn;
  if (Math.min(right - left, bottom - top) < LEAST_SIDE) return setDrawn(null);
  menu.hidden = false;
  const fits = right + MENU_GAP + menu.offsetWidth < layer.clientWidth;
  const beside = fits ? right + MENU_GAP : left - MENU_GAP - menu.offsetWidth;
  menu.style.left = `${Math.max(beside, MENU_GAP)}px`;
  menu.style.top = `${clamp(top, 0, layer.clientHeight - menu.offsetHeight - MENU_GAP)}px`;
  menu.querySelector('button')?.focus();
}

/**
 * The drawn box as the API takes it, with the digits that tell pixels apart.
 * @param {import('./frame.js').Frame} frame
 * @param {number[]} pixels
 */
function boxText(frame, [left, top, right, bottom]) {
  let box = frame.boxOf(left, top, right, bottom);
  const pixel = [frame.x(1) - frame.x(0), frame.y(bottom - 1) - frame.y(bottom)];
  if (state.dataset()?.kind === 'geographic') {
    const wrapped = [box[0], box[2]].map((x) => wrap(x + 180, 360) - 180);
    const [west, east] = box[2] - box[0] >= 360 ? [-180, 180] : wrapped;
    const [south, north] = [box[1], box[3]].map((y) => clamp(y, -MAX_LATITUDE, MAX_LATITUDE));
    box = [west, south, east, north];
  }
  const rounded = box.map((value, index) => {
    const digits = Math.ceil(Math.log10(Math.abs(value) / pixel[index % 2] || 1)) + 1;
    return Number(value.toPrecision(clamp(digits, 3, 17)));
  });
  return rounded.join();
}

/** @param {string} role */
function apply(role) {
  const frame = currentPlot()?.frame();
  if (!frame || !drawn) return;
  const boxes = [...(role === 'rank_bbox' ? [] : chosenBoxes(role)), boxText(frame, drawn)];
  arm(false);
  changeFilters({ [role]: boxes.join(';') });
}

/** @param {PointerEvent} press */
function drag(press) {
  if (press.button !== 0 || press.target !== layer) return;
  const start = pointIn(layer, press);
  const dragging = new AbortController();
  /** @param {PointerEvent} event */
  const move = (event) => {
    const { x, y } = pointIn(layer, event);
    setDrawn([start.x, start.y, x, y]);
  };
  const release = () => {
    dragging.abort();
    offerRoles();
  };
  setDrawn(null);
  layer.setPointerCapture(press.pointerId);
  layer.addEventListener('pointermove', move, { signal: dragging.signal });
  layer.addEventListener('lostpointercapture', release, { signal: dragging.signal });
}

/** @param {KeyboardEvent} event */
function pressKey(event) {
  if (event.key === 'Escape') return arm(false);
  if (event.target !== layer) return;
  const [across, down] = [
    ['ArrowLeft', 'ArrowRight'],
    ['ArrowUp', 'ArrowDown'],
  ].map(([back, on]) => KEY_STEP * (Number(event.key === on) - Number(event.key === back)));
  if (!across && !down && event.key !== 'Enter') return;
  event.preventDefault();
  const [width, height] = [layer.clientWidth, layer.clientHeight];
  const [left, top, right, bottom] = drawn ?? [
    0.4 * width,
    0.4 * height,
    0.6 * width,
    0.6 * height,
  ];
  const whole = event.shiftKey ? 0 : 1;
  setDrawn([left + whole * across, top + whole * down, right + across, bottom + down]);
  if (event.key === 'Enter') offerRoles();
}

function currentBoxes() {
  return Object.keys(BOX_ROLES).flatMap((role) =>
    chosenBoxes(role)
      .map((text, index) => ({
        role,
        label: boxLabel(role, index),
        box: text.split(',').map((end) => (/^\d{4}-/.test(end) ? Date.parse(end) / 1000 : +end)),
      }))
      .filter(({ box }) => box.length === 4 && box.every(Number.isFinite)),
  );
}

export function startBoxes() {
  onClick('box-tool', () => arm(layer.hidden));
  layer.addEventListener('pointerdown', drag);
  layer.addEventListener('keydown', pressKey);
  for (const choice of menu.querySelectorAll('button')) {
    choice.addEventListener('click', () => apply(choice.value));
  }
  state.watch(state.identity, () => arm(false));
  state.watch(currentBoxes, () => showBoxes(currentBoxes()));
}
