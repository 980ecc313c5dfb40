// A dataset that grows under an open viewer, and a watch on what each frame shows meanwhile.
import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { PATIENCE_MS, shared } from './checks.js';
import { startDaemon } from './servers.js';

/** @import { Viewer } from './viewer.js' */

export const liveDaemon = shared(() => startDaemon());

export class Feed {
  /**
   * @param {string} base
   * @param {string} name
   * @param {string} csv all that there is to send, with the time in its second column
   */
  constructor(base, name, csv) {
    this.url = `${base}/v1/datasets/${name}`;
    const [header, ...rows] = csv.trim().split('\n');
    this.header = header;
    this.rows = rows;
  }

  /**
   * Sends the rows up to a time that have not been sent.
   * @param {number} until in seconds
   * @param {string} [options]
   */
  async send(until, options = '', method = 'POST') {
    /** @param {string} row */
    const isDue = (row) => {
      const time = row.split(',')[1];
      return (Number(time) || Date.parse(time) / 1000) <= until;
    };
    const body = [this.header, ...this.rows.filter(isDue), ''].join('\n');
    this.rows = this.rows.filter((row) => !isDue(row));
    const url = `${this.url}${method === 'POST' ? '/points' : ''}?${options}`;
    const answer = await fetch(url, { method, body });
    assert(answer.ok, await answer.text());
  }

  /** @param {string} [route] */
  async remove(route = '') {
    const answer = await fetch(this.url + route, { method: 'DELETE' });
    assert(answer.ok, await answer.text());
  }

  /**
   * Waits until the viewer has the daemon's version, with current scores.
   * @param {Viewer} viewer
   */
  async reach(viewer) {
    const { version } = await (await fetch(this.url)).json();
    await (await fetch(`${this.url}/anomalies?limit=1&fresh=true`)).text();
    await (await fetch(`${this.url}/ranking?limit=1&fresh=true`)).text();
    const isThere = `Promise.all([import('./viewer/state.js'), import('./viewer/lag.js')]).then(
      ([state, lag]) => state.dataset()?.version === '${version}' && !lag.laggingScore())`;
    await until(async () => {
      await wake(viewer);
      await viewer.settle();
      return viewer.page.evaluate(`${isThere}.then((there) => there &&
        !document.querySelector('[aria-busy=true]'))`);
    });
  }
}

/**
 * Makes the viewer look for news now, as it does when its tab is shown or hidden.
 * @param {Viewer} viewer
 */
export function wake(viewer, hidden = false) {
  return viewer.page.evaluate((value) => {
    Object.defineProperty(document, 'hidden', { value, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  }, hidden);
}

/**
 * Counts the frames from now on in which less of the picture is drawn than now, or a part of the
 * page that is in sight is empty, hidden or dimmed.
 * @param {Viewer} viewer
 * @param {string[]} parts selectors
 * @returns what asserts that there were none
 */
export async function watchFrames(viewer, parts) {
  await viewer.settle();
  const watch = await viewer.plot.evaluateHandle((plot, parts) => {
    const probe = new OffscreenCanvas(32, 32).getContext('2d', { willReadFrequently: true });
    /** @param {HTMLCanvasElement} canvas */
    const hasInk = (canvas) => {
      probe?.clearRect(0, 0, 32, 32);
      probe?.drawImage(canvas, 0, 0, 32, 32);
      return (
        canvas.checkVisibility({ visibilityProperty: true }) &&
        probe?.getImageData(0, 0, 32, 32).data.some(Boolean)
      );
    };
    const inked = [...plot.querySelectorAll('canvas')].filter(hasInk);
    const seen = { inked: inked.length, frames: 0, faults: /** @type {string[]} */ ([]) };
    (function look() {
      seen.frames++;
      if (!inked.every(hasInk)) seen.faults.push('the picture');
      for (const part of parts) {
        const element = document.querySelector(part);
        const shows = element?.checkVisibility({ visibilityProperty: true });
        if (!shows || element?.closest('.behind')) seen.faults.push(part);
      }
      requestAnimationFrame(look);
    })();
    return seen;
  }, parts);
  return async () => {
    const { inked, frames, faults } = await watch.jsonValue();
    assert(inked > 0 && frames > 1, 'nothing was watched');
    assert.deepEqual([...new Set(faults)], []);
  };
}

/** @param {() => Promise<unknown>} holds */
export async function until(holds) {
  const deadline = Date.now() + PATIENCE_MS;
  while (!(await holds())) {
    assert(Date.now() < deadline, `it never came true that ${holds}`);
    await setTimeout(100);
  }
}
