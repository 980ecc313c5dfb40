// How data units map onto the pixels of the plot, as the daemon maps them.
import { clamp } from './format.js';

/** @import { Box, Dataset } from './types.js' */
/** @typedef {{project: (y: number) => number, unproject: (y: number) => number}} Projection */

const RADIAN = Math.PI / 180;
export const MAX_LATITUDE = 85.0511287798066;

/** @type {Record<'linear' | 'log' | 'mercator', Projection>} */
const PROJECTIONS = {
  linear: { project: (y) => y, unproject: (y) => y },
  log: { project: Math.log10, unproject: (y) => 10 ** y },
  mercator: {
    project: (y) => Math.asinh(Math.tan(clamp(y, -89.999, 89.999) * RADIAN)) / RADIAN,
    unproject: (y) => Math.atan(Math.sinh(y * RADIAN)) / RADIAN,
  },
};

/** @param {Dataset} dataset */
export function projectionOf(dataset) {
  if (dataset.kind === 'geographic') return PROJECTIONS.mercator;
  return dataset.y_scale === 'log' ? PROJECTIONS.log : PROJECTIONS.linear;
}

/** A box in data units laid onto pixels, with y down. Longitudes here are never wrapped. */
export class Frame {
  /**
   * @param {Projection} projection
   * @param {Box} box
   * @param {number} width
   * @param {number} height
   */
  constructor(projection, box, width, height) {
    this.projection = projection;
    this.box = box;
    this.width = width;
    this.height = height;
    this.top = projection.project(box[3]);
    this.bottom = projection.project(box[1]);
  }

  /** @param {number} x */
  column(x) {
    return ((x - this.box[0]) / (this.box[2] - this.box[0])) * this.width;
  }

  /** @param {number} y */
  row(y) {
    return ((this.top - this.projection.project(y)) / (this.top - this.bottom)) * this.height;
  }

  /** @param {number} column */
  x(column) {
    return this.box[0] + (column / this.width) * (this.box[2] - this.box[0]);
  }

  /** @param {number} row */
  y(row) {
    return this.projection.unproject(this.top - (row / this.height) * (this.top - this.bottom));
  }

  /**
   * The data under a rectangle of pixels.
   * @param {number} left
   * @param {number} top
   * @param {number} right
   * @param {number} bottom
   * @returns {Box}
   */
  boxOf(left, top, right, bottom) {
    return [this.x(left), this.y(bottom), this.x(right), this.y(top)];
  }
}
