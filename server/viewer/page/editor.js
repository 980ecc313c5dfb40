// The panel in which filters are made: the attributes, and the controls for the one that is open.
import { ApiError, getJson, routeUrl } from './api.js';
import { attributesOf, currentAttributes } from './attributes.js';
import { find, html } from './dom.js';
import { activeFilters, changeFilters, selection } from './filters.js';
import { Follower } from './follower.js';
import { patch } from './patch.js';
import { picker } from './picker.js';
import { RangeFilter } from './range.js';
import * as state from './state.js';
import { allOf, contains } from './where.js';

/** @import { Attribute, Dataset, Histogram, Params } from './types.js' */

/**
 * @typedef {object} Subject
 * @property {string} label
 * @property {string} mark tells it from any that has other controls
 * @property {string[]} keys its filters in the state
 * @property {() => Controls} build
 *
 * @typedef {object} Controls
 * @property {HTMLElement[]} elements
 * @property {() => void} show brings them up to the state
 * @property {(signal: AbortSignal) => Promise<void>} [count] fetches their histogram
 */

const panel = find('editor', HTMLElement);
const menu = find('subjects', HTMLElement);
const body = find('editor-body', HTMLElement);
const form = find('where-form', HTMLFormElement);
const expression = find('where', HTMLInputElement);
const refusal = find('where-problem', HTMLElement);

const BINS = 40;
const FEW_VALUES = 12;
const MOST_VALUES = 1000;

/** @type {Subject[]} */
let subjects = [];
/** @type {{subject: Subject, controls: Controls} | null} */
let open = null;

const counts = new Follower(async (signal) => open?.controls.count?.(signal));

/**
 * @param {Dataset} dataset
 * @param {Params} params
 * @param {AbortSignal} signal
 * @returns {Promise<Histogram>}
 */
function getHistogram(dataset, params, signal) {
  const sizes = { bins: `${BINS}`, limit: `${MOST_VALUES}` };
  return getJson(routeUrl(dataset, 'histogram', { ...params, ...sizes }), signal);
}

/**
 * Text is picked and times have a range. A number has a range, and is picked where it has few values.
 * @param {Attribute} attribute
 * @returns {Subject}
 */
function attributeSubject(attribute) {
  const { name, type } = attribute;
  const range = new RangeFilter(attribute);
  const keys = [`is.${name}`, ...range.keys];
  const build = () => {
    const [values, brush, fields] = [
      picker(attribute, counts.update),
      range.brush(),
      range.fields(),
    ];
    values.element.hidden = brush.element.hidden = true;
    /** @param {AbortSignal} signal */
    async function count(signal) {
      const dataset = state.dataset();
      if (!dataset) return;
      /** @type {Params} */
      const params = { ...selection(keys), of: name };
      let histogram = await getHistogram(dataset, params, signal);
      if (values.search.value && (histogram.distinct ?? 0) > MOST_VALUES) {
        const like = contains(name, values.search.value);
        params.where = allOf([params.where && `(${params.where})`, like]);
        histogram = await getHistogram(dataset, params, signal);
      }
      const all = histogram.values?.map(({ value }) => value);
      const few = all && (type === 'text' || all.length <= FEW_VALUES);
      // Whole numbers may be codes, which are picked, or counts, which have a range.
      values.element.hidden = !few && !all?.every(Number.isInteger);
      brush.element.hidden = Boolean(few);
      values.showCounts(histogram);
      brush.showBins(histogram.bins ?? []);
    }
    const show = () => {
      values.show();
      fields.show();
      brush.showRange(range.read());
    };
    const ranged = type === 'text' ? [] : [brush.element, fields.element];
    return { elements: [values.element, ...ranged], show, count };
  };
  return { label: name, mark: `${type} ${name}`, keys, build };
}

/**
 * @param {Dataset} dataset
 * @returns {Subject}
 */
function timeSubject(dataset) {
  const range = RangeFilter.ofTime(dataset);
  const build = () => {
    const { element, show } = range.fields();
    const words = 'Keeps the points in this range. The strip under the picture sets it too.';
    return { elements: [element, html('p', { class: 'quiet' }, words)], show };
  };
  return { label: 'Time', mark: 'time', keys: range.keys, build };
}

/**
 * That subject, or else the first.
 * @param {string} mark
 */
function subjectOf(mark) {
  return subjects.find((subject) => subject.mark === mark) ?? subjects[0];
}

/** @param {Subject} subject */
function openSubject(subject) {
  open = { subject, controls: subject.build() };
  body.replaceChildren(...open.controls.elements);
  counts.restart();
  show();
  state.notify();
}

function show() {
  subjects.forEach((subject, index) => {
    const button = menu.children[index];
    button.ariaCurrent = `${subject.mark === open?.subject.mark}`;
    button.classList.toggle(
      'active',
      activeFilters().some((key) => subject.keys.includes(key)),
    );
  });
  open?.controls.show();
}

function close() {
  panel.hidePopover();
  open = null;
}

/** New data may bring other attributes. The one that is open stays so, if it is still there. */
function listSubjects() {
  const dataset = state.dataset();
  if (!dataset) return;
  subjects = attributesOf(dataset).map(attributeSubject);
  if (dataset.time_range) subjects.splice(dataset.attributes.length, 0, timeSubject(dataset));
  const buttons = subjects.map(({ label, mark }) => {
    const button = html('button', { type: 'button', title: label, 'data-key': mark });
    button.append(html('bdi', {}, label));
    button.addEventListener('click', () => openSubject(subjectOf(mark)));
    return button;
  });
  patch(menu, buttons);
  if (open && subjectOf(open.subject.mark).mark !== open.subject.mark) openSubject(subjects[0]);
  show();
  find('keep-note', HTMLElement).hidden = dataset.attributes.length > 0;
}

/** The daemon judges it by itself first, so a fault leaves the picture, and its place is as typed. */
const submit = new Follower(async (signal) => {
  const dataset = state.dataset();
  const where = expression.value.trim();
  try {
    if (dataset && where) await getHistogram(dataset, { where, of: 'points' }, signal);
    refusal.hidden = true;
    changeFilters({ where });
  } catch (error) {
    if (!(error instanceof ApiError) || ![400, 414].includes(error.status)) throw error;
    refusal.textContent = error.message;
    refusal.hidden = false;
  }
});

/**
 * Shows the controls of a filter.
 * @param {string} key its name in the state
 */
export function editFilter(key) {
  panel.showPopover();
  const index = subjects.findIndex(({ keys }) => keys.includes(key));
  if (index >= 0) openSubject(subjects[index]);
  (menu.querySelectorAll('button')[index] ?? expression).focus();
}

export function startEditor() {
  state.watch(state.identity, close);
  state.watch(() => [state.identity(), currentAttributes()], listSubjects);
  state.watch(state.revision, () => panel.matches(':popover-open') && counts.update());
  state.watch(state.entries, show);
  state.watch(() => open && selection(open.subject.keys), counts.update);
  state.bind('where', (where) => {
    expression.value = where;
    refusal.hidden = true;
  });
  panel.addEventListener('beforetoggle', (event) => {
    if (event.newState !== 'open') return;
    const { bottom } = find('filter-open', HTMLElement).getBoundingClientRect();
    panel.style.setProperty('--below', `${bottom + 6}px`);
    if (open) counts.update();
    else openSubject(subjects[0]);
  });
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    submit.restart();
  });
}
