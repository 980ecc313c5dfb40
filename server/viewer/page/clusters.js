// The Clusters tab: how many, and the hue and light of each.
import { getJson, routeUrl } from './api.js';
import { choose, find, html } from './dom.js';
import { Follower } from './follower.js';
import { counted, wrap } from './format.js';
import { lightControls } from './light.js';
import { slider } from './slider.js';
import * as state from './state.js';
import { cleared, setShading } from './style.js';

/** @import { Cluster } from './types.js' */

const menu = find('clusters', HTMLSelectElement);
const list = find('cluster-list', HTMLElement);

const MOST = 16;
const PER_CLUSTER = /^(hues|only|light\.\d+)$/;

/** @type {Cluster[]} */
let clusters = [];
/** @type {(() => void)[]} each brings a row up to date */
let rows = [];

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
function addRow({ cluster, lines, name }, index) {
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
  const head = html(
    'div',
    { class: 'row' },
    html('label', { class: 'check' }, shown, html('bdi', { title }, title)),
    html('span', { class: 'quiet' }, counted(lines, 'line')),
    reset,
  );
  const row = list.appendChild(html('li', {}, head, hue.element, light.sector, light.handle));

  return () => {
    hue.show(hues()[index]);
    row.style.setProperty('--accent', `lch(52 55 ${hues()[index]})`);
    shown.checked = visible().includes(cluster);
    shown.disabled = shown.checked && visible().length === 1;
    reset.hidden = !state.get(parameter);
    light.show();
  };
}

function showRows() {
  for (const show of rows) show();
}

const loader = new Follower(async (signal) => {
  const dataset = state.dataset();
  const count = state.get('clusters');
  rows = [];
  list.replaceChildren();
  if (!dataset || !count) return;
  /** @type {{clusters: Cluster[]}} */
  const answer = await getJson(routeUrl(dataset, 'clusters', { clusters: count }), signal);
  clusters = answer.clusters;
  rows = clusters.map(addRow);
  showRows();
});

export function startClusters() {
  const byGroup = new Option('By the group column', 'group');
  menu.append(new Option('None', ''), byGroup);
  for (let count = 2; count <= MOST; count++) menu.add(new Option(`${count}`));
  menu.addEventListener('change', () =>
    state.set({ ...cleared(PER_CLUSTER), clusters: menu.value }),
  );
  state.watch(
    () => [state.identity(), state.get('clusters')],
    () => {
      byGroup.hidden = !state.dataset()?.read_as.columns?.group;
      choose(menu, state.get('clusters'));
      loader.restart();
    },
  );
  state.watch(state.entries, showRows);
}
