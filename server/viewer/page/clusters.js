// The Clusters tab: how many, and the hue and light of each.
import { getJson, routeUrl } from './api.js';
import { choose, find, html } from './dom.js';
import { PER_CLUSTER } from './filters.js';
import { Follower } from './follower.js';
import { counted, wrap } from './format.js';
import { lightControls } from './light.js';
import { arrange } from './patch.js';
import { slider } from './slider.js';
import * as state from './state.js';
import { clusterScope, setShading } from './style.js';

/** @import { Cluster } from './types.js' */

const menu = find('clusters', HTMLSelectElement);
const grouping = find('group-by', HTMLSelectElement);
const list = find('cluster-list', HTMLElement);

const MOST = 16;

/** @type {Cluster[]} */
let clusters = [];
/** @type {Map<string, {element: HTMLElement, show: () => void}>} a row stays while its cluster does */
let rows = new Map();

/** @param {string} name */
function numbers(name) {
  return state.get(name).split(',').filter(Boolean).map(Number);
}

function hues() {
  const chosen = numbers('hues');
  return clusters.map(({ hue }, index) => wrap(chosen[index] ?? Number(hue.toFixed(1)), 360));
}

function visible() {
  const only = numbers('only');
  return only.length ? only : clusters.map(({ cluster }) => cluster);
}

/** @param {number} cluster */
function toggle(cluster) {
  const before = visible();
  const after = before.includes(cluster)
    ? before.filter((other) => other !== cluster)
    : [...before, cluster].sort((a, b) => a - b);
  state.set({ only: after.length === clusters.length ? '' : after.join() });
}

/**
 * @param {Cluster} entry
 * @param {number} index
 */
function makeRow({ cluster, name }, index) {
  const title = state.get('clusters') === 'group' && name ? name : `Cluster ${cluster}`;
  const parameter = `light.${cluster}`;
  const light = lightControls(parameter, title);
  const hue = slider({
    label: 'Hue',
    context: title,
    range: [0, 359, 1],
    text: (value) => `${Math.round(value)}°`,
    onInput: (value) => {
      const all = hues();
      all[index] = value;
      state.set({ hues: all.join() });
    },
  });
  hue.input.classList.add('hue');
  const shown = html('input', { type: 'checkbox' });
  shown.addEventListener('change', () => toggle(cluster));
  const label = `${title}: Reset light`;
  const reset = html(
    'button',
    { class: 'link', type: 'button', 'aria-label': label },
    'Reset light',
  );
  reset.addEventListener('click', () => setShading({ [parameter]: '' }));
  const size = html('span', { class: 'quiet' });
  const head = html(
    'div',
    { class: 'row' },
    html('label', { class: 'check' }, shown, html('bdi', { title }, title)),
    size,
    reset,
  );
  const row = html('li', {}, head, hue.element, light.sector, light.handle);

  const show = () => {
    size.textContent = counted(clusters[index].lines, 'line');
    hue.show(hues()[index]);
    row.style.setProperty('--accent', `lch(52 55 ${hues()[index]})`);
    shown.checked = visible().includes(cluster);
    shown.disabled = shown.checked && visible().length === 1;
    reset.hidden = !state.get(parameter);
    light.show();
  };
  return { element: row, show };
}

function showRows() {
  for (const { show } of rows.values()) show();
}

const loader = new Follower(async (signal) => {
  const dataset = state.dataset();
  if (!dataset || !state.get('clusters')) return;
  /** @type {{clusters: Cluster[]}} */
  const answer = await getJson(routeUrl(dataset, 'clusters', clusterScope()), signal);
  clusters = answer.clusters;
  rows = new Map(
    clusters.map((entry, index) => {
      const key = JSON.stringify([index, entry.cluster, entry.name]);
      return [key, rows.get(key) ?? makeRow(entry, index)];
    }),
  );
  arrange(
    list,
    [...rows.values()].map(({ element }) => element),
  );
  showRows();
});

export function startClusters() {
  const byGroup = new Option('By the group column', 'group');
  menu.append(new Option('None', ''), byGroup);
  for (let count = 2; count <= MOST; count++) menu.add(new Option(`${count}`));
  /**
   * @param {string} clusters
   * @param {string} attribute
   */
  const change = (clusters, attribute) =>
    state.set({ ...state.cleared(PER_CLUSTER), clusters, group_by: attribute });
  menu.addEventListener('change', () => change(menu.value, ''));
  grouping.addEventListener('change', () => change(grouping.value && 'group', grouping.value));
  const choice = () => [state.identity(), state.get('clusters'), state.get('group_by')];
  state.watch(
    () => [choice(), state.dataset()?.attributes],
    () => {
      const dataset = state.dataset();
      const names = dataset?.attributes.filter(({ type }) => type !== 'time') ?? [];
      byGroup.hidden = !dataset?.read_as.columns?.group;
      byGroup.text = state.get('group_by') ? 'One for each value' : 'By the group column';
      choose(menu, state.get('clusters'));
      grouping.replaceChildren(
        new Option('None', ''),
        ...names.map(({ name }) => new Option(name, name)),
      );
      choose(grouping, state.get('group_by'));
      find('grouping', HTMLElement).hidden = grouping.length < 2;
    },
  );
  state.watch(choice, () => {
    rows.clear();
    list.replaceChildren();
    loader.restart();
  });
  state.watch(() => [state.revision(), clusterScope()], loader.update);
  state.watch(state.entries, showRows);
}
