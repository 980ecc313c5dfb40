// The Lines tab: the ends of the ranking, the chosen line and the lines that are like it.
import { getJson, routeUrl } from './api.js';
import { facts, find, html, onClick } from './dom.js';
import { Follower } from './follower.js';
import { number } from './format.js';
import { boundsOf, partsOf, showLine } from './overlay.js';
import { slider } from './slider.js';
import { bringIntoSight, currentPlot } from './stage.js';
import * as state from './state.js';
import { rankingScope } from './style.js';

/** @import { Box, Dataset, Feature, Scores } from './types.js' */

const card = find('chosen', HTMLElement);
const similarList = find('similar', HTMLElement);
const rankings = { outliers: find('outliers', HTMLElement), inliers: find('inliers', HTMLElement) };

const PAGE = 6; // lines in a list at first
const MORE = 18;
const SIMILAR = 6;

let listed = PAGE;
/** @type {string | null} */
let pointed = null;
/** The line last chosen by name. Unlike one from the picture or a link, it may be out of sight. */
let named = '';
/** @type {Box | null} */
let chosenBounds = null;

/**
 * @param {Dataset} dataset
 * @param {string} id
 * @param {AbortSignal} signal
 */
async function getLine(dataset, id, signal) {
  /** @type {Feature} */
  const line = await getJson(routeUrl(dataset, 'line', { ...rankingScope(), id }), signal);
  return { scores: line.properties, parts: partsOf(line.geometry, dataset.kind === 'geographic') };
}

const preview = new Follower(async (signal) => {
  const dataset = state.dataset();
  showLine('pointed', null);
  if (!dataset || pointed === null || pointed === state.get('line')) return;
  showLine('pointed', (await getLine(dataset, pointed, signal)).parts);
});

/** @param {string | null} id */
function pointAt(id) {
  if (id === pointed) return;
  pointed = id;
  preview.restart();
}

/** @param {string} id */
function chooseByName(id) {
  named = id;
  state.set({ line: id });
}

/**
 * @param {string} id
 * @param {number} score from 0 to 1
 */
function entry(id, score) {
  const button = html(
    'button',
    { type: 'button', title: id, value: id },
    html('bdi', {}, id),
    html('span', { class: 'quiet' }, score.toFixed(3)),
  );
  button.addEventListener('click', () => chooseByName(id));
  for (const type of ['pointermove', 'focus']) button.addEventListener(type, () => pointAt(id));
  for (const type of ['pointerleave', 'blur']) button.addEventListener(type, () => pointAt(null));
  return html('li', {}, button);
}

function markChosen() {
  for (const list of Object.values(rankings)) {
    for (const button of list.querySelectorAll('button')) {
      button.setAttribute('aria-current', `${button.value === state.get('line')}`);
    }
  }
}

const ranking = new Follower(async (signal) => {
  const dataset = state.dataset();
  if (!dataset) return;
  find('more-lines', HTMLElement).hidden = listed >= dataset.lines;
  for (const [order, list] of Object.entries(rankings)) {
    const params = { ...rankingScope(), order, limit: `${listed}` };
    /** @type {{lines: Scores[]}} */
    const { lines } = await getJson(routeUrl(dataset, 'ranking', params), signal);
    list.replaceChildren(...lines.map(({ id, outlierness }) => entry(id, outlierness)));
  }
  markChosen();
});

/**
 * @param {Scores} scores
 * @param {number} total
 */
function showCard({ id, rank, outlierness, neighbors, points }, total) {
  find('chosen-id', HTMLElement).textContent = id;
  find('chosen-facts', HTMLElement).replaceChildren(
    ...facts([
      ['Outlier', rank === null ? 'not ranked' : `${number(total - rank)} of ${number(total)}`],
      ['Neighbours', number(neighbors)],
      ['Score', outlierness.toFixed(3)],
      ['Points', number(points)],
    ]),
  );
  // Choosing a similar line removes the button that had the focus.
  if (similarList.contains(document.activeElement)) card.focus({ preventScroll: true });
  similarList.replaceChildren();
  card.hidden = false;
}

function clearChosen() {
  card.hidden = true;
  showLine('chosen', null);
}

const chosen = new Follower(async (signal) => {
  const dataset = state.dataset();
  const id = state.get('line');
  pointAt(null);
  markChosen();
  if (!dataset || !id) return clearChosen();
  const { scores, parts } = await getLine(dataset, id, signal).catch((error) => {
    if (!signal.aborted) clearChosen();
    throw error;
  });
  chosenBounds = boundsOf(parts);
  showLine('chosen', parts);
  if (id === named) bringIntoSight(parts.flat());
  named = '';
  // Under rank_bbox, the ranking may have fewer lines than the dataset.
  const counted = routeUrl(dataset, 'ranking', { ...rankingScope(), limit: '1' });
  showCard(scores, (await getJson(counted, signal)).total);
  const params = { ...rankingScope(), id, limit: `${SIMILAR}` };
  /** @type {{lines: {id: string, similarity: number}[]}} */
  const { lines } = await getJson(routeUrl(dataset, 'similar', params), signal);
  similarList.replaceChildren(...lines.map((line) => entry(line.id, line.similarity)));
  if (!lines.length) similarList.append(html('li', { class: 'quiet' }, 'No line comes near it.'));
  card.scrollIntoView({ block: 'nearest' });
});

export function startLines() {
  const inputs = () => [state.identity(), rankingScope()];
  state.watch(inputs, () => {
    listed = PAGE;
    for (const list of Object.values(rankings)) list.replaceChildren();
    ranking.restart();
  });
  state.watch(() => [inputs(), state.get('line')], chosen.restart);
  onClick('more-lines', () => {
    listed += MORE;
    ranking.restart();
  });
  onClick('chosen-fit', () => chosenBounds && currentPlot()?.fit(chosenBounds));
  onClick('chosen-clear', () => state.set({ line: '' }));
  find('find-line', HTMLFormElement).addEventListener('submit', (event) => {
    event.preventDefault();
    chooseByName(find('find-id', HTMLInputElement).value);
  });

  const marked = slider({
    label: 'Mark the top outliers',
    symbol: 'highlight',
    range: [0, 50, 1],
    text: (value) => (value ? `${value}` : 'off'),
    onInput: (value) => state.set({ highlight: `${value}` }),
  });
  find('find-line', HTMLElement).before(marked.element);
  state.bind('highlight', (value) => marked.show(Number(value)));
}
