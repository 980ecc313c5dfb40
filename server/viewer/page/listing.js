// A list of lines that follows the picture and the search, while its tab is open.
import { getJson, routeUrl } from './api.js';
import { find, onClick } from './dom.js';
import { Follower } from './follower.js';
import * as state from './state.js';
import { currentTab } from './tabs.js';

/** @import { Dataset, Params } from './types.js' */

const MORE = 18;

/**
 * @typedef {<T>(route: string, params?: Params) => Promise<T>} Ask asks for the page on show
 *
 * @typedef {object} Listing
 * @property {string} tab whose panel holds the list, and the button `more-TAB`
 * @property {number} first how many lines it has at first
 * @property {() => Params} scope
 * @property {(dataset: Dataset, ask: Ask) => Promise<number>} fill gives how many lines there are
 * @property {() => void} clear
 */

/** @param {Listing} listing */
export function startListing({ tab, first, scope, fill, clear }) {
  const panel = find(`${tab}-panel`, HTMLElement);
  const more = find(`more-${tab}`, HTMLElement);
  let limit = first;
  /** What the list on show answers. */
  let listed = '';
  const inputs = () => currentTab() === tab && [state.revision(), scope()];
  const empty = () => {
    listed = '';
    more.hidden = true;
    clear();
  };

  const follower = new Follower(async (signal) => {
    const dataset = state.dataset();
    if (!dataset || !inputs()) return;
    const page = { ...scope(), limit: `${limit}` };
    /** @type {Ask} */
    const ask = (route, params) =>
      getJson(routeUrl(dataset, route, { ...page, ...params }), signal);
    // A list that only lacks the newest data is neither dimmed meanwhile, nor lost to a failure.
    const stands = listed === JSON.stringify(page);
    panel.classList.toggle('behind', !stands);
    try {
      more.hidden = limit >= (await fill(dataset, ask));
      listed = JSON.stringify(page);
    } catch (error) {
      if (!signal.aborted && !stands) empty();
      throw error;
    } finally {
      panel.classList.toggle('behind', signal.aborted && !stands);
    }
  });

  state.watch(state.identity, () => {
    empty();
    follower.restart();
  });
  state.watch(scope, () => (limit = first));
  state.watch(inputs, follower.update);
  onClick(more.id, () => {
    limit += MORE;
    follower.restart();
  });
}
