// The controls of a light, for the whole picture or for a cluster, and the Light tab.
import { dial } from './dial.js';
import { find } from './dom.js';
import { slider } from './slider.js';
import * as state from './state.js';
import { setShading } from './style.js';

/** @import { Light } from './dial.js' */

/** Where the handle waits until it is first moved. */
const RESTING = { azimuth: 315, elevation: 60, spread: 0 };

/**
 * @param {string} text as the API spells a light
 * @returns {Light | null} null where the light follows the lines
 */
function parseLight(text) {
  const [azimuth, elevation, spread = 0] = text.split(',').map(Number);
  return Number.isFinite(azimuth + elevation + spread) ? { azimuth, elevation, spread } : null;
}

/** @param {Light} light */
function lightText({ azimuth, elevation, spread }) {
  return (spread ? [azimuth, elevation, spread] : [azimuth, elevation]).join();
}

/**
 * A handle and the slider of its sector. Call `show` when the state has changed.
 * @param {string} name the parameter
 * @param {string} owner what it lights, in words
 */
export function lightControls(name, owner) {
  const current = () => parseLight(state.get(name) || state.get('light'));
  /** @param {Light} light */
  const place = (light) => setShading({ [name]: lightText(light) });
  const handle = dial(`${owner}: Light`, place);
  const sector = slider({
    label: 'Sector',
    context: owner,
    range: [0, 180, 5],
    text: (value) => (value ? `±${value}°` : 'fixed'),
    onInput: (spread) => place({ ...(current() ?? RESTING), spread }),
  });

  /** @returns the light in words */
  function show() {
    const light = current();
    const words = light ? `From ${light.azimuth}°, ${light.elevation}° high` : 'Follows each line';
    handle.show(light ?? RESTING, words, Boolean(light));
    sector.show(light?.spread ?? 0, light ? undefined : '–');
    return words;
  }
  return { handle: handle.element, sector: sector.element, show };
}

export function startLight() {
  const mode = find('light-mode', HTMLSelectElement);
  const words = find('light-words', HTMLElement);
  const controls = lightControls('light', 'Picture');
  find('light-handle', HTMLElement).prepend(controls.handle);
  words.after(controls.sector);
  mode.addEventListener('change', () => {
    setShading({ light: mode.value === 'manual' ? lightText(RESTING) : mode.value });
  });
  state.bind('light', (value) => {
    mode.value = parseLight(value) ? 'manual' : value;
    words.textContent = controls.show();
  });

  const smooth = slider({
    label: 'Calm the speckle',
    symbol: 'smooth',
    range: [0, 16, 1],
    text: (value) => (value ? `${value} px` : 'off'),
    onInput: (value) => setShading({ smooth: `${value}` }),
  });
  find('light-panel', HTMLElement).append(smooth.element);
  state.bind('smooth', (value) => smooth.show(Number(value)));
}
