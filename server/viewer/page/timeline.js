// The time strip: how many lines there are at each time, and a window that is brushed or played.
import { getJson, routeUrl } from './api.js';
import { find, onClick } from './dom.js';
import { endSlide, selection, slideFilters } from './filters.js';
import { Follower } from './follower.js';
import { RangeFilter } from './range.js';
import * as state from './state.js';
import { idle } from './status.js';

/** @import { Histogram } from './types.js' */

const strip = find('timeline', HTMLElement);
const button = find('play', HTMLButtonElement);

const BINS = 80;
const FIRST_WINDOW = 1 / 10; // of all the time, where none is chosen
const STEPS_IN_WINDOW = 4;
const MOST_STEPS = 200;
const FRAME_MS = 200;

/** @type {{filter: RangeFilter, brush: import('./brush.js').Brush} | null} */
let shown = null;
/** @type {AbortController | null} */
let playing = null;

const histogram = new Follower(async (signal) => {
  const dataset = state.dataset();
  if (!dataset || !shown) return;
  const params = { ...selection(shown.filter.keys), of: 'time', bins: `${BINS}` };
  /** @type {Histogram} */
  const { bins = [] } = await getJson(routeUrl(dataset, 'histogram', params), signal);
  shown.brush.showBins(bins);
});

/** @param {AbortController | null} run */
function setPlaying(run) {
  playing?.abort();
  playing = run;
  button.classList.toggle('playing', run !== null);
  button.ariaLabel = button.title = run ? 'Pause' : 'Play';
}

function pause() {
  if (!playing) return;
  setPlaying(null);
  endSlide();
}

/** Each step waits for the last to be drawn, so a slow dataset plays slowly and skips nothing. */
async function play() {
  if (!shown) return;
  const { filter, brush } = shown;
  const [least, most] = brush.domain;
  const [low, high] = brush.ends;
  const width = high - low < most - least ? high - low : (most - least) * FIRST_WINDOW;
  const step = Math.max(width / STEPS_IN_WINDOW, (most - least) / MOST_STEPS);
  const run = new AbortController();
  setPlaying(run);
  let range = high < most ? filter.read() : brush.shifted([least, least + width], -step);
  for (let start = Math.max(range[0], least); ; start += step) {
    slideFilters(filter.changes(range));
    const wanted = `${filter.read()}`;
    await Promise.all([idle(), new Promise((resolve) => setTimeout(resolve, FRAME_MS))]);
    if (run.signal.aborted) return;
    // Back, or removing the filter, takes the window out of its hands.
    if (range[1] === Infinity || `${filter.read()}` !== wanted) return pause();
    range = brush.shifted([start, start + width], step);
  }
}

function hasTimes() {
  const [first, last] = state.dataset()?.time_range ?? [0, 0];
  return first < last;
}

function openDataset() {
  const dataset = state.dataset();
  const [first, last] = dataset?.time_range ?? [0, 0];
  pause();
  shown?.brush.element.remove();
  shown = null;
  strip.hidden = !hasTimes();
  if (!dataset || strip.hidden) return;
  const filter = RangeFilter.ofTime(dataset);
  shown = { filter, brush: filter.brush(() => setPlaying(null)) };
  shown.brush.showBins([{ from: first, to: last, lines: 0 }]);
  shown.brush.showRange(filter.read());
  strip.append(shown.brush.element);
  histogram.restart();
}

export function startTimeline() {
  state.watch(() => [state.identity(), hasTimes()], openDataset);
  state.watch(() => [state.revision(), selection(['from', 'to'])], histogram.update);
  state.watch(
    // An end such as now-5m moves by itself.
    () => [state.revision(), state.get('from'), state.get('to')],
    () => shown?.brush.showRange(shown.filter.read()),
  );
  onClick('play', () => (playing ? pause() : play()));
}
