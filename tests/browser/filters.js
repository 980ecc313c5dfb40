// Filters by attribute and by place: their controls, the link, and what leaves the viewer.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { check } from './support/checks.js';
import { AWKWARD, voyagesCsv } from './support/data.js';
import { ask, assertDraws, assertFollows, assertLists } from './support/follow.js';
import { daemon, upload } from './support/servers.js';
import { Viewer } from './support/viewer.js';

check('filters: values are picked with their counts, and removed one by one', async () => {
  const viewer = await Viewer.open('dataset=voyages');
  const { page } = viewer;
  await viewer.edit('type');
  assert.deepEqual(await viewer.texts('.values label'), ['6030', '7030', '8030']);
  await viewer.control('checkbox', '60').press('Space');
  await viewer.settle();
  for (const key of ['Tab', 'Tab', 'Space']) await page.keyboard.press(key);
  assert.equal(await assertFollows(viewer, { where: 'type <> 70' }), 60);

  await viewer.edit('flag');
  assert.deepEqual(await viewer.texts('.values label'), ['NO16', 'DK15', 'SE14', '(none)15']);
  for (const flag of ['NO', '(none)']) await viewer.control('checkbox', flag).check();
  const flags = "(flag = 'NO' OR flag IS NULL)";
  await assertFollows(viewer, { where: `type <> 70 AND ${flags}` });
  assert.deepEqual(await viewer.texts('#chips .words'), ['type 60, 80', 'flag NO, (none)']);
  assert.deepEqual(await viewer.texts('#lines-left'), ['31 of 90 lines']);
  await viewer.survivesReload();

  await viewer.press('Remove type');
  assert.equal(await assertFollows(viewer, { where: flags }), 46);
  await page.goBack();
  assert.deepEqual(await viewer.texts('#lines-left'), ['31 of 90 lines']);
  await viewer.press('Clear all');
  assert.deepEqual(await viewer.state(), { dataset: 'voyages' });
});

check('filters: ranges are typed or brushed, and an empty result says so', async () => {
  const viewer = await Viewer.open('dataset=voyages&tab=lines');
  const { page } = viewer;
  /**
   * @param {string} label
   * @param {string} text
   */
  async function type(label, text) {
    await viewer.control('textbox', label).fill(text);
    await page.keyboard.press('Enter');
  }
  await viewer.edit('draught');
  await viewer.drag(page.locator('#editor .track'), [0.5, 0.5], [1.2, 0.5]);
  const least = Number(await viewer.control('textbox', 'From').inputValue());
  assert(Math.abs(least - 7.56) < 0.1, `the range starts at ${least}`);
  await assertLists(viewer, { where: `draught >= ${least}` });
  await type('To', '3');
  assert.match(await page.getByRole('alert').innerText(), /ends before it starts/);
  await type('From', '2.5');
  assert.equal(await assertFollows(viewer, { where: 'draught BETWEEN 2.5 AND 3' }), 5);

  await viewer.edit('start');
  await type('From, UTC', '2024-03-03 08:00');
  assert.equal(await assertLists(viewer, { where: "id IN ('ship-7', 'ship-8')" }), 2);
  await type('From, UTC', '2024-03-20');
  await page.keyboard.press('Escape');
  assert.equal(await assertLists(viewer, { where: 'points = 0' }), 0);
  assert(await page.getByText('No line is left by these filters.').isVisible());
  await viewer.press('Clear the filters');
  assert.equal(await assertFollows(viewer, {}), 90);
  assert(await page.locator('#nothing-left').isHidden());
});

check(
  "filters: an expression joins the others, and a bad one shows the daemon's words",
  async () => {
    const state = 'dataset=voyages&is.type=[60]&line=ship-3&tab=lines';
    const viewer = await Viewer.open(state, { expected: /status of 40[04]/ });
    const { page } = viewer;
    await viewer.press('Filter');
    await viewer.control('textbox', 'Expression').fill('draught > 8 AND colour = 1');
    await viewer.press('Apply');
    assert.match(await page.getByRole('alert').innerText(), /character 17.*"colour".*draught/);
    assert.equal((await viewer.state()).where, undefined);

    await viewer.control('textbox', 'Expression').fill("draught > 8 OR flag = 'NO'");
    await viewer.press('Apply');
    await page.keyboard.press('Escape');
    const where = "type = 60 AND (draught > 8 OR flag = 'NO')";
    await assertFollows(viewer, { where });
    assert.match(await page.locator('#chosen').innerText(), /leave nothing of the line/);
    assert.equal(await page.getByRole('alert').count(), 0);

    await viewer.changes('ranks', () => viewer.control('checkbox', 'Rank afresh').uncheck());
    await assertFollows(viewer, { where, rank_within: 'dataset' });
    await viewer.changes('context', () => viewer.control('checkbox', 'Rest in grey').check());
    await viewer.survivesReload();
    await assertDraws(viewer, { where, rank_within: 'dataset', context: 'true' });
  },
);

check('filters: boxes keep, drop and rank lines, by mouse or by keys', async () => {
  const viewer = await Viewer.open('dataset=voyages&at=4,25,-40');
  const { keyboard } = viewer.page;
  await viewer.box('Lines through here', [0.2, 0.1], [0.3, 0.5]);
  const { through } = await viewer.state();
  assert.equal(await assertFollows(viewer, { through }), 45);
  const [box, corner] = [
    await viewer.page.locator('#overlay .through').boundingBox(),
    await viewer.crossing('40°W', '25°N'),
  ];
  assert(box && Math.abs(box.y + box.height - corner.y) < 4, 'the box is misplaced');
  await viewer.box('Lines through here', [0.7, 0.9], [0.6, 0.1]);
  // It takes in the northern half of the bundle along 30 N.
  const [area, { y }] = [await viewer.plot.boundingBox(), await viewer.crossing('40°W', '30°N')];
  assert(area);
  await viewer.box('Lines that avoid here', [0.4, 0.1], [0.5, (y - area.y) / area.height]);

  await viewer.press('Box');
  for (const key of ['ArrowUp', 'ArrowUp', 'Shift+ArrowRight', 'Enter']) await keyboard.press(key);
  for (const key of ['Tab', 'Tab', 'Enter']) await keyboard.press(key);
  const { dataset, at, ...boxes } = await viewer.state();
  assert.deepEqual([dataset, at], ['voyages', '4,25,-40']);
  const names = ['Through box 1', 'Through box 2', 'Avoiding box', 'Ranked within box'];
  assert.deepEqual(await viewer.texts('#chips .words'), names);
  const left = await assertFollows(viewer, boxes);
  assert(left > 0 && left < 45, `${left} lines are left`);
  await viewer.survivesReload();
  await viewer.press('Remove Through box 2');
  assert.equal((await viewer.state()).through, through);
});

check('filters: copied URLs, figures and exports carry them', async () => {
  const boxes = { through: '-50,25,-45,35;-30,25,-25,35', from: '2024-03-05' };
  const state = new URLSearchParams({ dataset: 'voyages', ...boxes, 'is.flag': '["NO"]' });
  const viewer = await Viewer.open(`${state}&rank_by=draught`);
  const filters = { ...boxes, where: `"flag" IN ('NO')` };
  /** @param {string} url */
  function assertCarries(url) {
    const query = new URL(url).searchParams;
    for (const [name, value] of Object.entries(filters)) {
      assert.equal(query.getAll(name).join(';'), value);
    }
  }
  await viewer.press('Share');
  for (const label of ['Image URL', 'Tile URL']) {
    assertCarries(await viewer.control('textbox', label).inputValue());
  }
  const figure = viewer.page.waitForResponse(/figure\.png/);
  await viewer.press('Download PNG');
  assert((await figure).ok());
  assertCarries((await figure).url());
  for (const [list, order] of Object.entries({ anomalies: 'anomaly', ranking: 'draught' })) {
    const saved = viewer.page.waitForEvent('download', (file) =>
      file.suggestedFilename().includes(list),
    );
    await viewer.press(`Download ${list}`);
    const wanted = await (await ask(viewer, `${list}.csv`, { ...filters, rank_by: order })).text();
    assert.equal(readFileSync(await (await saved).path(), 'utf8'), wanted);
    assert.equal(wanted.trim().split('\n').length, 1 + 10);
  }
});

check('filters: markup, quotes and keywords in attributes stay text', async () => {
  const name = `<img src=x> "a" 'b' OR, c.d`;
  const values = [AWKWARD, "x') OR ('1'='1", 'NULL;100%'];
  const csv = voyagesCsv(name, values).replace(',type,draught', ',NOT,constructor');
  await upload(await daemon(), 'worded?keep=all', csv);
  const viewer = await Viewer.open('dataset=worded&tab=lines');
  const { page } = viewer;
  await viewer.edit(name);
  assert.deepEqual((await viewer.texts('.values bdi')).sort(), [...values].sort());
  for (const value of values.slice(0, 2)) {
    await page
      .locator('.values label')
      .filter({ hasText: value.slice(0, 9) })
      .click();
  }
  await viewer.edit('NOT');
  await viewer.control('checkbox', '60').check();
  await viewer.survivesReload();
  const chips = [`${name} ${values[0]}, ${values[1]}`, 'NOT 60'];
  assert.deepEqual(await viewer.texts('#chips .words'), chips);
  // Those of every third line whose pair is the first or the second of three.
  const ids = [...Array(90).keys()].filter((line) => line % 3 === 0 && (line >> 1) % 3 < 2);
  const where = `id IN (${ids.map((line) => `'ship-${line}'`)})`;
  assert.equal(await assertFollows(viewer, { where }), ids.length);

  await page.getByLabel('Rank by').selectOption('constructor');
  await viewer.search('ship-0', 'Enter');
  assert.deepEqual((await viewer.texts('#chosen-facts > *')).slice(-6, -4), [name, AWKWARD]);
  await viewer.control('tab', 'Anomalies').click();
  assert.deepEqual((await viewer.texts('#anomalies dl > *')).slice(0, 2), [name, AWKWARD]);
  await viewer.control('tab', 'Clusters').click();
  await page.getByLabel('colour by an attribute').selectOption({ index: 1 });
  assert((await viewer.texts('#cluster-list bdi')).includes(AWKWARD));
  assert.equal(await page.locator('img[src=x]').count(), 0);
});

check('filters: a value is found among more than the picker holds', async () => {
  const rows = [...Array(1200).keys()].map((line) => `z_${line}%,0,${line}\nz_${line}%,1,0\n`);
  await upload(await daemon(), 'many', `id,x,y\n${rows.join('')}`);
  const viewer = await Viewer.open('dataset=many');
  await viewer.edit('id');
  assert.equal((await viewer.texts('.values li')).length, 100);
  await viewer.control('textbox', 'Find a value').fill('_99%');
  assert.deepEqual(await viewer.texts('.values bdi'), ['z_99%']);
  await viewer.control('textbox', 'Find a value').fill('Z_99%');
  assert.deepEqual(await viewer.texts('.values bdi'), ['z_99%']);
  await viewer.control('checkbox', 'z_99%').check();
  assert.deepEqual(await viewer.texts('#lines-left'), ['1 of 1,200 lines']);
});

check('filters: a range of years is named without commas', async () => {
  await upload(await daemon(), 'years', 'year,p,q\n2001,1,5\n2002,2,4\n2003,4,1\n');
  const viewer = await Viewer.open('dataset=years&from=2001&to=2002.5');
  assert.deepEqual(await viewer.texts('#chips .words'), ['Time 2001 to 2002.5']);
});
