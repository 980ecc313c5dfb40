// Series and other plane data: one full render of what is in view. Until the next one comes, the
// last is moved and stretched into place.
import { getPicture, routeUrl } from './api.js';
import { find, html } from './dom.js';
import { clamp } from './format.js';
import { Frame, projectionOf } from './frame.js';
import { listenForGestures } from './gestures.js';
import { DEFAULTS } from './state.js';

/** @import { Box, Dataset, Params, Plot, PlotEvents } from './types.js' */

const MAX_SIDE = 8192;
const MAX_KERNEL = 15;
// The narrowest range, relative to its ends, that doubles still divide into pixels.
const MIN_SPAN = 1e-11;

/** @implements {Plot} */
export class ChartPlot {
  #canvas = html('canvas', { class: 'surface' });
  #listening = new AbortController();
  #dataset;
  /** The version whose view is home. That moves on only together with the picture. */
  #framed;
  #events;
  #parent;
  /** @type {Box | null} null at home */
  #box = null;
  /** @type {{picture: ImageBitmap, box: Box} | null} */
  #shown = null;

  /**
   * @param {HTMLElement} parent
   * @param {Dataset} dataset
   * @param {PlotEvents} events
   */
  constructor(parent, dataset, events) {
    this.#parent = parent;
    this.#dataset = this.#framed = dataset;
    this.#events = events;
    parent.append(this.#canvas);
    const gestures = {
      pan: this.pan.bind(this),
      magnify: this.#magnify.bind(this),
      enclose: this.#enclose.bind(this),
      click: events.clicked,
    };
    const surround = find('figure', HTMLElement);
    listenForGestures(this.#canvas, surround, gestures, this.#listening.signal);
  }

  /** @param {Box} box */
  #frameOf(box) {
    const [width, height] = [this.#parent.clientWidth, this.#parent.clientHeight];
    const projection = projectionOf(this.#dataset);
    return new Frame(projection, box, clamp(width, 1, MAX_SIDE), clamp(height, 1, MAX_SIDE));
  }

  /**
   * Series fill the plot. Other data keeps its shape.
   * @param {Box} box
   */
  #framing(box, dataset = this.#framed) {
    if (dataset.kind === 'series') return box;
    const frame = this.#frameOf(box);
    const { width, height } = frame;
    const [columns, rows] = dataset.grid;
    const home = this.#frameOf(dataset.view);
    const across = ((home.column(box[2]) - home.column(box[0])) / width) * columns;
    const up = ((home.row(box[1]) - home.row(box[3])) / height) * rows;
    const spare = width / height / (across / up);
    const [side, above] = [width * (spare - 1), height * (1 / spare - 1)].map((pixels) => {
      return Math.max(pixels, 0) / 2;
    });
    return frame.boxOf(-side, -above, width + side, height + above);
  }

  /** @param {number[]} box */
  #isUsable([x0, y0, x1, y1]) {
    const { project } = projectionOf(this.#dataset);
    return [
      [x0, x1],
      [project(y0), project(y1)],
    ].every(([low, high]) => {
      const size = Math.max(Math.abs(low), Math.abs(high));
      return size < 1e100 && high - low > Math.max(size * MIN_SPAN, 1e-100);
    });
  }

  /** @param {Box} box */
  #moveTo(box) {
    if (!this.#isUsable(box)) return;
    // The address keeps the digits that tell pixels apart, and the plot shows exactly that box.
    const rounded = box.map((value, index) => {
      const span = box[2 + (index % 2)] - box[index % 2];
      const digits = Math.ceil(Math.log10(Math.abs(value) / span || 1));
      return Number(value.toPrecision(clamp(digits + 6, 6, 17)));
    });
    this.#events.moved(rounded.join());
  }

  /**
   * @param {number} left
   * @param {number} top
   * @param {number} right
   * @param {number} bottom
   */
  #enclose(left, top, right, bottom) {
    this.#moveTo(this.#framing(this.frame().boxOf(left, top, right, bottom)));
  }

  /**
   * @param {number} column
   * @param {number} row
   * @param {number} across
   * @param {number} up
   */
  #magnify(column, row, across, up) {
    const frame = this.frame();
    const [left, top] = [column - column / across, row - row / up];
    this.#moveTo(frame.boxOf(left, top, left + frame.width / across, top + frame.height / up));
  }

  #paint() {
    const frame = this.frame();
    const density = this.#density();
    this.#canvas.width = frame.width * density;
    this.#canvas.height = frame.height * density;
    // Whole pixels, so that the browser does not resample the picture.
    Object.assign(this.#canvas.style, { width: `${frame.width}px`, height: `${frame.height}px` });
    if (!this.#shown) return;
    const [x0, y0, x1, y1] = this.#shown.box;
    const [left, top, right, bottom] = [
      frame.column(x0),
      frame.row(y1),
      frame.column(x1),
      frame.row(y0),
    ].map((pixels) => pixels * density);
    const context = this.#canvas.getContext('2d');
    context?.drawImage(this.#shown.picture, left, top, right - left, bottom - top);
  }

  /** Pixels of the picture to one of the page. */
  #density() {
    const { width, height } = this.frame();
    return devicePixelRatio >= 1.5 && Math.max(width, height) * 2 <= MAX_SIDE ? 2 : 1;
  }

  /** @param {Dataset} dataset */
  #frameFor(dataset) {
    return this.#frameOf(this.#box ?? this.#framing(dataset.view, dataset));
  }

  frame() {
    return this.#frameFor(this.#framed);
  }

  /** @param {Dataset} dataset */
  follow(dataset) {
    this.#dataset = dataset;
  }

  /**
   * At twice the resolution it takes the next wider kernel, as a tile does.
   * @param {Params} style
   */
  scope(style) {
    const { box, width, height } = this.#frameFor(this.#dataset);
    if (this.#density() === 1) return this.extent();
    const kernel = Math.min(Number(style.kernel ?? DEFAULTS.kernel) + 2, MAX_KERNEL);
    return {
      bbox: box.join(),
      width: `${width * 2}`,
      height: `${height * 2}`,
      kernel: `${kernel}`,
    };
  }

  extent() {
    const { box, width, height } = this.#frameFor(this.#dataset);
    return { bbox: box.join(), width: `${width}`, height: `${height}` };
  }

  /**
   * @param {Params} style
   * @param {AbortSignal} signal
   */
  async draw(style, signal) {
    const dataset = this.#dataset;
    const { box } = this.#frameFor(dataset);
    const params = { ...style, ...this.scope(style), background: 'transparent' };
    const picture = await getPicture(routeUrl(dataset, 'render.png', params), signal);
    this.#shown?.picture.close();
    this.#shown = { picture, box };
    this.#framed = dataset;
    this.resize();
  }

  /** @param {string} place */
  goTo(place) {
    const [x0, y0, x1, y1] = place.split(',').map(Number);
    this.#box = this.#isUsable([x0, y0, x1, y1]) ? [x0, y0, x1, y1] : null;
    this.resize();
  }

  /** @param {Box} box */
  fit([x0, y0, x1, y1]) {
    const frame = this.frame();
    const [left, top, right, bottom] = [
      frame.column(x0),
      frame.row(y1),
      frame.column(x1),
      frame.row(y0),
    ];
    // A line that is flat on one axis keeps the present scale there.
    const side = (right - left) / 20 || frame.width / 2;
    const above = (bottom - top) / 20 || frame.height / 2;
    this.#enclose(left - side, top - above, right + side, bottom + above);
  }

  /** @param {number} steps */
  zoom(steps) {
    const { width, height } = this.frame();
    this.#magnify(width / 2, height / 2, 2 ** steps, 2 ** steps);
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    const frame = this.frame();
    this.#moveTo(frame.boxOf(right, down, frame.width + right, frame.height + down));
  }

  resize() {
    this.#paint();
    this.#events.moving();
  }

  remove() {
    this.#listening.abort();
    this.#shown?.picture.close();
    this.#canvas.remove();
  }
}
