// A histogram on which a range is chosen, by dragging or with the keys.
import { fill, html, svg } from './dom.js';
import { clamp } from './format.js';
import { pointIn } from './gestures.js';
import { linearTicks, timeTicks } from './ticks.js';

/** @import { Bin } from './types.js' */
/** @typedef {[number, number]} Range An end that is open is infinite. */

/**
 * @typedef {object} BrushOptions
 * @property {string} label
 * @property {boolean} isTime
 * @property {(value: number) => string} text
 * @property {(range: Range) => void} onMove
 * @property {() => void} onEnd
 */

/** @type {Range} */
const EVERYTHING = [-Infinity, Infinity];
const PLACES = 300; // at least so many places at which an end can rest
const KEY_STEPS = 50;
const CLICK_SLOP = 3; // pixels
const TICK_SPACING = 90;
const LEAST_BAR = 0.06; // of the height, so that a single line shows

export class Brush {
  #bars = svg('svg', { preserveAspectRatio: 'none', 'aria-hidden': 'true' });
  #ticks = html('div', { class: 'ticks', 'aria-hidden': 'true' });
  /** The lower end, the upper end, and the window between them. */
  #grips = ['end', 'end', 'window'].map((role) => {
    return html('div', { class: role, role: 'slider', tabindex: 0 });
  });
  #track = html('div', { class: 'track' }, this.#bars, ...[0, 2, 1].map((at) => this.#grips[at]));
  element = html('div', { class: 'brush' }, this.#track, this.#ticks);
  #options;
  /** @type {Bin[]} */
  #bins = [];
  #range = EVERYTHING;
  #dragged = false;
  /** @type {Bin[] | null} which came during the drag, and would move the scale under the pointer */
  #waiting = null;

  /** @param {BrushOptions} options */
  constructor(options) {
    this.#options = options;
    ['from', 'to', 'window'].forEach((part, index) => {
      const grip = fill(this.#grips[index], { 'aria-label': `${options.label}: ${part}` });
      grip.addEventListener('keydown', (event) => this.#pressKey(event, index));
      for (const type of ['keyup', 'blur']) grip.addEventListener(type, () => this.#endKeys());
    });
    this.#track.addEventListener('pointerdown', (event) => this.#drag(event));
    new ResizeObserver(() => this.#drawTicks()).observe(this.#track);
  }

  /** @returns {Range} */
  get domain() {
    return [this.#bins[0]?.from ?? 0, this.#bins.at(-1)?.to ?? 0];
  }

  /** The chosen range, within the domain. */
  get ends() {
    return this.#range.map((end) => clamp(end, ...this.domain));
  }

  /** The round step that ends move by. */
  get #grain() {
    const [least, most] = this.domain;
    const fine = (most - least) / PLACES;
    const round = this.#options.isTime && [86400, 3600, 60].find((step) => step <= fine);
    const whole = this.#bins.every(({ from }) => Number.isInteger(from));
    return round || Math.max(10 ** Math.floor(Math.log10(fine)), whole ? 1 : 0);
  }

  /**
   * The range with round ends, and open where it reaches an edge.
   * @param {number[]} ends
   * @returns {Range}
   */
  #rounded(ends) {
    const [least, most] = this.domain;
    const [low, high] = ends.map((end) => {
      const round = Math.round(end / this.#grain) * this.#grain;
      return clamp(Number(round.toPrecision(15)), least, most);
    });
    return [ends[0] <= least ? -Infinity : low, ends[1] >= most ? Infinity : high];
  }

  /**
   * The window moved along, as far as the domain lets it.
   * @param {number[]} ends
   * @param {number} shift
   */
  shifted([low, high], shift) {
    const [least, most] = this.domain;
    const by = Math.sign(shift) * Math.max(Math.abs(shift), this.#grain);
    if (low + by <= least) return this.#rounded([least, least + high - low]);
    return this.#rounded(high + by >= most ? [most - high + low, most] : [low + by, high + by]);
  }

  /** @param {number} value */
  #share(value) {
    const [least, most] = this.domain;
    return `${(100 * (value - least)) / (most - least)}%`;
  }

  /** @param {PointerEvent} press */
  #drag(press) {
    const [least, most] = this.domain;
    if (press.button !== 0 || most <= least) return;
    /** @param {PointerEvent} event */
    const valueAt = (event) =>
      least + (most - least) * (pointIn(this.#track, event).x / this.#track.clientWidth);
    const grip = this.#grips.findIndex((element) => element === press.target);
    const [ends, start] = [this.ends, valueAt(press)];
    const anchor = grip < 0 ? start : ends[1 - grip];
    const dragging = new AbortController();
    let moved = false;

    /** @param {PointerEvent} event */
    const move = (event) => {
      moved ||= Math.abs(event.clientX - press.clientX) > CLICK_SLOP;
      if (!moved) return;
      const here = valueAt(event);
      const between = [Math.min(anchor, here), Math.max(anchor, here)];
      this.#options.onMove(grip === 2 ? this.shifted(ends, here - start) : this.#rounded(between));
    };
    const release = () => {
      dragging.abort();
      this.#dragged = false;
      if (this.#waiting) this.showBins(this.#waiting);
      if (!moved && grip < 0 && this.#range.some(Number.isFinite)) this.#options.onMove(EVERYTHING);
      this.#options.onEnd();
    };
    this.#track.setPointerCapture(press.pointerId);
    this.#dragged = true;
    this.#track.addEventListener('pointermove', move, { signal: dragging.signal });
    this.#track.addEventListener('lostpointercapture', release, { signal: dragging.signal });
  }

  #keyed = false;

  /**
   * @param {KeyboardEvent} event
   * @param {number} grip
   */
  #pressKey(event, grip) {
    const [least, most] = this.domain;
    const step = event.shiftKey ? this.#grain : Math.max((most - least) / KEY_STEPS, this.#grain);
    /** @type {Record<string, number | undefined>} */
    const shifts = {
      ArrowLeft: -step,
      ArrowDown: -step,
      ArrowRight: step,
      ArrowUp: step,
      PageDown: -5 * step,
      PageUp: 5 * step,
      Home: least - most,
      End: most - least,
    };
    const shift = shifts[event.key];
    if (!shift || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    this.#keyed = true;
    const [low, high] = this.ends;
    const ends = grip ? [low, Math.max(high + shift, low)] : [Math.min(low + shift, high), high];
    this.#options.onMove(grip === 2 ? this.shifted([low, high], shift) : this.#rounded(ends));
  }

  #endKeys() {
    if (this.#keyed) this.#options.onEnd();
    this.#keyed = false;
  }

  #drawTicks() {
    const [least, most] = this.domain;
    const count = Math.max(this.#track.clientWidth / TICK_SPACING, 4.5);
    const ticker = this.#options.isTime ? timeTicks : linearTicks;
    this.#ticks.replaceChildren();
    for (const { value, label } of most > least ? ticker(least, most, count) : []) {
      this.#ticks.appendChild(html('span', {}, label)).style.left = this.#share(value);
    }
  }

  /** @param {Bin[]} bins */
  showBins(bins) {
    this.#waiting = this.#dragged ? bins : null;
    if (this.#waiting) return;
    this.#bins = bins;
    const tallest = Math.max(...bins.map(({ lines }) => lines), 1);
    const bars = bins.map(({ lines }, index) => {
      const height = lines && Math.max(lines / tallest, LEAST_BAR);
      return svg('rect', { x: index + 0.08, y: 1 - height, width: 0.84, height });
    });
    fill(this.#bars, { viewBox: `0 0 ${bins.length} 1` }).replaceChildren(...bars);
    this.#drawTicks();
    this.showRange(this.#range);
  }

  /** @param {Range} range */
  showRange(range) {
    this.#range = range;
    const [least, most] = this.domain;
    const [low, high] = this.ends;
    const [from, to] = this.ends.map(this.#options.text);
    this.#grips.forEach((grip, index) => {
      const value = index === 1 ? high : low;
      grip.style.left = this.#share(value);
      fill(grip, {
        'aria-valuemin': least,
        'aria-valuemax': most,
        'aria-valuenow': value,
        'aria-valuetext': [from, to, `${from} to ${to}`][index],
      });
    });
    this.#grips[2].style.width = this.#share(least + high - low);
    this.#grips[2].hidden = !range.some(Number.isFinite);
    this.#bins.forEach((bin, index) => {
      this.#bars.children[index].classList.toggle('out', bin.to <= low || bin.from > high);
    });
  }
}
