// The search over the lists. It narrows them, and leaves the picture as it is.
import { getJson, routeUrl } from './api.js';
import { chooseByName } from './chosen.js';
import { find } from './dom.js';
import { explainLine } from './explain.js';
import { Follower } from './follower.js';
import * as state from './state.js';
import { anomalyScope, listScope } from './style.js';
import { currentTab } from './tabs.js';

const form = find('search', HTMLFormElement);
const field = find('search-text', HTMLInputElement);

const CANDIDATES = 1000;

/** Chooses the line of exactly that id, or else the first that is listed. */
const choose = new Follower(async (signal) => {
  const dataset = state.dataset();
  const text = state.get('q');
  if (!dataset || !text) return;
  const odd = currentTab() === 'anomalies';
  const params = { ...(odd ? anomalyScope() : listScope()), limit: `${CANDIDATES}` };
  /** @type {{lines: {id: string}[]}} */
  const { lines } = await getJson(routeUrl(dataset, odd ? 'anomalies' : 'ranking', params), signal);
  const line = lines.find(({ id }) => id === text) ?? lines[0];
  if (line) (odd ? explainLine : chooseByName)(line.id);
});

export function startSearch() {
  field.addEventListener('input', () => state.set({ q: field.value }));
  state.bind('q', (text) => field.value === text || (field.value = text));
  state.watch(currentTab, () => (form.hidden = !['anomalies', 'lines'].includes(currentTab())));
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    choose.restart();
  });
}
