// The anomaly list, what a click on it shows, and the scores that light the picture.
import assert from 'node:assert/strict';
import { check } from './support/checks.js';
import { MARCH, voyagesCsv } from './support/data.js';
import { ask, assertDraws, assertFollows, assertLists, listed } from './support/follow.js';
import { daemon, upload } from './support/servers.js';
import { Viewer } from './support/viewer.js';

/**
 * Clicks the oddest line, and asserts that it is shown among its nearest with its sentence.
 * @param {Viewer} viewer
 * @param {string} id that it must have
 * @returns the stretch's share of the picture's width
 */
async function explainOddest(viewer, id) {
  const { page } = viewer;
  const [line] = (await (await ask(viewer, 'anomalies')).json()).lines;
  assert.equal(line.id, id);
  const shown = await viewer.texts('#anomalies .flagged:first-child span');
  assert.deepEqual(shown, [line.reason, line.anomaly.toFixed(1), line.text]);
  await viewer.changes('the click', () => page.locator('#anomalies .entry').first().click());
  assert.deepEqual(await viewer.texts('#caption-text'), [line.text]);
  assert(line.nearest.length > 0);
  assert.equal(await page.locator('#overlay .nearest').count(), line.nearest.length);

  const [area, stretch, whole] = await Promise.all(
    ['#plot', '#overlay .stretch', '#overlay .chosen'].map((at) => page.locator(at).boundingBox()),
  );
  assert(area && stretch && whole);
  assert(stretch.x > area.x && stretch.x + stretch.width < area.x + area.width, 'no side margin');
  assert(stretch.y > area.y && stretch.y + stretch.height < area.y + area.height, 'no margin');
  assert(stretch.width < whole.width / 2, 'the stretch is most of the line');
  return stretch.width / area.width;
}

check('anomalies: a click shows a series among normal ones, and Back undoes it', async () => {
  const viewer = await Viewer.open('dataset=loads');
  const { page } = viewer;
  const home = await viewer.picture();
  assert.equal(await assertLists(viewer, {}), 80);
  assert.deepEqual(await viewer.texts('#verdict'), ['1 of 80 lines is flagged']);
  assert.equal((await viewer.texts('#anomalies bdi'))[0], '…host-7');

  assert((await explainOddest(viewer, 'eu-west.production.host-7')) > 0.4);
  const [x0, y0, x1, y1] = (await viewer.state()).at.split(',').map(Number);
  assert(x0 > MARCH + 60 * 30 && x1 < MARCH + 60 * 85, 'the view is not of the stretch');
  assert(y0 < 45 && y1 > 100, 'the view leaves out what is normal');
  await viewer.survivesReload();
  assert.equal(await page.locator('#overlay .stretch').count(), 1);
  await page.goBack();
  assert.equal(await viewer.picture(), home);
  assert.equal(await page.locator('#overlay path').count(), 0);
  assert(await page.locator('#caption').isHidden());
});

check("anomalies: a track's stretch is shown, and its card has attributes and times", async () => {
  const viewer = await Viewer.open('dataset=voyages');
  assert((await explainOddest(viewer, 'ship-40')) > 0.2);
  await viewer.press('Details');
  const card = await viewer.page.locator('#chosen').innerText();
  assert.match(card, /Anomaly score [\d.]+, flagged/);
  assert.match(card, /Start\s+2024-03-14 08:00 UTC\s+End\s+2024-03-16 UTC\s+Duration\s+1 d 16 h/);
  assert.match(card, /flag\s+NO\s+type\s+70\s+draught\s+7\n/);
  await viewer.press('Back to all');
  assert.deepEqual(await viewer.state(), { dataset: 'voyages', tab: 'lines' });

  // Without times, the stretch is what lies in its box.
  await upload(await daemon(), 'untimed', voyagesCsv().replace(/^([^,]*),[^,]*/gm, '$1'));
  await viewer.page.goto(`${await daemon()}/#dataset=untimed`);
  assert((await explainOddest(viewer, 'ship-40')) > 0.2);
  assert(await viewer.page.locator('#timeline').isHidden());
});

check('anomalies: flagged lines are marked, and the list says when there are none', async () => {
  const viewer = await Viewer.open('dataset=loads');
  await viewer.changes('marking', () => viewer.control('checkbox', 'Mark flagged').check());
  await assertDraws(viewer, { highlight: 'flagged' });
  await viewer.press('Show more');
  assert.equal((await listed(viewer, '#anomalies')).length, 30);
  await viewer.page.goto(`${await daemon()}/#dataset=loads&to=${MARCH + 60 * 45}`);
  assert.deepEqual(await viewer.texts('#verdict'), ['Nothing is flagged']);
  assert.deepEqual(await viewer.texts('#anomalies .flagged'), []);
  await viewer.page.goto(`${await daemon()}/#dataset=loads&to=${MARCH}`);
  assert.deepEqual(await viewer.texts('#verdict'), ['No line has enough data to judge']);
  assert.deepEqual(await viewer.texts('#anomalies .divider'), []);
});

check('the picture and the lists follow the score, the groups and the search', async () => {
  const viewer = await Viewer.open('dataset=voyages&tab=lines');
  const { page } = viewer;
  for (const [score, first] of Object.entries({ anomaly: 'ship-40', draught: 'ship-89' })) {
    await page.getByLabel('Rank by').selectOption(score);
    await assertFollows(viewer, { rank_by: score });
    assert.equal((await listed(viewer, '#outliers'))[0], first);
  }
  await viewer.control('tab', 'Clusters').click();
  await page.getByLabel('colour by an attribute').selectOption('type');
  assert.deepEqual((await viewer.texts('#cluster-list bdi')).sort(), ['60', '70', '80']);
  await page.locator('#cluster-list .check input').first().uncheck();
  const groups = { clusters: 'group', group_by: 'type', only: '2,3' };
  await viewer.control('tab', 'Lines').click();
  assert.equal(await assertFollows(viewer, { ...groups, rank_by: 'draught' }), 60);
  await viewer.control('tab', 'Anomalies').click();
  assert.equal(await assertLists(viewer, groups), 60);

  assert.deepEqual(await viewer.texts('#chips .words'), ['Clusters 2,3']);

  await viewer.search('dk');
  assert.equal(await assertLists(viewer, { ...groups, q: 'dk' }), 15);
  await viewer.search('no such');
  assert.deepEqual(await viewer.texts('#verdict'), ['No line matches the search']);
});

check('lists show the part of long ids that differs', async () => {
  const { page } = await Viewer.open('dataset=tracks');
  /** @param {string[]} ids */
  const shorten = (...ids) =>
    page.evaluate(async (ids) => {
      const { shortNames } = await import(`${new URL('viewer/names.js', location.href)}`);
      return [...shortNames(ids).values()];
    }, ids);
  const load = (/** @type {string} */ host) => `node_load1{instance="${host}",job="a,b"}`;
  assert.deepEqual(await shorten(load('db:1'), load('web:1')), ['instance=db:1', 'instance=web:1']);
  assert.deepEqual(await shorten(load('db'), 'up{instance="db",job="a,b"}'), ['node_load1', 'up']);
  assert.deepEqual(await shorten(load('db')), [load('db')]);
  assert.deepEqual(await shorten('AL011851', 'AL011852'), ['AL011851', 'AL011852']);
  const path = '/srv/fleet/europe/';
  assert.deepEqual(await shorten(`${path}web-1`, `${path}wan`), ['…web-1', '…wan']);
});
