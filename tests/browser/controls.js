// The controls of the style.
import assert from 'node:assert/strict';
import { check } from './support/checks.js';
import { daemon } from './support/servers.js';
import { Viewer } from './support/viewer.js';

/** @import { Route } from 'playwright-core' */

const SLIDERS = {
  mu: 'Outlier focus',
  sigma: 'Lines that stand out',
  eta: 'Relief',
  phi: 'Shading',
};
const PICTURES = /\/(tiles\/|render\.png)/;

for (const dataset of ['tracks', 'series']) {
  check(`${dataset}: each slider changes the picture, and the address restores it`, async () => {
    const viewer = await Viewer.open(`dataset=${dataset}`);
    const first = await viewer.picture();
    for (const label of Object.values(SLIDERS)) {
      const slider = viewer.control('slider', label);
      await viewer.changes(label, () => viewer.drag(slider, [0.5, 0.5], [0.85, 0.5]));
    }
    assert.deepEqual(Object.keys(await viewer.state()), ['dataset', ...Object.keys(SLIDERS)]);
    const readings = await viewer.texts('#shading .reading');
    await viewer.survivesReload();
    assert.deepEqual(await viewer.texts('#shading .reading'), readings);
    await viewer.press('Reset style');
    assert.equal(await viewer.picture(), first);
  });

  check(
    `${dataset}: a slow answer blanks nothing, and stale slider values are dropped`,
    async () => {
      const viewer = await Viewer.open(`dataset=${dataset}`);
      const { page } = viewer;
      const slider = viewer.control('slider', SLIDERS.mu);
      const wanted = await viewer.changes('mu', () => slider.fill('0.2'));
      await viewer.changes('mu', () => slider.fill('0.9'));
      const before = await page.locator('#surfaces').screenshot();

      // The answers for mu=0.5 never come.
      const asked = new Set();
      await page.route(PICTURES, (route) => {
        const mu = new URL(route.request().url()).searchParams.get('mu');
        asked.add(mu);
        if (mu !== '0.5') route.continue();
      });
      await Promise.all([page.waitForRequest(PICTURES), slider.fill('0.5')]);
      assert(before.equals(await page.locator('#surfaces').screenshot()), 'the picture flickered');
      const aborted = page.waitForEvent('requestfailed', (call) => call.url().includes('mu=0.5'));
      await slider.evaluate((/** @type {HTMLInputElement} */ input) => {
        for (const value of ['0.4', '0.3', '0.2']) {
          input.value = value;
          input.dispatchEvent(new Event('input'));
        }
      });
      await aborted;
      assert.equal(await viewer.picture(), wanted);
      assert.deepEqual([...asked], ['0.5', '0.2']);
    },
  );
}

check('the picture follows a slider before it is let go', async () => {
  const viewer = await Viewer.open('dataset=tracks');
  await viewer.control('slider', SLIDERS.sigma).hover();
  await viewer.page.mouse.down();
  await viewer.changes('a drag', () => viewer.page.mouse.move(999, 600));
});

check('colour controls change the picture and the legend', async () => {
  const viewer = await Viewer.open('dataset=series&tab=colour');
  const { page } = viewer;
  const bar = () => page.locator('#legend-bars div').getAttribute('style');
  const [magma, ticks] = [await bar(), await viewer.texts('#legend-ticks span')];
  assert(ticks.length >= 2);
  await viewer.changes('colormap', () => page.getByLabel('Colormap').selectOption('viridis'));
  assert.notEqual(await bar(), magma);
  await viewer.changes('reversed', () => page.getByLabel('reversed').uncheck());
  await viewer.changes('scale', () => page.getByLabel('Scale of density').selectOption('log'));
  await viewer.changes('kernel', () => page.getByLabel('Line width').fill('7'));
  await viewer.changes('weight', () => page.getByLabel('Weight of a line').selectOption('cde'));
  assert.notDeepEqual(await viewer.texts('#legend-ticks span'), ticks);
  await viewer.survivesReload();
});

check('auto shading, the baselines and the distortion agree with the API', async () => {
  const viewer = await Viewer.open('dataset=tracks&at=3,35,-35');
  /** @param {string} style */
  async function assertMeasured(style) {
    const url = `${await daemon()}/v1/datasets/tracks/distortion?z=3&${style}`;
    const measured = await (await fetch(url)).json();
    assert.deepEqual(await viewer.texts('#distortion'), [measured.delta_e.toFixed(1)]);
    return measured;
  }
  const lit = await viewer.changes('auto', () =>
    viewer.control('checkbox', 'Automatic shading').check(),
  );
  const { phi } = await assertMeasured('phi=auto');
  assert.equal(await viewer.control('slider', 'Shading').inputValue(), `${Math.round(-phi)}`);

  const plain = await viewer.changes('Plain', () => viewer.control('radio', 'Plain').check());
  assert.deepEqual(await viewer.texts('#distortion'), ['0.0']);
  await viewer.changes('Lambertian', () => viewer.control('radio', 'Lambertian').check());
  await assertMeasured('shading=rgb&sigma=0&light=315,60');
  await viewer.control('radio', 'Lit').check();
  assert.equal(await viewer.picture(), lit);
  await viewer.control('slider', 'Shading').fill('0');
  assert.equal(await viewer.picture(), plain);
});

check('a light is dragged for the picture and for each cluster', async () => {
  const viewer = await Viewer.open('dataset=tracks&tab=light');
  const { page } = viewer;
  /**
   * @param {string} name
   * @param {number[]} wanted azimuth and elevation
   */
  async function assertLight(name, wanted) {
    const text = (await viewer.state())[name];
    const near = wanted.every(
      (angle, index) => Math.abs(Number(text.split(',')[index]) - angle) < 4,
    );
    assert(near, `${name} is ${text}`);
  }
  const handle = viewer.control('slider', 'Picture: Light');
  await viewer.changes('the handle', () => viewer.drag(handle, [0.4, 0.4], [0.78, 0.5]));
  await assertLight('light', [90, 30]);
  await viewer.changes('the sector', () => viewer.control('slider', 'Picture: Sector').fill('60'));
  assert.match((await viewer.state()).light, /^\d+,\d+,60$/);
  await viewer.changes('smooth', () => viewer.control('slider', 'Calm the speckle').fill('8'));

  await viewer.control('tab', 'Clusters').click();
  await viewer.changes('clusters', () => page.getByLabel('Number of clusters').selectOption('2'));
  const second = viewer.control('slider', 'Cluster 2: Light');
  await viewer.changes('its handle', () => viewer.drag(second, [0.5, 0.3], [0.5, 0.64]));
  await assertLight('light.2', [180, 60]);
  await viewer.changes('an arrow key', () => second.press('ArrowDown'));
  await assertLight('light.2', [180, 55]);
  await viewer.changes('a hue', () => viewer.control('slider', 'Cluster 1: Hue').fill('140'));
  await viewer.changes('hiding one', () => viewer.control('checkbox', 'Cluster 1').uncheck());
  await viewer.survivesReload();
  await viewer.changes('a baseline', () => viewer.control('radio', 'Lambertian').check());

  await viewer.changes('groups', () => page.getByLabel('Number of clusters').selectOption('group'));
  assert.deepEqual((await viewer.texts('#cluster-list bdi')).sort(), [
    'falling',
    'other',
    'rising',
  ]);
});

check('failures say what is wrong, and the page recovers', async () => {
  const expected = /status of 400|ERR_CONNECTION_REFUSED/;
  const viewer = await Viewer.open('dataset=gone', { expected });
  const { page } = viewer;
  assert.match(await page.getByRole('alert').innerText(), /no dataset named gone/);

  await page.goto(`${await daemon()}/#dataset=tracks&mu=7&at=nowhere`);
  await page
    .getByRole('alert')
    .getByText(/mu .*0 to 1/)
    .waitFor();
  await viewer.press('Reset style');
  assert.equal(await page.getByRole('alert').count(), 0);

  await viewer.changes('trying again', async () => {
    await page.route(PICTURES, (/** @type {Route} */ route) => route.abort('connectionrefused'));
    await viewer.control('slider', 'Relief').fill('9');
    await page.getByRole('alert').getByText('cannot be reached').waitFor();
    await page.unroute(PICTURES);
    await viewer.press('Try again');
  });
  assert.equal(await page.getByRole('alert').count(), 0);
});
