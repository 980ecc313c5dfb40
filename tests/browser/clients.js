// Other people's map clients. Each must show the stray track at its place on the globe.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inkAt, newPage } from './support/browser.js';
import { LINELIGHT, SOURCE, check, program, run, scratchFolder } from './support/checks.js';
import { STRAY, tracksCsv } from './support/data.js';
import { recipe } from './support/recipes.js';
import { daemon, site } from './support/servers.js';

const PLACES = [...STRAY.on, ...STRAY.off];
const INK = PLACES.map((place) => STRAY.on.includes(place));

/**
 * Opens a recipe on another origin than the daemon's.
 * @param {string} heading
 * @param {(name: string) => Buffer | Promise<string>} library gives each file that the page names
 */
async function openRecipe(heading, library) {
  const page = await newPage({ viewport: { width: 500, height: 400 } });
  const { url, files } = await site();
  const text = recipe(heading, await daemon());
  for (const [, name] of text.matchAll(/(?:src|href)="(.*?)"/g)) {
    files.set(`/${name}`, await library(name));
  }
  files.set('/', text);
  await page.goto(url);
  return page;
}

/**
 * Whether GDAL finds anything drawn at each place.
 * @param {string} file
 * @param {string} folder
 */
async function inkInGdal(file, folder) {
  const script = `printf '%s\\n' "$@" | gdallocationinfo -wgs84 -valonly -b 4 ${file}`;
  const alphas = await run(['sh', '-c', script, 'sh', ...PLACES.map((at) => at.join(' '))], folder);
  return alphas
    .trimEnd()
    .split('\n')
    .map((alpha) => alpha && alpha !== '0');
}

check('Leaflet on another origin draws and picks the track in its place', async () => {
  const page = await openRecipe('Leaflet', async (name) => {
    return (await fetch(`${await daemon()}/viewer/${name}`)).text();
  });
  await page.waitForFunction(() => {
    const tiles = [...document.querySelectorAll('img')];
    return tiles.length && tiles.every((tile) => tile.naturalWidth && tile.style.opacity === '1');
  });
  /** @type {{x: number, y: number}[]} */
  const points = await page.evaluate(
    `${JSON.stringify(PLACES)}.map(([x, y]) => map.latLngToContainerPoint([y, x]))`,
  );
  assert.deepEqual(await inkAt(page, points), INK);
  await page.mouse.click(points[0].x, points[0].y);
  assert.equal(await page.locator('.leaflet-popup-content').innerText(), 'stray');
});

check('MapLibre draws the track in its place from the TileJSON', async () => {
  const page = await openRecipe('MapLibre', (name) => {
    return readFileSync(join(SOURCE, 'tests/node_modules/maplibre-gl/dist', name));
  });
  await page.waitForFunction('map.loaded()');
  await page.evaluate('new Promise((done) => map.once("idle", () => done()).triggerRepaint())');
  /** @type {{x: number, y: number}[]} */
  const points = await page.evaluate(`${JSON.stringify(PLACES)}.map((at) => map.project(at))`);
  assert.deepEqual(await inkAt(page, points), INK);
  assert.match(await page.evaluate('map.getSource("tracks").tiles[0]'), /[?&]mu=0.9/);
});

check('GDAL finds the track in its place from the WMTS document', async () => {
  program('gdal_translate');
  const folder = scratchFolder();
  await run(['sh', '-ec', recipe('GDAL', await daemon())], folder);
  assert.deepEqual(await inkInGdal('tracks.tif', folder), INK);
});

check('GDAL finds the track in its place in an exported MBTiles file', async () => {
  program('gdallocationinfo');
  const folder = scratchFolder();
  writeFileSync(join(folder, 'tracks.csv'), tracksCsv());
  await run([LINELIGHT, 'export', 'tracks.csv', '-o', 'tracks.mbtiles', 'zooms=0-4'], folder);
  assert.deepEqual(await inkInGdal('tracks.mbtiles', folder), INK);
});
