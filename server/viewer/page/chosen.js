// The chosen line: its place in the picture, its card, and the lines that are like it.
import { ApiError, getJson, routeUrl } from './api.js';
import { attributeFacts, valueText } from './attributes.js';
import { facts, find, html, onClick } from './dom.js';
import { plainEntry } from './entries.js';
import {
  clearExplanation,
  explainAbsence,
  explaining,
  explainLine,
  showExplanation,
} from './explain.js';
import { Follower } from './follower.js';
import { counted, number } from './format.js';
import { boundsOf, findLine, getLine } from './geometry.js';
import { anyLong, shortNames } from './names.js';
import { showLine } from './overlay.js';
import { patch } from './patch.js';
import { bringIntoSight, currentPlot } from './stage.js';
import * as state from './state.js';
import { rankingScope, shownScope } from './style.js';
import { currentTab } from './tabs.js';

/** @import { Anomaly, Box, Dataset, LineFacts } from './types.js' */

const card = find('chosen', HTMLElement);
const absence = find('chosen-absent', HTMLElement);
const details = find('chosen-details', HTMLElement);
const oddness = find('chosen-odd', HTMLElement);
const similarList = find('similar', HTMLElement);

const SIMILAR = 6;
const GONE = 'This line is no longer in the data: its points have expired, or it was removed.';

/** The line last chosen by name. Unlike one from the picture or a link, it may be out of sight. */
let named = '';
/** The line whose card was last scrolled to. */
let revealed = '';
/** The line that was last found, and what was asked about it. */
let found = { id: '', scope: '' };
/** @type {Box | null} */
let bounds = null;

/** @param {string} id */
export function chooseByName(id) {
  named = id;
  state.set({ line: id, explain: '' });
}

/**
 * @param {Dataset} dataset
 * @param {LineFacts} line
 * @param {number} total
 * @returns {[string, string][]}
 */
function cardFacts(dataset, line, total) {
  const type = dataset.time_type ?? 'number';
  const zone = type === 'time' ? ' UTC' : '';
  /** @type {[string, string | false][]} */
  const rows = [
    [
      'Rank',
      line.rank === null ? 'not ranked' : `${number(total - line.rank)} of ${number(total)}`,
    ],
    [
      'Outlierness',
      line.outlierness !== null &&
        `${line.outlierness.toFixed(3)}, with ${counted(line.neighbors, 'neighbour')}`,
    ],
    ['Points', number(line.points)],
    ['Distance', dataset.kind === 'geographic' && `${number(line.length, 3)} km`],
  ];
  if (typeof line.start === 'number' && typeof line.end === 'number') {
    const unit = type === 'time' ? 'seconds' : undefined;
    rows.push(
      ['Start', valueText(line.start, { type }) + zone],
      ['End', valueText(line.end, { type }) + zone],
      ['Duration', valueText(line.end - line.start, { type: 'number', unit })],
    );
  }
  rows.push(['Group', line.group ?? false]);
  return rows.flatMap(([term, value]) => (value === false ? [] : [[term, value]]));
}

/**
 * @param {string} id
 * @param {string} absent why there is no such line, or ''
 */
function openCard(id, absent) {
  const title = find('chosen-id', HTMLElement);
  if (title.textContent !== id || absent || card.hidden) {
    // Choosing a similar line removes the button that had the focus.
    if (similarList.contains(document.activeElement)) card.focus({ preventScroll: true });
    oddness.hidden = true;
  }
  patch(title, [id]);
  absence.textContent = absent;
  absence.hidden = !absent;
  details.hidden = find('chosen-fit', HTMLElement).hidden = Boolean(absent);
  card.hidden = false;
}

/**
 * @param {Dataset} dataset
 * @param {LineFacts} line
 * @param {AbortSignal} signal
 */
async function fillCard(dataset, line, signal) {
  const { id } = line;
  /** @type {[{total: number}, {lines: {id: string, similarity: number}[]}]} */
  const [{ total }, { lines }] = await Promise.all([
    getJson(routeUrl(dataset, 'ranking', { ...rankingScope(), limit: '1' }), signal),
    getJson(routeUrl(dataset, 'similar', { ...shownScope(), id, limit: `${SIMILAR}` }), signal),
  ]);
  openCard(id, '');
  const rows = [...cardFacts(dataset, line, total), ...attributeFacts(dataset, line.attributes)];
  patch(find('chosen-facts', HTMLElement), facts(rows));
  const names = shortNames(lines.map((other) => other.id));
  similarList.classList.toggle('wide', anyLong(names));
  const entries = lines.map(({ id, similarity }) => {
    return plainEntry(id, chooseByName, names.get(id), similarity.toFixed(3));
  });
  if (!lines.length) entries.push(html('li', { class: 'quiet' }, 'No line comes near it.'));
  patch(similarList, entries);
}

/** @param {Anomaly} anomaly */
function showOddness({ anomaly, flagged, text }) {
  const score = `Anomaly score ${anomaly.toFixed(1)}${flagged ? ', flagged' : ''}.`;
  patch(find('chosen-sentence', HTMLElement), [html('b', {}, score), ' ', text]);
  oddness.hidden = false;
}

function clearChosen() {
  card.hidden = true;
  revealed = '';
  showLine('chosen', null);
  clearExplanation();
}

/**
 * @param {Dataset} dataset
 * @param {string} id
 * @param {AbortSignal} signal
 */
async function showChosen(dataset, id, signal) {
  const scope = rankingScope();
  const { about, parts } = await getLine(dataset, id, scope, signal);
  found = { id, scope: JSON.stringify(scope) };
  bounds = boundsOf(parts);
  showLine('chosen', parts);
  const byName = id === named;
  if (byName) bringIntoSight(parts.flat());
  named = '';
  if (!explaining()) clearExplanation();
  const inSight = currentTab() === 'lines';
  if (inSight) await fillCard(dataset, about, signal);
  else if (!explaining()) return;

  const { anomaly, ...judged } = /** @type {Anomaly & LineFacts} */ (
    scope.rank_by === 'anomaly'
      ? about
      : (await getLine(dataset, id, { ...scope, rank_by: 'anomaly' }, signal)).about
  );
  // A line outside the box that is ranked has no score.
  if (typeof anomaly !== 'number' || !judged.nearest) {
    oddness.hidden = true;
    clearExplanation();
  } else {
    showOddness({ ...judged, anomaly });
    if (explaining()) await showExplanation(dataset, { ...judged, anomaly }, parts, signal);
  }
  // The list that it was chosen from stays in sight.
  const part = byName ? find('chosen-id', HTMLElement) : card;
  if (inSight && revealed !== id) part.scrollIntoView({ block: 'nearest' });
  revealed = inSight ? id : '';
}

/**
 * It stays chosen, and comes back with the filter or the data that lets it.
 * @param {Dataset} dataset
 * @param {string} id
 * @param {string} refusal the daemon's words
 * @param {AbortSignal} signal
 */
async function showAbsent(dataset, id, refusal, signal) {
  const expected = found.id === id || dataset.live;
  const gone = expected && !(await findLine(dataset, id, signal));
  signal.throwIfAborted();
  clearChosen();
  const words = gone && found.id === id ? GONE : refusal;
  openCard(id, words);
  if (gone && currentTab() !== 'lines') explainAbsence(id, words);
}

const chosen = new Follower(async (signal) => {
  const dataset = state.dataset();
  const id = state.get('line');
  if (!dataset || !id) return clearChosen();
  try {
    await showChosen(dataset, id, signal);
  } catch (error) {
    if (error instanceof ApiError && error.status === 404) {
      return showAbsent(dataset, id, error.message, signal);
    }
    // A line that only lacks the newest data stays on show.
    const stands = found.id === id && found.scope === JSON.stringify(rankingScope());
    if (!signal.aborted && !stands) clearChosen();
    throw error;
  }
});

export function startChosen() {
  state.watch(state.identity, () => (found = { id: '', scope: '' }));
  state.watch(() => [state.identity(), state.get('line'), explaining()], chosen.restart);
  state.watch(() => [state.revision(), shownScope(), currentTab() === 'lines'], chosen.update);
  onClick('chosen-fit', () => bounds && currentPlot()?.fit(bounds));
  onClick('chosen-explain', () => explainLine(state.get('line')));
  onClick('chosen-clear', () => state.set({ line: '', explain: '' }));
}
