// Compares what the viewer shows with the daemon's answers to parameters that a check writes itself.
import assert from 'node:assert/strict';

/** @import { Viewer } from './viewer.js' */
/** @typedef {Record<string, string>} Params */

/**
 * @param {Viewer} viewer
 * @param {string} route of the open dataset
 * @param {Params} params
 */
async function urlOf(viewer, route, params) {
  const { dataset } = await viewer.state();
  const query = new URLSearchParams(params);
  for (const name of ['through', 'avoid']) {
    query.delete(name);
    for (const box of params[name]?.split(';') ?? []) query.append(name, box);
  }
  return `${new URL(`v1/datasets/${dataset}/${route}?${query}`, viewer.page.url())}`;
}

/**
 * @param {Viewer} viewer
 * @param {string} route of the open dataset
 * @param {Params} [params]
 */
export async function ask(viewer, route, params = {}) {
  const answer = await fetch(await urlOf(viewer, route, params));
  assert.equal(answer.status, 200, answer.url);
  return answer;
}

/**
 * Asserts that every tile on the map, or the chart, has the pixels that these parameters give.
 * @param {Viewer} viewer
 * @param {Params} params
 */
export async function assertDraws(viewer, params) {
  await viewer.picture();
  const pattern = await urlOf(viewer, 'ROUTE', { ...params, background: 'transparent' });
  const differing = await viewer.plot.evaluate(async (area, pattern) => {
    const plot = (await import(`${new URL('viewer/stage.js', location.href)}`)).currentPlot();
    const [frame, { z }, corner] = [plot.frame(), plot.scope({}), area.getBoundingClientRect()];
    /** @param {HTMLCanvasElement} canvas */
    function urlFor(canvas) {
      if (!z)
        return `${pattern.replace('ROUTE', 'render.png')}&${new URLSearchParams(plot.extent())}`;
      const { left, top } = canvas.getBoundingClientRect();
      const east = frame.x(left - corner.left + 128);
      const north = frame.projection.project(frame.y(top - corner.top + 128));
      const [x, y] = [180 + east, 180 - north].map((at) => Math.floor((at / 360) * 2 ** z));
      return pattern.replace('ROUTE', `tiles/${z}/${x & (2 ** z - 1)}/${y}.png`);
    }
    const found = [];
    for (const canvas of area.querySelectorAll('canvas')) {
      const wanted = /** @type {HTMLCanvasElement} */ (canvas.cloneNode());
      const picture = await createImageBitmap(await (await fetch(urlFor(canvas))).blob());
      wanted.getContext('2d')?.drawImage(picture, 0, 0);
      if (wanted.toDataURL() !== canvas.toDataURL()) found.push(urlFor(canvas));
    }
    return found;
  }, pattern);
  assert.deepEqual(differing, []);
}

/**
 * The ids that a list shows.
 * @param {Viewer} viewer
 * @param {string} list its selector
 */
export async function listed(viewer, list) {
  await viewer.settle();
  const entries = viewer.page.locator(`${list} .entry`);
  return entries.evaluateAll((all) => all.map((entry) => entry.getAttribute('value')));
}

/**
 * Asserts that the lists of the open tab are those of these parameters, and gives their total.
 * @param {Viewer} viewer
 * @param {Params} params
 * @returns {Promise<number>}
 */
export async function assertLists(viewer, params) {
  /** @type {[string, string, Params][]} */
  const lists =
    (await viewer.state()).tab === 'lines'
      ? ['outliers', 'inliers'].map((order) => [order, 'ranking', { order, limit: '6' }])
      : [['anomalies', 'anomalies', { limit: '12' }]];
  let total = 0;
  for (const [list, route, page] of lists) {
    /** @type {{total: number, lines: {id: string}[]}} */
    const answer = await (await ask(viewer, route, { ...params, ...page })).json();
    const ids = answer.lines.map(({ id }) => id);
    assert.deepEqual(await listed(viewer, `#${list}`), ids);
    total = answer.total;
  }
  return total;
}

/**
 * Asserts that the picture and the lists are those of these parameters, and gives the lines listed.
 * @param {Viewer} viewer
 * @param {Params} params
 */
export async function assertFollows(viewer, params) {
  await assertDraws(viewer, params);
  return assertLists(viewer, params);
}
