// The Anomalies tab: the oddest lines, each with its reason.
import { attributeFacts } from './attributes.js';
import { facts, find, html } from './dom.js';
import { entry } from './entries.js';
import { explainLine } from './explain.js';
import { counted, number } from './format.js';
import { startListing } from './listing.js';
import { shortNames } from './names.js';
import { patch } from './patch.js';
import * as state from './state.js';
import { anomalyScope } from './style.js';

/** @import { Anomaly, Dataset } from './types.js' */
/** @typedef {{total: number, flagged: number, threshold: number, lines: Anomaly[]}} Answer */

const list = find('anomalies', HTMLElement);
const verdict = find('verdict', HTMLElement);
const marked = find('mark-flagged', HTMLInputElement);

const FIRST = 12;

/**
 * @param {Dataset} dataset
 * @param {Anomaly} line
 * @param {string} name
 */
function row(dataset, { id, anomaly, flagged, reason, text, attributes }, name) {
  const item = entry(
    id,
    explainLine,
    html('bdi', {}, name),
    html('span', { class: 'reason' }, reason),
    html('span', { class: 'score' }, anomaly.toFixed(1)),
    html('span', { class: 'sentence' }, text),
  );
  item.classList.toggle('flagged', flagged);
  item.append(html('dl', {}, ...facts(attributeFacts(dataset, attributes))));
  return item;
}

/** @param {Anomaly} line */
function isJudged({ reason }) {
  return reason !== 'unjudged';
}

/** @param {Answer} answer */
function verdictOf({ total, flagged, lines }) {
  if (!total) return state.get('q') ? 'No line matches the search' : 'No line is left';
  if (!isJudged(lines[0])) return 'No line has enough data to judge';
  if (!flagged) return 'Nothing is flagged';
  const all = counted(total, 'line');
  return `${number(flagged)} of ${all} ${flagged === 1 ? 'is' : 'are'} flagged`;
}

/** @type {import('./listing.js').Listing['fill']} */
async function fill(dataset, ask) {
  /** @type {Answer} */
  const answer = await ask('anomalies');
  const names = shortNames(answer.lines.map(({ id }) => id));
  const rows = answer.lines.map((line) => row(dataset, line, names.get(line.id) ?? line.id));
  if (answer.flagged < rows.length && isJudged(answer.lines[0])) {
    const words = answer.flagged
      ? `The rest score under ${answer.threshold}, and are not flagged.`
      : `Of ${counted(answer.total, 'line')}, none scores ${answer.threshold} or more. These come closest.`;
    rows.splice(answer.flagged, 0, html('li', { class: 'quiet divider' }, words));
  }
  patch(verdict, [verdictOf(answer)]);
  patch(list, rows);
  return answer.total;
}

export function startAnomalies() {
  const clear = () => {
    verdict.textContent = '';
    list.replaceChildren();
  };
  startListing({ tab: 'anomalies', first: FIRST, scope: anomalyScope, fill, clear });
  marked.addEventListener('change', () =>
    state.set({ highlight: marked.checked ? 'flagged' : '' }),
  );
  state.bind('highlight', (value) => (marked.checked = value === 'flagged'));
}
