// The Colour tab: how density becomes colour.
import { apiUrl, getJson } from './api.js';
import { choose, find, gradient } from './dom.js';
import { Follower } from './follower.js';
import { slider } from './slider.js';
import * as state from './state.js';

const colormap = find('colormap', HTMLSelectElement);
const reversed = find('reversed', HTMLInputElement);
const preview = find('colormap-preview', HTMLElement);
const clustered = find('colormap-note', HTMLElement);
const weight = find('weight', HTMLSelectElement);

const REVERSED = /_r$/i;

/** @type {Map<string, string[]>} */
const stops = new Map();

function showColormap() {
  const value = state.get('colormap');
  const name = value.replace(REVERSED, '').toLowerCase();
  choose(colormap, name);
  reversed.checked = REVERSED.test(value);
  const colours = [...(stops.get(name) ?? name.split(',').map((hex) => `#${hex}`))];
  preview.style.background = gradient(reversed.checked ? colours.reverse() : colours);
  clustered.hidden = !state.get('clusters');
  colormap.disabled = !clustered.hidden;
  reversed.disabled = !clustered.hidden || !stops.has(name);
  preview.hidden = !clustered.hidden;
}

const colormaps = new Follower(async (signal) => {
  if (stops.size || !state.dataset()) return;
  /** @type {{colormaps: {name: string, stops: string[]}[]}} */
  const answer = await getJson(apiUrl('colormaps'), signal);
  for (const entry of answer.colormaps) {
    if (!REVERSED.test(entry.name)) stops.set(entry.name, entry.stops);
  }
  colormap.replaceChildren(...[...stops.keys()].map((name) => new Option(name)));
  showColormap();
});

/**
 * Whether a colormap runs from dark to light, which suits a white page only in reverse.
 * @param {string[]} colours
 */
function startsDark(colours) {
  const [first, last] = [colours[0], colours[colours.length - 1]].map((hex) => {
    return [1, 3, 5].reduce((sum, at) => sum + parseInt(hex.slice(at, at + 2), 16), 0);
  });
  return first < last;
}

export function startColour() {
  /** @param {boolean} reverse */
  const setColormap = (reverse) => state.set({ colormap: colormap.value + (reverse ? '_r' : '') });
  colormap.addEventListener('change', () => {
    const colours = stops.get(colormap.value);
    setColormap(colours ? startsDark(colours) : false);
  });
  reversed.addEventListener('change', () => setColormap(reversed.checked));
  state.watch(() => [state.get('colormap'), state.get('clusters')], showColormap);

  for (const menu of [find('scale', HTMLSelectElement), weight]) {
    menu.addEventListener('change', () => state.set({ [menu.id]: menu.value }));
    state.bind(menu.id, (value) => choose(menu, value));
  }
  state.watch(state.identity, () => {
    colormaps.update();
    const byColumn = [...weight.options].find(({ value }) => value === 'column');
    if (byColumn) byColumn.hidden = state.dataset()?.kind !== 'series';
  });

  const kernel = slider({
    label: 'Line width',
    symbol: 'kernel',
    range: [1, 15, 2],
    text: (value) => `${value} px`,
    onInput: (value) => state.set({ kernel: `${value}` }),
  });
  find('colour-panel', HTMLElement).append(kernel.element);
  state.bind('kernel', (value) => kernel.show(Number(value)));
}
