// Uses the viewer as a person would, and reads what it shows.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { newPage } from './browser.js';
import { daemon } from './servers.js';

/** @import { Locator, Page } from 'playwright-core' */

export class Viewer {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    this.plot = page.getByRole('application');
  }

  /**
   * @param {string} state as in the address
   * @param {Parameters<typeof newPage>[0] & {base?: string}} options
   */
  static async open(state, { base, ...options } = {}) {
    const viewer = new Viewer(await newPage(options));
    await viewer.page.goto(`${base ?? (await daemon())}/#${state}`);
    await viewer.settle();
    return viewer;
  }

  /** Waits until the page has handled its input and no request is under way. */
  async settle() {
    await this.page.evaluate(async () => {
      for (let calm = 0; calm < 2;) {
        await new Promise(requestAnimationFrame);
        calm = document.querySelector('[aria-busy=true], .leaflet-zoom-anim, .leaflet-pan-anim')
          ? 0
          : calm + 1;
      }
    });
  }

  /** A digest of the pixels that the daemon drew, each tile's with its place on the screen. */
  async picture() {
    await this.settle();
    const tiles = await this.plot.locator('canvas').evaluateAll((canvases) =>
      canvases.flatMap((canvas) => {
        const plot = canvas.closest('#plot')?.getBoundingClientRect();
        if (!plot || !(canvas instanceof HTMLCanvasElement)) return [];
        const { left, top, right, bottom } = canvas.getBoundingClientRect();
        if (right <= plot.left || left >= plot.right) return [];
        if (bottom <= plot.top || top >= plot.bottom) return [];
        const image = canvas.getContext('2d')?.getImageData(0, 0, canvas.width, canvas.height);
        const pixels = new Int32Array(image?.data.buffer ?? new ArrayBuffer(0));
        if (!pixels.some(Boolean)) return [];
        return `${left},${top}:${pixels.reduce((sum, pixel) => (Math.imul(sum, 31) + pixel) | 0)}`;
      }),
    );
    assert(tiles.length, 'the picture is blank');
    return createHash('sha256').update(tiles.sort().join()).digest('hex');
  }

  /**
   * Asserts that an action changes the picture, and gives the new one.
   * @param {string} what
   * @param {() => Promise<unknown>} action
   */
  async changes(what, action) {
    const before = await this.picture();
    await action();
    const now = await this.picture();
    assert.notEqual(now, before, `${what} left the picture as it was`);
    return now;
  }

  /** The state in the address, once the address has caught up. */
  async state() {
    await this.settle();
    const address = await this.page.evaluate(
      `import('./viewer/state.js').then((state) => state.address())`,
    );
    // A link that was written by hand may be escaped in another way.
    await this.page.waitForFunction((wanted) => {
      const [now, then] = [location, new URL(`${wanted}`)].map(({ hash }) => {
        return `${new URLSearchParams(hash.slice(1))}`;
      });
      return now === then;
    }, address);
    return Object.fromEntries(new URLSearchParams(new URL(`${address}`).hash.slice(1)));
  }

  /** Asserts that the address alone brings the picture back. */
  async survivesReload() {
    const before = await this.picture();
    await this.state();
    await this.page.reload();
    assert.equal(await this.picture(), before, 'the reloaded picture differs');
  }

  /**
   * @param {Parameters<Page['getByRole']>[0]} role
   * @param {string} name
   */
  control(role, name) {
    return this.page.getByRole(role, { name, exact: true });
  }

  /** @param {string} name */
  async press(name) {
    await this.control('button', name).click();
    await this.settle();
  }

  /**
   * Types into the search over the lists.
   * @param {string} text
   * @param {string} [key] to press after it
   */
  async search(text, key) {
    await this.control('searchbox', 'Search').fill(text);
    if (key) await this.page.keyboard.press(key);
    await this.settle();
  }

  /**
   * Opens the controls of a filter.
   * @param {string} name of an attribute
   */
  async edit(name) {
    if (!(await this.control('dialog', 'Filter').isVisible())) await this.press('Filter');
    await this.page.locator('#subjects').getByTitle(name, { exact: true }).click();
    await this.settle();
  }

  /**
   * Draws a box between two points, given as shares of the picture.
   * @param {string} meaning
   * @param {[number, number]} from
   * @param {[number, number]} to
   */
  async box(meaning, from, to) {
    await this.press('Box');
    await this.drag(this.plot, from, to);
    await this.press(meaning);
  }

  /**
   * Drags along the time strip, between two shares of its length.
   * @param {number} from
   * @param {number} to
   */
  async brush(from, to) {
    await this.drag(this.page.locator('#timeline .track'), [from, 0.5], [to, 0.5]);
  }

  /** @param {string} selector */
  async texts(selector) {
    await this.settle();
    return this.page.locator(selector).allTextContents();
  }

  /**
   * Drags between two points, given as shares of the target's width and height.
   * @param {Locator} target
   * @param {[number, number]} from
   * @param {[number, number]} to
   */
  async drag(target, from, to, steps = 2) {
    await target.scrollIntoViewIfNeeded();
    const box = await target.boundingBox();
    assert(box);
    await this.page.mouse.move(box.x + from[0] * box.width, box.y + from[1] * box.height);
    await this.page.mouse.down();
    await this.page.mouse.move(box.x + to[0] * box.width, box.y + to[1] * box.height, { steps });
    await this.page.mouse.up();
  }

  /**
   * Turns the wheel at a point, and waits for the view to change.
   * @param {{x: number, y: number}} point
   * @param {number} pixels
   */
  async scroll({ x, y }, pixels) {
    await this.state();
    const before = await this.page.evaluate(() => location.href);
    await this.page.mouse.move(x, y);
    await this.page.mouse.wheel(0, pixels);
    await this.page.waitForFunction((address) => location.href !== address, before);
  }

  /**
   * Where the grid lines of two labels cross on the screen.
   * @param {string} xLabel
   * @param {string} yLabel
   */
  async crossing(xLabel, yLabel) {
    const labels = await this.texts('#axes text');
    assert(labels.includes(xLabel) && labels.includes(yLabel), `the axes say ${labels}`);
    const [across, up] = await Promise.all(
      [xLabel, yLabel].map((label) => {
        return this.page.locator('#axes').getByText(label, { exact: true }).boundingBox();
      }),
    );
    assert(across && up);
    return { x: across.x + across.width / 2, y: up.y + up.height / 2 };
  }

  /**
   * Drops a file on the page.
   * @param {string} name
   * @param {string} text
   */
  async drop(name, text) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, text]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], name));
        return transfer;
      },
      [name, text],
    );
    await this.page.dispatchEvent('main', 'drop', { dataTransfer });
  }

  /** Sends the file that the upload dialog holds. */
  async send() {
    await this.page.locator('#upload-submit').click();
    await this.settle();
  }
}
