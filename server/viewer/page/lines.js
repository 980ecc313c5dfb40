// The Lines tab: the two ends of the ranking that lights the picture.
import { attributesOf, valueText } from './attributes.js';
import { chooseByName } from './chosen.js';
import { find } from './dom.js';
import { plainEntry } from './entries.js';
import { startListing } from './listing.js';
import { anyLong, shortNames } from './names.js';
import { patch } from './patch.js';
import { slider } from './slider.js';
import * as state from './state.js';
import { listScope } from './style.js';

/** @import { Dataset, Scores } from './types.js' */

const rankings = find('rankings', HTMLElement);
const nothing = find('no-lines', HTMLElement);

const FIRST = 6;
const ORDERS = ['outliers', 'inliers'];

/** @type {Map<string, string[]>} */
const TITLES = new Map([
  ['outlierness', ['Top outliers', 'Most typical']],
  ['anomaly', ['Oddest', 'Least odd']],
]);

/**
 * @param {Dataset} dataset
 * @param {Scores} line
 */
function figureOf(dataset, { outlierness, anomaly, score }) {
  if (score === undefined) return anomaly?.toFixed(1) ?? outlierness?.toFixed(3) ?? '';
  const attribute = attributesOf(dataset).find(({ name }) => name === state.get('rank_by'));
  return valueText(score, attribute);
}

/** @type {import('./listing.js').Listing['fill']} */
async function fill(dataset, ask) {
  const titles = TITLES.get(state.get('rank_by')) ?? ['Highest', 'Lowest'];
  /** @type {{total: number, lines: Scores[]}[]} */
  const ends = await Promise.all(ORDERS.map((order) => ask('ranking', { order })));
  const names = shortNames(ends.flatMap(({ lines }) => lines.map(({ id }) => id)));
  ORDERS.forEach((order, index) => {
    const entries = ends[index].lines.map((line) => {
      return plainEntry(line.id, chooseByName, names.get(line.id), figureOf(dataset, line));
    });
    find(`${order}-title`, HTMLElement).textContent = titles[index];
    patch(find(order, HTMLElement), entries);
  });
  const { total } = ends[0];
  rankings.classList.toggle('wide', anyLong(names));
  rankings.hidden = !total;
  nothing.hidden = total > 0;
  nothing.textContent = state.get('q') ? 'No line matches the search.' : 'No line is left.';
  return total;
}

export function startLines() {
  const clear = () => ORDERS.forEach((order) => find(order, HTMLElement).replaceChildren());
  startListing({ tab: 'lines', first: FIRST, scope: listScope, fill, clear });

  const marked = slider({
    label: 'Mark the top outliers',
    symbol: 'highlight',
    range: [0, 50, 1],
    text: (value) => (value ? `${value}` : 'off'),
    onInput: (value) => state.set({ highlight: `${value}` }),
  });
  find('lines-panel', HTMLElement).append(marked.element);
  state.bind('highlight', (value) => {
    if (value === 'flagged') marked.show(0, value);
    else marked.show(Number(value));
  });
}
