// A light handle: the sky seen from above, with the zenith in the middle and the horizon at the rim.
import { svg } from './dom.js';
import { clamp, wrap } from './format.js';

/** @typedef {{azimuth: number, elevation: number, spread: number}} Light In degrees. */

const RADIUS = 42; // of a view box 100 wide
const LOWEST = 5; // degrees of elevation
const KEY_STEP = 5;

/** @type {Record<string, [number, number] | undefined>} turns of azimuth and elevation */
const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/**
 * @param {number} azimuth clockwise from the top
 * @param {number} distance
 */
function place(azimuth, distance) {
  const angle = (azimuth * Math.PI) / 180;
  return `${(distance * Math.sin(angle)).toFixed(2)} ${(-distance * Math.cos(angle)).toFixed(2)}`;
}

/**
 * Two arcs, since one cannot close a full circle.
 * @param {Light} light
 */
function sectorPath({ azimuth, spread }) {
  const arc = `A${RADIUS} ${RADIUS} 0 0 1`;
  const [from, middle, to] = [-spread, 0, spread].map((turn) => place(azimuth + turn, RADIUS));
  return `M0 0L${from}${arc} ${middle}${arc} ${to}Z`;
}

/**
 * @param {string} label
 * @param {(light: Light) => void} onInput
 */
export function dial(label, onInput) {
  const sector = svg('path', { class: 'sector' });
  const sun = svg('circle', { class: 'sun', r: 7 });
  const element = svg(
    'svg',
    { class: 'dial', viewBox: '-50 -50 100 100', tabindex: 0, role: 'slider', 'aria-label': label },
    svg('circle', { class: 'sky', r: RADIUS }),
    ...[1, 2].map((third) => svg('circle', { class: 'ring', r: (RADIUS * third) / 3 })),
    svg('path', { class: 'ring', d: `M${-RADIUS} 0H${RADIUS}M0 ${-RADIUS}V${RADIUS}` }),
    sector,
    sun,
  );
  element.setAttribute('aria-valuemax', '359');
  let light = { azimuth: 0, elevation: 90, spread: 0 };

  /**
   * @param {number} azimuth
   * @param {number} elevation
   */
  function move(azimuth, elevation) {
    onInput({
      azimuth: wrap(Math.round(azimuth), 360),
      elevation: clamp(Math.round(elevation), LOWEST, 90 - KEY_STEP),
      spread: light.spread,
    });
  }

  /** @param {PointerEvent} event */
  function drag(event) {
    if (!element.hasPointerCapture(event.pointerId)) return;
    const { left, top, width } = element.getBoundingClientRect();
    const [x, y] = [event.clientX - left, event.clientY - top].map((at) => (at / width) * 100 - 50);
    move((Math.atan2(x, -y) * 180) / Math.PI, 90 * (1 - Math.hypot(x, y) / RADIUS));
  }

  element.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    drag(event);
  });
  element.addEventListener('pointermove', drag);
  element.addEventListener('keydown', (event) => {
    const turn = KEYS[event.key];
    if (!turn) return;
    event.preventDefault();
    move(light.azimuth + turn[0] * KEY_STEP, light.elevation + turn[1] * KEY_STEP);
  });

  /**
   * @param {Light} value
   * @param {string} words
   * @param {boolean} inForce false where the light follows the lines, and the handle only waits
   */
  function show(value, words, inForce) {
    light = value;
    const distance = RADIUS * (1 - light.elevation / 90);
    sun.setAttribute('transform', `translate(${place(light.azimuth, distance)})`);
    sector.setAttribute('d', inForce ? sectorPath(light) : '');
    element.classList.toggle('waiting', !inForce);
    element.setAttribute('aria-valuenow', `${wrap(light.azimuth, 360)}`);
    element.setAttribute('aria-valuetext', words);
  }
  return { element, show };
}
