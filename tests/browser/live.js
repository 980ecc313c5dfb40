// Following a dataset that grows: no blank frame, and the user's place is kept.
import assert from 'node:assert/strict';
import { check } from './support/checks.js';
import { MARCH, loadsCsv, voyagesCsv } from './support/data.js';
import { Feed, liveDaemon, until, wake, watchFrames } from './support/feed.js';
import { assertDraws, assertFollows } from './support/follow.js';
import { Viewer } from './support/viewer.js';

/** @import { Route } from 'playwright-core' */

const PEGGED = 'eu-west.production.host-7';
const DESCRIPTION = /\/datasets\/\w+$/;

/** @param {number} count */
const minutes = (count) => MARCH + 60 * count;
/** @param {number} count */
const hours = (count) => MARCH + 3600 * count;

/**
 * @param {Viewer} viewer
 * @returns {Promise<number[]>} the box in view
 */
function framed(viewer) {
  return viewer.page.evaluate(
    `import('./viewer/stage.js').then((stage) => stage.currentPlot().frame().box)`,
  );
}

/**
 * Holds back the matching requests.
 * @param {Viewer} viewer
 * @param {RegExp} pattern
 */
async function holdBack({ page }, pattern) {
  /** @type {Route[]} */
  const routes = [];
  await page.route(pattern, (route) => routes.push(route));
  return { routes, release: () => page.unroute(pattern) };
}

/**
 * Lets the viewer look for news, and waits for the answer and for all that it may set off.
 * @param {Viewer} viewer
 */
async function look(viewer) {
  await Promise.all([viewer.page.waitForResponse(DESCRIPTION), wake(viewer)]);
  await viewer.page.waitForTimeout(200);
}

check('live: a chart moves on with the data, and stays put once zoomed', async () => {
  const base = await liveDaemon();
  const feed = new Feed(base, 'chart', loadsCsv());
  await feed.send(minutes(40), '', 'PUT');
  const viewer = await Viewer.open('dataset=chart', { base });
  const { page } = viewer;
  assert(await page.locator('#live').isHidden());
  const assertSteady = await watchFrames(viewer, ['#anomalies .entry', '#key', '#timeline rect']);

  // While the next picture is on its way, the last one stays under its own axes.
  const [before, axes] = [await framed(viewer), await viewer.texts('#axes text')];
  const slow = await holdBack(viewer, /render\.png/);
  await feed.send(minutes(70), 'retain=1h');
  await wake(viewer);
  await until(async () => slow.routes.length);
  await feed.send(minutes(75));
  await look(viewer);
  assert.equal(slow.routes.length, 1, 'newer data took the place of a slow picture');
  assert.equal(slow.routes[0].request().failure(), null);
  assert.deepEqual(await page.locator('#axes text').allTextContents(), axes);
  await slow.release();
  await feed.reach(viewer);
  await assertFollows(viewer, {});
  const after = await framed(viewer);
  assert(after[0] > before[0] && after[2] >= minutes(75), `the view is ${after}`);
  assert.deepEqual(await viewer.texts('#live, #verdict'), ['Live', '1 of 80 lines is flagged']);

  // With nothing to wake it, it finds the next batch by itself.
  await viewer.press('Zoom in');
  const [zoomed, state] = [await framed(viewer), await viewer.state()];
  const entry = await page.locator('#anomalies .entry').nth(6).elementHandle();
  await entry?.focus();
  const scrolled = () => page.locator('#panels').evaluate(({ scrollTop }) => scrollTop);
  const top = await scrolled();
  assert(top > 0);
  await feed.send(minutes(90));
  const end = page.locator('#timeline .end').first();
  await until(async () => Number(await end.getAttribute('aria-valuemax')) >= minutes(90));
  await feed.reach(viewer);
  await assertFollows(viewer, {});
  assert.deepEqual([await framed(viewer), await viewer.state()], [zoomed, state]);
  assert(await entry?.evaluate((button) => button === document.activeElement));
  assert.equal(await scrolled(), top);
  await assertSteady();
});

check('live: a map keeps its place, filters, card, open panel and typed text', async () => {
  const base = await liveDaemon();
  const feed = new Feed(base, 'map', voyagesCsv());
  await feed.send(hours(340), 'keep=all');
  const place = 'at=4,25,-42&is.type=[70]&from=2024-03-02&line=ship-40&tab=lines';
  const viewer = await Viewer.open(`dataset=map&${place}`, { base });
  const { page } = viewer;
  await viewer.edit('flag');
  await viewer.control('textbox', 'Expression').pressSequentially('draught >');
  const [box, state] = [await framed(viewer), await viewer.state()];
  const parts = '#chosen-facts, #lines-left, #editor .values';
  const texts = await viewer.texts(parts);
  const assertSteady = await watchFrames(viewer, [
    ...parts.split(', '),
    '#chosen-odd',
    '#overlay .chosen',
    '#outliers .entry',
  ]);

  // One late tile holds back all of them.
  const tiles = () =>
    viewer.plot.evaluate((plot) => [...plot.querySelectorAll('canvas')].map((c) => c.toDataURL()));
  const old = await tiles();
  const slow = await holdBack(viewer, /tiles\/4\/6\/6\.png/);
  await feed.send(hours(500));
  await look(viewer);
  await until(async () => slow.routes.length);
  assert.deepEqual(await tiles(), old);
  await slow.release();
  await feed.reach(viewer);
  assert.notDeepEqual(await tiles(), old);
  await assertFollows(viewer, { where: 'type = 70', from: '2024-03-02' });
  for (const [index, text] of (await viewer.texts(parts)).entries()) {
    assert.notEqual(text, texts[index]);
  }
  assert.deepEqual([await framed(viewer), await viewer.state()], [box, state]);
  await page.keyboard.type(' 3');
  assert.equal(await viewer.control('textbox', 'Expression').inputValue(), 'draught > 3');
  await assertSteady();
});

check('live: it waits for a drag, a pause, a hidden tab and a failing server', async () => {
  const base = await liveDaemon();
  const feed = new Feed(base, 'waits', loadsCsv());
  await feed.send(minutes(20));
  const viewer = await Viewer.open('dataset=waits', { base, expected: /ERR_FAILED/ });
  const { page } = viewer;
  const summary = await viewer.texts('#summary');

  await viewer.plot.hover();
  await page.mouse.down();
  await page.mouse.move(300, 300);
  await feed.send(minutes(21));
  await look(viewer);
  assert.deepEqual(await viewer.texts('#summary'), summary);
  await page.mouse.up();
  await page.getByText('80 lines, 1,760 points').waitFor();
  await feed.reach(viewer);
  const [unchanged] = await Promise.all([page.waitForResponse(DESCRIPTION), wake(viewer)]);
  assert.equal(unchanged.status(), 304);

  let asked = 0;
  page.on('request', () => asked++);
  await viewer.press('Live');
  asked = 0;
  await feed.send(minutes(22));
  await wake(viewer);
  await page.waitForTimeout(200);
  await wake(viewer, true);
  await viewer.press('Paused');
  await page.waitForTimeout(1200);
  assert.equal(asked, 0);

  await page.route(DESCRIPTION, (route) => route.abort());
  await wake(viewer);
  await viewer.control('button', 'Retrying').waitFor();
  assert(await page.locator('#problem').isHidden());
  await page.unroute(DESCRIPTION);
  await feed.reach(viewer);
  assert.deepEqual(await viewer.texts('#live, #summary'), ['Live', '80 lines, 1,840 points']);
});

check('live: late scores, a line that has gone and a deleted dataset', async () => {
  const base = await liveDaemon();
  const feed = new Feed(base, 'ends', loadsCsv());
  await feed.send(minutes(70));
  const state = `dataset=ends&line=${PEGGED}&explain=true`;
  const viewer = await Viewer.open(state, { base, expected: /404/ });
  const { page } = viewer;

  // So small a dataset is ranked at once, so the lag is put into the answers on their way.
  const lists = /\/(anomalies|ranking)\?/;
  await page.route(lists, async (route) => {
    const response = await route.fetch();
    const headers = { ...response.headers(), 'linelight-ranked-version': 'earlier' };
    await route.fulfill({ headers, json: { ...(await response.json()), flagged: 0 } });
  });
  await feed.send(minutes(71));
  await wake(viewer);
  await page.getByText('Nothing is flagged').waitFor();
  await page.unrouteAll({ behavior: 'wait' });
  await feed.reach(viewer);
  assert.deepEqual(await viewer.texts('#verdict'), ['1 of 80 lines is flagged']);

  await feed.remove(`/line?id=${PEGGED}`);
  await feed.reach(viewer);
  assert.match(await page.locator('#caption').innerText(), /host-7 .*no longer in the data/);
  assert.equal(await page.locator('#overlay path').count(), 0);
  assert(await page.locator('#problem').isHidden());

  await feed.remove();
  await wake(viewer);
  await page.getByText('The dataset ends has been deleted.').waitFor();
  await feed.send(minutes(100));
  await feed.reach(viewer);
  await assertDraws(viewer, {});
  assert.equal((await viewer.state()).line, PEGGED);
});
