// Panning and zooming, the axes, and windows of other sizes.
import assert from 'node:assert/strict';
import { inkAt } from './support/browser.js';
import { check } from './support/checks.js';
import { daemon, upload } from './support/servers.js';
import { Viewer } from './support/viewer.js';

/**
 * Asserts that a level line is drawn where two labels of the axes say, and not beside that.
 * @param {Viewer} viewer
 * @param {string} xLabel
 * @param {string} yLabel
 */
async function assertLineAt(viewer, xLabel, yLabel) {
  const { x, y } = await viewer.crossing(xLabel, yLabel);
  const points = [-7, 0, 7].map((down) => ({ x, y: y + down }));
  assert.deepEqual(await inkAt(viewer.page, points), [false, true, false]);
}

check('a map zooms and pans, in step with its axes', async () => {
  const viewer = await Viewer.open('dataset=tracks');
  const { page, plot } = viewer;
  const home = await viewer.picture();
  await assertLineAt(viewer, '30°W', '50°N');
  await viewer.changes('zooming out', () => viewer.press('Zoom out'));
  await viewer.changes('the wheel', () => viewer.scroll({ x: 350, y: 300 }, -60));
  await viewer.changes('an arrow key', () => plot.press('ArrowUp'));
  await assertLineAt(viewer, '30°W', '50°N');
  await viewer.survivesReload();
  // The first move only starts the drag, and the one step after it is too few for a glide.
  await viewer.changes('a drag', async () => {
    await page.mouse.move(300, 300);
    await page.mouse.down();
    await page.mouse.move(310, 300);
    await page.mouse.move(330.5, 300);
    await viewer.settle();
    await page.mouse.up();
  });
  const tile = await plot.locator('canvas').first().boundingBox();
  assert(Number.isInteger(tile?.x), 'the tiles lie between pixels, which blurs them');
  await plot.press('0');
  assert.equal(await viewer.picture(), home);
});

check('a chart zooms and pans, in step with its axes', async () => {
  const viewer = await Viewer.open('dataset=series');
  const { page, plot } = viewer;
  const box = async () => (await viewer.state()).at.split(',').map(Number);
  const home = await viewer.picture();
  assert.deepEqual(await viewer.texts('#axes .title'), ['date (UTC)', 'value']);
  await viewer.changes('a drag', () => viewer.drag(plot, [0.5, 0.3], [0.6, 0.5]));
  await assertLineAt(viewer, 'Mar', '50');

  const before = await box();
  const area = await plot.boundingBox();
  assert(area);
  const onAxis = { x: 300, y: area.y + area.height + 12 };
  await viewer.changes('the wheel over an axis', () => viewer.scroll(onAxis, -300));
  const [x0, y0, x1, y1] = await box();
  assert(Math.abs((before[2] - before[0]) / (x1 - x0) - 2) < 0.01, 'x is not twice as large');
  assert.deepEqual([y0, y1], [before[1], before[3]]);

  await viewer.changes('a box', async () => {
    await page.keyboard.down('Shift');
    await viewer.drag(plot, [0.25, 0.5], [0.75, 0.9]);
    await page.keyboard.up('Shift');
  });
  assert(Math.abs((await box())[3] - (y0 + y1) / 2) < 0.2, 'the box does not start half way up');
  await viewer.changes('a key', () => plot.press('-'));
  await viewer.survivesReload();
  await viewer.press('Fit');
  assert.equal(await viewer.picture(), home);
});

check('a log axis and the antimeridian are placed rightly, on a dense screen', async () => {
  const base = await daemon();
  await upload(base, 'log?y_scale=log', 'id,x,y\na,0,100\na,10,100\nb,0,1\nb,1,10000\n');
  await upload(base, 'pacific', 'id,lon,lat\na,160,10\na,-160,10\nb,160,0\nb,161,20\n');
  const viewer = await Viewer.open('dataset=log', { deviceScaleFactor: 2 });
  await assertLineAt(viewer, '6', '100');
  await viewer.control('combobox', 'Dataset').selectOption('pacific');
  await assertLineAt(viewer, '170°E', '10°N');
  await assertLineAt(viewer, '170°W', '10°N');

  const { x, y } = await viewer.crossing('170°W', '10°N');
  await viewer.page.mouse.click(x, y);
  assert.equal((await viewer.state()).line, 'a');
  const drawn = await viewer.page.locator('#overlay .chosen').boundingBox();
  assert(drawn && drawn.x < x && drawn.x + drawn.width > x && drawn.width < 600);
});

check('a narrow window holds the picture and every control', async () => {
  const viewport = { width: 360, height: 700 };
  const viewer = await Viewer.open('dataset=tracks&clusters=3&line=stray', { viewport });
  for (const tab of await viewer.page.getByRole('tab').all()) {
    await tab.click();
    const clipped = await viewer.page.locator('button, input, select, .dial').evaluateAll((all) => {
      const outside = all.filter((control) => control.getBoundingClientRect().right > innerWidth);
      return outside.map((control) => control.outerHTML);
    });
    assert.deepEqual(clipped, []);
  }
  const box = await viewer.plot.boundingBox();
  assert(box && box.y > 0 && box.width > 280 && box.height > 200, JSON.stringify(box));
  await viewer.changes('a wider window', () =>
    viewer.page.setViewportSize({ width: 900, height: 700 }),
  );
});

check('the basemap is asked for only once it is turned on', async () => {
  const viewer = await Viewer.open('dataset=tracks');
  const { page } = viewer;
  const base = await daemon();
  const body = Buffer.from(
    await (await fetch(`${base}/v1/datasets/tracks/tiles/5/0/0.png`)).arrayBuffer(),
  );
  const outside = new Set();
  await page.route(
    (url) => url.origin !== base,
    (route) => {
      outside.add(new URL(route.request().url()).host);
      route.fulfill({ body, contentType: 'image/png' });
    },
  );
  await viewer.survivesReload();
  assert.deepEqual([...outside], []);
  await viewer.control('checkbox', 'Basemap').check();
  await page.locator('.basemap .leaflet-tile-loaded').first().waitFor();
  assert.deepEqual([...outside], ['tile.openstreetmap.org']);
  assert(await viewer.control('link', 'OpenStreetMap').isVisible());
  assert.deepEqual(await viewer.state(), { dataset: 'tracks' });
  await viewer.control('checkbox', 'Basemap').uncheck();
  assert.equal(await page.locator('.basemap').count(), 0);
});

check(
  'a chart of a plane keeps its shape, is pinched, and stops zooming before it breaks',
  async () => {
    const square = 'id,x,y\na,0,0\na,0,10\na,10,10\na,10,0\na,0,0\n';
    await upload(await daemon(), 'square?kind=plane', square);
    const viewer = await Viewer.open('dataset=square', { hasTouch: true });
    /** The width of the view in data units, which must be as long on both axes. */
    async function span() {
      const [x0, y0, x1, y1] = (await viewer.state()).at.split(',').map(Number);
      const area = await viewer.plot.boundingBox();
      assert(area && Math.abs((x1 - x0) / (y1 - y0) - area.width / area.height) < 0.01);
      return x1 - x0;
    }
    await viewer.plot.press('ArrowLeft');
    const before = await span();
    const session = await viewer.page.context().newCDPSession(viewer.page);
    /** @param {number} apart */
    const fingers = (apart) => [0, 1].map((id) => ({ id, x: 200 + id * apart, y: 300 }));
    await session.send('Input.dispatchTouchEvent', {
      type: 'touchStart',
      touchPoints: fingers(100),
    });
    await session.send('Input.dispatchTouchEvent', {
      type: 'touchMove',
      touchPoints: fingers(200),
    });
    await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    assert(Math.abs(before / (await span()) - 2) < 0.05, 'the pinch did not double the size');

    for (const id of ['#zoom-in', '#zoom-out']) {
      await viewer.page.locator(id).evaluate((/** @type {HTMLElement} */ button) => {
        for (let clicks = 0; clicks < 400; clicks++) button.click();
      });
      assert(id === '#zoom-in' ? (await span()) < 1e-6 : (await span()) > 1e6);
      assert.equal(await viewer.page.getByRole('alert').count(), 0);
    }
  },
);
