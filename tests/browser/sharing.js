// What leaves the viewer: links, curl lines and figures. Users' text stays text on the way.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { check, run, scratchFolder } from './support/checks.js';
import { AWKWARD, cell, seriesCsv, tracksCsv } from './support/data.js';
import { daemon, upload } from './support/servers.js';
import { Viewer } from './support/viewer.js';

const permissions = ['clipboard-read', 'clipboard-write'];

/**
 * @param {Viewer} viewer
 * @param {string} label
 */
async function copy(viewer, label) {
  await viewer.press(`Copy ${label}`);
  await viewer.page.getByText(`${label} copied.`).waitFor();
  return viewer.page.evaluate(() => navigator.clipboard.readText());
}

/** @param {string} url */
async function download(url) {
  const answer = await fetch(url);
  assert.equal(answer.status, 200, url);
  return Buffer.from(await answer.arrayBuffer());
}

/**
 * @param {Viewer} viewer
 * @param {string} format
 */
async function saveFigure(viewer, format) {
  const saved = viewer.page.waitForEvent('download');
  await viewer.press(`Download ${format.toUpperCase()}`);
  assert((await saved).suggestedFilename().endsWith(`.${format}`));
  return readFileSync(await (await saved).path(), 'latin1');
}

check('copied URLs and figures hold what is on show', async () => {
  const viewer = await Viewer.open('dataset=tracks&mu=0.9&at=3,35,-35', { permissions });
  const tracks = `${await daemon()}/v1/datasets/tracks`;
  await viewer.press('Share');
  assert.equal(await copy(viewer, 'Link to this view'), viewer.page.url());
  assert.equal(await copy(viewer, 'Tile URL'), `${tracks}/tiles/{z}/{x}/{y}.png?mu=0.9`);

  const image = await copy(viewer, 'Image URL');
  const png = await download(image);
  const box = await viewer.plot.boundingBox();
  assert.deepEqual([png.readUInt32BE(16), png.readUInt32BE(20)], [box?.width, box?.height]);
  const [west, , east] = `${new URL(image).searchParams.get('bbox')}`.split(',').map(Number);
  assert(Math.abs((west + east) / 2 + 35) < 0.2 && image.endsWith('&mu=0.9'), image);

  assert.match(await saveFigure(viewer, 'png'), /^.PNG/);
  assert.match(await saveFigure(viewer, 'pdf'), /^%PDF/);

  // Views that no single render can hold: more than the world, and across the antimeridian.
  for (const at of ['0,0,0', '3,0,180', '3,0,-500']) {
    await viewer.press('Done');
    await viewer.page.goto(`${await daemon()}/#dataset=tracks&at=${at}`);
    await viewer.press('Share');
    await download(await copy(viewer, 'Image URL'));
  }
});

check('markup in ids, columns, groups, titles and file names stays text', async () => {
  const base = await daemon();
  await upload(base, 'awkward?y=3', seriesCsv(AWKWARD, AWKWARD));
  await upload(base, 'fleets?group=fleet', tracksCsv().replaceAll(',other', `,${cell(AWKWARD)}`));
  const viewer = await Viewer.open('dataset=awkward&tab=lines');
  const { page } = viewer;
  /** @param {string} selector */
  async function assertText(selector) {
    const texts = await viewer.texts(selector);
    assert(texts.join().includes(AWKWARD.split('\n')[0]), `${selector} holds ${texts}`);
    assert.equal(await page.locator('img[src=x]').count(), 0);
  }
  await page.locator('#outliers button').first().click();
  await viewer.survivesReload();
  assert.deepEqual(await viewer.texts('#chosen-id'), [AWKWARD]);
  assert.deepEqual(await viewer.state(), { dataset: 'awkward', tab: 'lines', line: AWKWARD });
  for (const selector of ['#outliers', '#axes', '#reading']) await assertText(selector);

  await viewer.press('Share');
  await page.getByPlaceholder('Title').fill('</svg><script>"&');
  const figure = await saveFigure(viewer, 'svg');
  // The viewer's own policy would object to the figure's inline styles.
  const strays = await (
    await page.context().newPage()
  ).evaluate((text) => {
    const parsed = new DOMParser().parseFromString(text, 'image/svg+xml');
    return parsed.querySelectorAll('parsererror, script, img').length;
  }, figure);
  assert.equal(strays, 0);
  await page.bringToFront();
  await viewer.press('Done');

  await page.goto(`${base}/#dataset=fleets&clusters=group`);
  await assertText('#cluster-list');
  await page.goto(`${base}/#${new URLSearchParams({ dataset: AWKWARD })}`);
  await assertText('#failure');
  await viewer.drop(AWKWARD, 'id,x,y\n');
  await assertText('#upload-title');
});

check('a copied curl line fetches the image and runs nothing else', async () => {
  await upload(await daemon(), 'quoted', seriesCsv(AWKWARD));
  const state = new URLSearchParams({ dataset: 'quoted', line: AWKWARD });
  const viewer = await Viewer.open(`${state}`, { permissions });
  await viewer.press('Share');
  const image = await copy(viewer, 'Image URL');
  assert.equal(new URL(image).searchParams.get('highlight_id'), AWKWARD);
  const folder = scratchFolder();
  await run(['sh', '-c', await copy(viewer, 'curl line')], folder);
  assert.deepEqual(readdirSync(folder), ['quoted.png']);
  assert(readFileSync(join(folder, 'quoted.png')).equals(await download(image)));
});
