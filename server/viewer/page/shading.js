// The paper's four sliders, the score that they follow, and the switch between the lit picture and its baselines.
import { currentAttributes } from './attributes.js';
import { choose, find, html, onClick } from './dom.js';
import { number } from './format.js';
import { slider } from './slider.js';
import * as state from './state.js';
import { resetStyle, setShading } from './style.js';

/** @import { SliderOptions } from './slider.js' */

const section = find('shading', HTMLElement);
const compare = find('compare', HTMLElement);

/** @type {Record<string, Omit<SliderOptions, 'onInput'>>} */
const SLIDERS = {
  mu: {
    label: 'Outlier focus',
    symbol: 'μ',
    range: [0, 1, 0.01],
    ends: ['typical on top', 'outliers'],
    text: (value) => value.toFixed(2),
  },
  sigma: {
    label: 'Lines that stand out',
    symbol: 'σ',
    range: [0, 1, 0.01],
    ends: ['none', 'all'],
    text: (value) => `${number(value * 100, 3)}%`,
  },
  eta: {
    label: 'Relief',
    symbol: 'η',
    range: [0.1, 10, 0.1],
    ends: ['flat', 'steep'],
    text: (value) => value.toFixed(1),
  },
};

/** The strength of the shading. It runs against phi, so that further right is stronger. */
const strength = slider({
  label: 'Shading',
  symbol: 'φ',
  range: [0, 50, 1],
  ends: ['true colours', 'strong'],
  text: (value) => number(-value, 3),
  onInput: (value) => setShading({ phi: `${-value}` }),
});
const auto = html('input', { type: 'checkbox', 'aria-label': 'Automatic shading' });

/**
 * Shows what phi=auto came to.
 * @param {number} phi
 */
export function showAutomaticPhi(phi) {
  if (state.get('phi') === 'auto') strength.show(-phi);
}

function addStrength() {
  const title = 'The strongest shading that keeps the colours readable';
  strength.head.append(html('label', { class: 'check', title }, auto, 'auto'));
  section.append(strength.element);
  auto.addEventListener('change', () => {
    setShading({ phi: auto.checked ? 'auto' : `${-strength.input.valueAsNumber}` });
  });
  state.bind('phi', (phi) => {
    auto.checked = phi === 'auto';
    if (auto.checked) strength.show(strength.input.valueAsNumber, '…');
    else strength.show(-phi);
  });
}

function addScores() {
  const menu = find('rank-by', HTMLSelectElement);
  const scores = [new Option('Outlierness', 'outlierness'), new Option('Anomaly', 'anomaly')];
  menu.addEventListener('change', () => state.set({ rank_by: menu.value }));
  state.watch(
    () => [currentAttributes(), state.get('rank_by')],
    () => {
      // The API takes these two names for its own scores.
      const numbers = currentAttributes()
        .filter(({ name, type }) => type === 'number' && !/^(outlierness|anomaly)$/i.test(name))
        .map(({ name }) => new Option(name, name));
      menu.replaceChildren(...scores, html('optgroup', { label: 'Attributes' }, ...numbers));
      choose(menu, state.get('rank_by'));
    },
  );
}

export function startShading() {
  for (const [name, options] of Object.entries(SLIDERS)) {
    const control = slider({ ...options, onInput: (value) => setShading({ [name]: `${value}` }) });
    section.append(control.element);
    state.bind(name, (value) => control.show(Number(value)));
  }
  addStrength();
  addScores();
  onClick('reset', resetStyle);

  for (const input of compare.querySelectorAll('input')) {
    input.addEventListener('change', () => state.set({ compare: input.value }));
    state.bind('compare', (value) => (input.checked = input.value === value));
  }
  state.bind('compare', (value) => section.classList.toggle('idle', value !== 'lit'));
}
