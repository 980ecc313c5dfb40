// One headless Chromium for all checks. It can resolve no name, so it reaches only loopback.
import assert from 'node:assert/strict';
import { PATIENCE_MS, Skip, after, program, shared } from './checks.js';

/** @import { BrowserContextOptions, Page } from 'playwright-core' */

const browser = shared(async () => {
  const { chromium } = await import('playwright-core').catch(() => {
    throw new Skip('node-modules');
  });
  const started = await chromium.launch({
    executablePath:
      process.env.CHROMIUM ?? program('chromium', 'chromium-browser', 'google-chrome'),
    timeout: PATIENCE_MS,
    handleSIGINT: false,
    handleSIGTERM: false,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
  after('run', () => started.close());
  return started;
});

/**
 * A page that is closed after the check, which fails if the page has logged an error.
 * @param {BrowserContextOptions & {expected?: RegExp}} options with the errors that the check causes
 */
export async function newPage({ expected, ...options } = {}) {
  const defaults = { viewport: { width: 1000, height: 640 }, reducedMotion: 'reduce' };
  const context = await (await browser()).newContext(Object.assign(defaults, options));
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  /** @type {string[]} */
  const errors = [];
  page.on('pageerror', (error) => errors.push(`${error.stack}`));
  page.on('console', (message) => {
    const text = `${message.text()} at ${message.location().url}`;
    if (message.type() === 'error' && !expected?.test(text)) errors.push(text);
  });
  after('check', async () => {
    await context.close();
    assert.deepEqual(errors, []);
  });
  return page;
}

/**
 * Whether the screen is coloured, rather than white or grey, within a pixel of each point.
 * @param {Page} page
 * @param {{x: number, y: number}[]} points
 */
export async function inkAt(page, points) {
  const png = (await page.screenshot({ scale: 'css' })).toString('base64');
  return page.evaluate(
    async ({ png, points }) => {
      const bytes = Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0));
      const picture = await createImageBitmap(new Blob([bytes]));
      const canvas = new OffscreenCanvas(picture.width, picture.height);
      const context = canvas.getContext('2d', { willReadFrequently: true });
      if (!context) throw new Error('There is no canvas');
      context.drawImage(picture, 0, 0);
      return points.map(({ x, y }) => {
        if (x < 1 || y < 1 || x > picture.width - 2 || y > picture.height - 2) return 'outside';
        const { data } = context.getImageData(Math.floor(x) - 1, Math.floor(y) - 1, 3, 3);
        return data.some((red, at) => at % 4 === 0 && Math.abs(red - data[at + 2]) > 20);
      });
    },
    { png, points },
  );
}
