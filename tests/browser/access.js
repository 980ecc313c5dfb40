// How the page is served, and the viewer behind a proxy, with tokens.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { newPage } from './support/browser.js';
import { SOURCE, check, run, scratchFolder } from './support/checks.js';
import { seriesCsv } from './support/data.js';
import { READ_TOKEN, WRITE_TOKEN, daemon, guardedDaemon } from './support/servers.js';
import { Viewer } from './support/viewer.js';

check('every file of the page is served as it is, with its own ETag and the policy', async () => {
  const folder = join(SOURCE, 'server/viewer/page');
  const names = readdirSync(folder).filter((name) => name !== 'types.js');
  const etags = new Set();
  for (const name of names) {
    const url = `${await daemon()}/${name === 'index.html' ? '' : `viewer/${name}`}`;
    const answer = await fetch(url);
    assert.equal(await answer.text(), readFileSync(join(folder, name), 'utf8'), name);
    assert.match(`${answer.headers.get('Content-Security-Policy')}`, /^default-src 'none'/);
    const etag = `${answer.headers.get('ETag')}`;
    assert.equal((await fetch(url, { headers: { 'If-None-Match': etag } })).status, 304);
    etags.add(etag);
  }
  assert.equal(etags.size, names.length);
  assert.equal((await fetch(`${await daemon()}/viewer/absent.js`)).status, 404);
});

check('under a path prefix, it asks for tokens and keeps them out of every URL', async () => {
  const base = await guardedDaemon();
  const page = await newPage({ expected: /status of 401/ });
  const viewer = new Viewer(page);
  /** @type {string[]} */
  const urls = [];
  page.on('request', (request) => urls.push(request.url()));
  /**
   * @param {string} question
   * @param {string} token
   */
  async function answer(question, token) {
    await viewer.control('dialog', 'Access token').getByText(question).waitFor();
    await page.getByLabel('Token', { exact: true }).fill(token);
    await page.keyboard.press('Enter');
  }
  await page.goto(`${base}/`);
  await viewer.press('Cancel');
  assert.match(await page.getByRole('alert').innerText(), /needs a token/);
  await viewer.control('button', 'Try again').click();
  await answer('needs a token to show', 'wrong');
  await answer('did not accept that token to show', READ_TOKEN);
  await viewer.survivesReload();

  await viewer.press('Share');
  const curl = await viewer.control('textbox', 'curl line').inputValue();
  const folder = scratchFolder();
  await run(['sh', '-c', curl], folder, { LINELIGHT_TOKEN: READ_TOKEN });
  assert.deepEqual(readdirSync(folder), ['tracks.png']);
  await viewer.press('Done');

  await viewer.changes('an upload', async () => {
    await viewer.drop('waves.csv', seriesCsv());
    await page.locator('#upload-submit').click();
    await answer('to change its datasets', WRITE_TOKEN);
  });
  assert.equal((await viewer.state()).dataset, 'waves');
  for (const text of [...urls, page.url(), curl]) {
    assert(text.includes(`${base}/`) && !text.includes('of-the-tests'), text);
  }
});
