// The picture: a map or a chart, kept up with the state, and what the user does on it.
import { getJson, routeUrl } from './api.js';
import { drawAxes, positionTexts } from './axes.js';
import { ChartPlot } from './chart.js';
import { find, onClick } from './dom.js';
import { Follower } from './follower.js';
import { wrap } from './format.js';
import { pointIn } from './gestures.js';
import { updateLegend } from './legend.js';
import { MapPlot } from './map.js';
import { moveOverlay } from './overlay.js';
import * as state from './state.js';
import { recall, remember } from './storage.js';
import { currentStyle } from './style.js';

/** @import { Dataset, Plot } from './types.js' */

const stage = find('stage', HTMLElement);
const area = find('plot', HTMLElement);
const surfaces = find('surfaces', HTMLElement);
const position = find('position', HTMLElement);
const basemap = find('basemap', HTMLInputElement);

// In pixels.
const PICK_RADIUS = 8;
const KEY_STEP = 80;
const FINE_KEY_STEP = 4;

/** @type {{dataset: Dataset, plot: Plot} | null} */
let shown = null;
let clicked = { x: 0, y: 0 };

export function currentPlot() {
  return shown?.plot;
}

/**
 * Pans to a line of which no point is in sight.
 * @param {number[][]} points
 */
export function bringIntoSight(points) {
  if (!shown) return;
  const frame = shown.plot.frame();
  const middle = frame.x(frame.width / 2);
  const wraps = shown.dataset.kind === 'geographic';
  const offsets = points.map(([x, y]) => {
    const nearest = wraps ? middle + wrap(x - middle + 180, 360) - 180 : x;
    return [frame.column(nearest) - frame.width / 2, frame.row(y) - frame.height / 2];
  });
  if (offsets.some(([x, y]) => Math.abs(x) < frame.width / 2 && Math.abs(y) < frame.height / 2))
    return;
  const [right, down] = offsets[offsets.length >> 1];
  shown.plot.pan(right, down);
}

const picture = new Follower(async (signal) => {
  if (!shown) return;
  const { dataset, plot } = shown;
  const style = currentStyle();
  const measured = { ...style, ...plot.scope(style) };
  await plot.draw(style, signal);
  signal.throwIfAborted();
  stage.classList.remove('blank');
  updateLegend(dataset, measured);
});

const pick = new Follower(async (signal) => {
  if (!shown) return;
  const style = currentStyle();
  const point = { x: `${clicked.x}`, y: `${clicked.y}`, radius: `${PICK_RADIUS}`, limit: '1' };
  const params = { ...style, ...shown.plot.scope(style), ...point };
  /** @type {{top: string | null, lines: string[]}} */
  const { top, lines } = await getJson(routeUrl(shown.dataset, 'pick', params), signal);
  const line = top ?? lines[0];
  state.set({ line: line ?? '', explain: '', ...(line !== undefined && { tab: 'lines' }) });
});

/**
 * @param {number} column
 * @param {number} row
 */
function pickAt(column, row) {
  if (!shown) return;
  const frame = shown.plot.frame();
  const x = frame.x(column);
  const wraps = shown.dataset.kind === 'geographic';
  clicked = { x: wraps ? wrap(x + 180, 360) - 180 : x, y: frame.y(row) };
  pick.restart();
}

function drawSurround() {
  if (!shown) return;
  const frame = shown.plot.frame();
  drawAxes(shown.dataset, frame);
  moveOverlay(frame, shown.dataset.kind === 'geographic');
}

function showBasemap() {
  if (shown?.plot instanceof MapPlot) shown.plot.showBasemap(basemap.checked);
}

function openDataset() {
  const dataset = state.dataset();
  shown?.plot.remove();
  shown = null;
  stage.dataset.kind = dataset?.kind ?? 'none';
  stage.classList.add('blank');
  updateLegend(null, {});
  if (dataset) {
    const plot = new (dataset.kind === 'geographic' ? MapPlot : ChartPlot)(surfaces, dataset, {
      moving: drawSurround,
      moved: (at) => state.set({ at }),
      clicked: pickAt,
    });
    shown = { dataset, plot };
    plot.goTo(state.get('at'));
    showBasemap();
  }
  picture.restart();
}

function followDataset() {
  const dataset = state.dataset();
  if (!shown || !dataset) return;
  shown.dataset = dataset;
  shown.plot.follow(dataset);
  picture.update();
}

/** The data may have moved since the plot last went home, though the address has not. */
function goHome() {
  if (state.get('at')) state.set({ at: '' });
  else shown?.plot.goTo('');
  state.notify();
}

/** @param {KeyboardEvent} event */
function pressKey(event) {
  if (!shown || event.ctrlKey || event.metaKey || event.altKey) return;
  const { plot } = shown;
  const step = event.shiftKey ? FINE_KEY_STEP : KEY_STEP;
  /** @type {Record<string, (() => void) | undefined>} */
  const actions = {
    ArrowLeft: () => plot.pan(-step, 0),
    ArrowRight: () => plot.pan(step, 0),
    ArrowUp: () => plot.pan(0, -step),
    ArrowDown: () => plot.pan(0, step),
    '+': () => plot.zoom(1),
    '=': () => plot.zoom(1),
    '-': () => plot.zoom(-1),
    0: goHome,
    Enter: () => pickAt(area.clientWidth / 2, area.clientHeight / 2),
    Escape: () => state.set({ line: '', explain: '' }),
  };
  const action = actions[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

/** @param {PointerEvent} event */
function showPosition(event) {
  if (!shown) return;
  const frame = shown.plot.frame();
  const { x: column, y: row } = pointIn(area, event);
  const [x, y] = [frame.x(column), frame.y(row)];
  const [across, up] = [frame.x(column + 1) - x, y - frame.y(row + 1)];
  position.textContent = positionTexts(shown.dataset, [x, y], [across, up]).join(', ');
}

export function startStage() {
  state.watch(state.identity, openDataset);
  state.watch(state.revision, followDataset);
  state.bind('at', (place) => shown?.plot.goTo(place));
  // A map asks for its own tiles as it moves, so there only the zoom is part of the scope.
  state.watch(() => [currentStyle(), shown?.plot.scope(currentStyle())], picture.update);
  new ResizeObserver(() => {
    shown?.plot.resize();
    drawSurround();
    state.notify();
  }).observe(area);

  area.addEventListener('keydown', pressKey);
  area.addEventListener('pointermove', showPosition);
  area.addEventListener('pointerleave', () => position.replaceChildren());
  onClick('zoom-in', () => shown?.plot.zoom(1));
  onClick('zoom-out', () => shown?.plot.zoom(-1));
  onClick('zoom-home', goHome);

  // It is not part of the address: a link must not make its reader's browser call another host.
  basemap.checked = recall('basemap') === 'on';
  basemap.addEventListener('change', () => {
    remember('basemap', basemap.checked ? 'on' : '');
    showBasemap();
  });
}
