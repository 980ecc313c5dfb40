// The axes and grid lines around and behind the plot.
import { find, svg } from './dom.js';
import { degrees, number, stepped, time } from './format.js';
import { MAX_LATITUDE } from './frame.js';
import { degreeTicks, linearTicks, logTicks, timeTicks } from './ticks.js';

/** @import { Frame } from './frame.js' */
/** @import { Dataset } from './types.js' */

const axes = find('axes', SVGSVGElement);
const plot = find('plot', HTMLElement);

// In pixels.
const X_SPACING = 85;
const Y_SPACING = 50;
const LETTER_WIDTH = 7;
const LABEL_GAP = 7;

/**
 * The name that the file gave to an axis, or ''.
 * @param {Dataset} dataset
 * @param {'x' | 'y'} axis
 */
function axisTitle(dataset, axis) {
  const name = dataset.read_as.columns?.[axis];
  return typeof name === 'string' && dataset.kind !== 'geographic' ? name : '';
}

/**
 * @param {Dataset} dataset
 * @param {Frame} frame
 */
function xAxis(dataset, frame) {
  const geographic = dataset.kind === 'geographic';
  const ticker = geographic
    ? degreeTicks('EW')
    : dataset.x_type === 'time'
      ? timeTicks
      : linearTicks;
  const ticks = ticker(frame.box[0], frame.box[2], Math.max(frame.width / X_SPACING, 4.5));
  let free = -plot.offsetLeft;
  return ticks.flatMap(({ value, label }) => {
    const x = Math.round(frame.column(value)) + 0.5;
    const line = svg('line', { x1: x, x2: x, y1: 0, y2: frame.height + 4 });
    const half = (label.length * LETTER_WIDTH) / 2;
    if (x - half < free || plot.offsetLeft + x + half > axes.clientWidth) return [line];
    free = x + half + LABEL_GAP;
    return [line, svg('text', { class: 'x', x, y: frame.height + 18 }, label)];
  });
}

/**
 * @param {Dataset} dataset
 * @param {Frame} frame
 */
function yAxis(dataset, frame) {
  const geographic = dataset.kind === 'geographic';
  const ticker = geographic
    ? degreeTicks('NS')
    : dataset.y_scale === 'log'
      ? logTicks
      : linearTicks;
  const room = plot.offsetLeft - LABEL_GAP - 2;
  return ticker(frame.box[1], frame.box[3], Math.max(frame.height / Y_SPACING, 4.5))
    .filter(({ value }) => !geographic || Math.abs(value) <= MAX_LATITUDE)
    .flatMap(({ value, label }) => {
      const y = Math.round(frame.row(value)) + 0.5;
      const text = svg('text', { class: 'y', x: -LABEL_GAP, y }, label);
      if (label.length * LETTER_WIDTH > room)
        text.style.fontSize = `${(1.6 * room) / label.length}px`;
      return [svg('line', { x1: -4, x2: frame.width, y1: y, y2: y }), text];
    });
}

/**
 * @param {Dataset} dataset
 * @param {Frame} frame
 */
export function drawAxes(dataset, frame) {
  const xName = axisTitle(dataset, 'x');
  const xTitle = dataset.x_type === 'time' ? `${xName || 'time'} (UTC)` : xName;
  const yTitle = `${axisTitle(dataset, 'y')}${dataset.y_scale === 'log' ? ' (log scale)' : ''}`;
  const group = svg(
    'g',
    { transform: `translate(${plot.offsetLeft} ${plot.offsetTop})` },
    ...xAxis(dataset, frame),
    ...yAxis(dataset, frame),
    svg('text', { class: 'title x', x: frame.width / 2, y: frame.height + 36 }, xTitle),
    svg('text', { class: 'title', x: 0, y: -10 }, yTitle),
  );
  axes.replaceChildren(group);
}

/**
 * A position's x and y, to the precision of the steps given.
 * @param {Dataset} dataset
 * @param {[number, number]} position
 * @param {[number, number]} steps
 */
export function positionTexts(dataset, [x, y], [across, up]) {
  if (dataset.kind === 'geographic') return [degrees(x, across, 'EW'), degrees(y, up, 'NS')];
  return [
    dataset.x_type === 'time' ? time(x, across) : stepped(x, across),
    dataset.y_scale === 'log' ? number(y, 3) : stepped(y, up),
  ];
}
