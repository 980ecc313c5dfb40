// Getting data into the viewer, and out of it again.
import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { check, shared } from './support/checks.js';
import { loadsCsv, seriesCsv, tracksCsv, voyagesCsv } from './support/data.js';
import { ask } from './support/follow.js';
import { startDaemon } from './support/servers.js';
import { Viewer } from './support/viewer.js';

const emptyDaemon = shared(startDaemon);

check('upload: a chosen file shows progress, its picture and how it was read', async () => {
  const viewer = await Viewer.open('', { base: await emptyDaemon() });
  const { page } = viewer;
  const chooser = page.waitForEvent('filechooser');
  await viewer.press('Choose a file');
  const buffer = gzipSync(`${tracksCsv()}stray,0,91,other\n`);
  await (await chooser).setFiles({ name: 'Ål ships.csv.gz', mimeType: 'application/gzip', buffer });
  await page.locator('#upload-status').evaluate((status) => {
    const note = () => (status.dataset.seen += `|${status.textContent}`);
    new MutationObserver(note).observe(status, { childList: true });
  });
  await viewer.send();
  assert.match(
    `${await page.locator('#upload-status').getAttribute('data-seen')}`,
    /Sending.*ranking/,
  );

  await viewer.picture();
  assert.equal((await viewer.state()).dataset, 'Al-ships');
  assert.deepEqual(await viewer.texts('#summary'), ['62 lines, 1,265 points']);
  assert.match(await page.locator('#reading').innerText(), /Format\s+csv.*Column of x\s+lon/s);
  assert.match(await page.locator('#notes').innerText(), /Skipped 1: /);

  await viewer.changes('reading it as a plane', async () => {
    await viewer.press('Read it another way');
    await page.getByLabel('Kind of lines').selectOption('plane');
    assert.deepEqual(await viewer.texts('#upload-submit'), ['Replace']);
    await viewer.send();
  });
  await viewer.press('Delete dataset');
  await viewer.press('Delete');
  await viewer.control('heading', 'Drop a file of lines here').waitFor();
});

check('upload: a dropped file that is refused leads to the option that settles it', async () => {
  const viewer = await Viewer.open('', { base: await emptyDaemon(), expected: /status of 422/ });
  const { page } = viewer;
  await viewer.drop('days.csv', 'date,a,b\n01/02/2024,1,2\n02/02/2024,3,1\n01/03/2024,2,5\n');
  await viewer.send();
  assert.match(await page.getByRole('alert').innerText(), /dayfirst/);
  assert.equal(await page.locator(':focus').getAttribute('name'), 'dayfirst');
  await page.getByLabel('Day before month').selectOption('true');
  await viewer.send();
  const days = await viewer.picture();
  assert((await viewer.texts('#axes text')).includes('12 Feb'));

  await viewer.changes('a second upload', async () => {
    await viewer.drop('days.csv', seriesCsv());
    await viewer.send();
  });
  assert.deepEqual(await viewer.texts('#dataset option'), ['days', 'days-2']);
  await page.goBack();
  assert.equal(await viewer.picture(), days);
  await viewer.changes('the menu', () =>
    viewer.control('combobox', 'Dataset').selectOption('days-2'),
  );
});

check("upload: the browser's own FormData gives the same lines as a plain body", async () => {
  const viewer = await Viewer.open('', { base: await emptyDaemon() });
  const versions = await viewer.page.evaluate(async (csv) => {
    const form = new FormData();
    form.append('file', new File([csv], 'Ål "ships".csv'));
    const found = [];
    for (const body of [form, csv]) {
      found.push((await (await fetch('v1/datasets/form', { method: 'PUT', body })).json()).version);
      await fetch('v1/datasets/form', { method: 'DELETE' });
    }
    return found;
  }, tracksCsv());
  assert.match(versions[0], /^[0-9a-f]{32}$/);
  assert.equal(versions[0], versions[1]);
});

check('upload: columns are kept, and series rescaled, only when that is asked for', async () => {
  const viewer = await Viewer.open('', { base: await startDaemon() });
  const { page } = viewer;
  const keep = page.getByLabel('Keep the other columns');
  await viewer.drop('ships.csv', voyagesCsv());
  await viewer.send();
  assert(await viewer.control('tabpanel', 'Anomalies').isVisible());
  await viewer.control('tab', 'Data').click();
  assert.match(await page.locator('#content').innerText(), /Attributes\s+none kept/);
  await viewer.press('Read it another way');
  await keep.check();
  await viewer.send();
  assert.match(await page.locator('#content').innerText(), /Attributes\s+flag, type, draught/);

  await viewer.drop('loads.csv', loadsCsv());
  assert(!(await keep.isChecked()), 'the choice for another file was kept');
  await page.getByText('Options for reading it').click();
  await page.getByLabel('Rescale each series').selectOption('minmax');
  await page.getByLabel('Mean in steps').fill('15m');
  await viewer.send();
  const { geometry } = await (
    await ask(viewer, 'line', { id: 'eu-west.production.host-1' })
  ).json();
  const loads = geometry.coordinates.map((/** @type {number[]} */ [, load]) => load);
  assert.deepEqual([loads.length, Math.min(...loads), Math.max(...loads)], [9, 0, 1]);
});
