// The time strip: brushing it, and playing it.
import assert from 'node:assert/strict';
import { check } from './support/checks.js';
import { MARCH } from './support/data.js';
import { ask, assertFollows, assertLists } from './support/follow.js';
import { Viewer } from './support/viewer.js';

const VOYAGE_HOURS = 8 * 89 + 40;

/**
 * Asserts where the window lies, as shares of all the time, and gives its parameters.
 * @param {Viewer} viewer
 * @param {number[]} wanted
 */
async function assertWindow(viewer, wanted) {
  const { from, to } = await viewer.state();
  const shares = [from, to].map((end) => (Date.parse(end) / 1000 - MARCH) / 3600 / VOYAGE_HOURS);
  assert(
    shares.every((share, end) => Math.abs(share - wanted[end]) < 0.008),
    `it is ${shares}`,
  );
  return { from, to };
}

check('time: the strip is brushed, moved and cleared, by mouse or by keys', async () => {
  const viewer = await Viewer.open('dataset=voyages&is.type=[60]');
  const { page } = viewer;
  const where = 'type = 60';
  /** @type {{bins: {lines: number}[]}} */
  const { bins } = await (await ask(viewer, 'histogram', { of: 'time', bins: '80', where })).json();
  const tallest = Math.max(...bins.map(({ lines }) => lines));
  const bars = page.locator('#timeline rect');
  assert.deepEqual(
    await bars.evaluateAll((all) => all.map((bar) => Number(bar.getAttribute('height')))),
    bins.map(({ lines }) => lines / tallest),
  );

  await viewer.brush(0.2, 0.4);
  await assertFollows(viewer, { where, ...(await assertWindow(viewer, [0.2, 0.4])) });
  await viewer.brush(0.3, 0.5);
  await assertWindow(viewer, [0.4, 0.6]);
  await viewer.brush(0.6, 0.8);
  await assertWindow(viewer, [0.4, 0.8]);
  await page.goBack();
  await assertWindow(viewer, [0.4, 0.6]);

  await viewer.control('slider', 'Time: from').press('PageDown');
  await viewer.control('slider', 'Time: window').press('ArrowRight');
  await assertFollows(viewer, { where, ...(await assertWindow(viewer, [0.32, 0.62])) });
  await viewer.survivesReload();
  await viewer.brush(0.9, 0.9);
  assert.equal(await assertLists(viewer, { where }), 30);
});

check("time: a drag keeps the dataset's ranks until it is let go", async () => {
  const viewer = await Viewer.open('dataset=loads&tab=lines');
  const { page } = viewer;
  await page.locator('#timeline .track').hover();
  await page.mouse.down();
  await page.mouse.move(200, 500);
  const { dataset, tab, ...window } = await viewer.state();
  assert.deepEqual([dataset, tab, ...Object.keys(window)], ['loads', 'lines', 'from', 'to']);
  await assertFollows(viewer, { ...window, rank_within: 'dataset' });
  await page.mouse.up();
  await assertFollows(viewer, window);
});

check('time: playing waits for each picture, and is one step back', async () => {
  // Wide enough that the first filter does not resize the picture, which would restart it.
  const viewer = await Viewer.open('dataset=loads', { viewport: { width: 1240, height: 640 } });
  const { page } = viewer;
  /** @type {URLSearchParams[]} */
  const asked = [];
  let [open, most] = [0, 0];
  await page.route(/render\.png/, async (route) => {
    asked.push(new URL(route.request().url()).searchParams);
    most = Math.max(most, ++open);
    // Slower than a frame.
    await new Promise((resolve) => setTimeout(resolve, 300));
    open--;
    await route.continue();
  });
  await viewer.control('button', 'Play').click();
  await page.waitForResponse(() => new Set(asked.map((query) => query.get('to'))).size > 3);
  const played = [...asked];
  assert.equal(most, 1);
  await viewer.press('Pause');
  await page.unrouteAll({ behavior: 'wait' });
  assert(played.every((query) => query.get('rank_within') === 'dataset'));
  const ends = [...new Set(played.map((query) => Date.parse(`${query.get('to')}`) / 1000 - MARCH))];
  assert.deepEqual(ends.slice(0, 4), [720, 900, 1080, 1260]);

  const { from, to } = await viewer.state();
  await assertFollows(viewer, { from, to });
  await page.goBack();
  assert.deepEqual(await viewer.state(), { dataset: 'loads' });

  await viewer.brush(0.1, 0.9);
  await viewer.control('button', 'Play').click();
  await viewer.control('button', 'Play').waitFor();
  assert.equal((await viewer.state()).to, undefined);
});
