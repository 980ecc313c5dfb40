// Choosing lines.
import assert from 'node:assert/strict';
import { check } from './support/checks.js';
import { daemon } from './support/servers.js';
import { Viewer } from './support/viewer.js';

/** @param {string} route */
async function idsOf(route) {
  /** @type {{lines: {id: string}[]}} */
  const { lines } = await (await fetch(`${await daemon()}/v1/datasets/tracks/${route}`)).json();
  return lines.map(({ id }) => id);
}

check('a line is picked in the picture, highlighted there, and restored', async () => {
  const viewer = await Viewer.open('dataset=tracks&at=4,45,-25');
  const { page } = viewer;
  const near = await viewer.crossing('30°W', '50°N');
  await page.mouse.click(near.x, near.y + 4);
  assert.deepEqual(await viewer.texts('#chosen-id'), ['stray']);
  await viewer.survivesReload();
  assert.match(await page.locator('#chosen').innerText(), /1 of 62/);

  const corner = await viewer.crossing('10°W', '40°N');
  const drawn = await page.locator('#overlay .chosen').evaluate((path) => {
    const { right, bottom } = path.getBoundingClientRect();
    return { x: right, y: bottom };
  });
  assert(Math.hypot(drawn.x - corner.x, drawn.y - corner.y) < 4, 'the highlight is misplaced');
  await page.mouse.click(near.x, near.y + 40);
  assert.equal((await viewer.state()).line, undefined);
  assert.equal(await page.locator('#overlay path').count(), 0);
});

check('the lists offer outliers, typical lines and similar ones', async () => {
  const viewer = await Viewer.open('dataset=tracks&tab=lines&at=2,35,-35');
  const { page } = viewer;
  const typical = await idsOf('ranking?order=inliers&limit=6');
  assert.deepEqual(await viewer.texts('#inliers bdi'), typical);
  await viewer.press('Show more');
  assert.deepEqual(await viewer.texts('#outliers bdi'), await idsOf('ranking?limit=24'));

  await page.locator('#inliers button').first().click();
  const similar = await idsOf(`similar?id=${typical[0]}&limit=6`);
  assert.equal(similar.length, 6);
  assert.deepEqual(await viewer.texts('#similar bdi'), similar);
  await page.locator('#similar button').first().click();
  assert.deepEqual(await viewer.texts('#chosen-id'), [similar[0]]);
  assert.equal(await page.locator('#overlay .chosen').count(), 1);

  await viewer.search('far', 'Enter');
  const ring = await page.locator('#overlay .chosen').boundingBox();
  assert(ring && ring.width >= 24, 'a tiny line has no ring around it');
  await viewer.search('stray', 'Enter');
  await viewer.search('');
  await viewer.changes('zooming to it', () => viewer.press('Zoom to it'));
  await viewer.changes('marking', () =>
    viewer.control('slider', 'Mark the top outliers').fill('1'),
  );

  await viewer.press('Zoom in');
  await page.locator('#inliers button').first().click();
  await viewer.settle();
  const [line, area] = [
    await page.locator('#overlay .chosen').boundingBox(),
    await viewer.plot.boundingBox(),
  ];
  assert(line && area && line.y < area.y + area.height, 'the chosen line is out of sight');
});

check('similar lines leave out hidden clusters, whatever is searched for', async () => {
  const [id] = await idsOf('ranking?order=inliers&limit=1');
  const lists = [];
  for (const only of [1, 2]) {
    const scope = `clusters=2&only=${only}`;
    const viewer = await Viewer.open(`dataset=tracks&tab=lines&line=${id}&q=${id}&${scope}`);
    const similar = await viewer.texts('#similar bdi');
    assert.deepEqual(similar, await idsOf(`similar?id=${id}&limit=6&${scope}`));
    lists.push(similar);
  }
  assert.notDeepEqual(lists[0], lists[1]);
});

check('the keyboard alone picks a line, moves a slider and changes tab', async () => {
  const viewer = await Viewer.open('dataset=series&at=1704067200,0,1719792000,100');
  const { keyboard } = viewer.page;
  /** @param {import('playwright-core').Locator} target */
  async function tabTo(target) {
    for (let presses = 0; !(await target.evaluate((at) => at.matches(':focus'))); presses++) {
      assert(presses < 30, `Tab does not reach ${target}`);
      await keyboard.press('Tab');
    }
  }
  await tabTo(viewer.plot);
  await keyboard.press('Enter');
  assert.deepEqual(await viewer.texts('#chosen-id'), ['level']);
  await tabTo(viewer.control('tab', 'Lines'));
  await keyboard.press('ArrowRight');
  assert(await viewer.control('tabpanel', 'Colour').isVisible());
  await tabTo(viewer.control('slider', 'Shading'));
  await viewer.changes('End', () => keyboard.press('End'));
});
