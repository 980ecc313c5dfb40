// Keeps something on the page up to date with a state that may change faster than it can be fetched.
import { busy, report, withdraw } from './status.js';

// How long the state must rest before a request for an older state is given up.
const REST_MS = 150;

/**
 * Runs one task at a time. States that come and go while it runs are never fetched. During a drag
 * the running task may finish, since aborting every one would leave the picture standing still.
 */
export class Follower {
  #task;
  /** @type {AbortController | null} */
  #running = null;
  #stale = false;
  #timer = 0;

  /** @param {(signal: AbortSignal) => Promise<void>} task reads the state when it starts */
  constructor(task) {
    this.#task = task;
  }

  /** Catches up, for a state that changes by degrees. */
  update = () => {
    this.#stale = true;
    if (!this.#running) {
      busy(this.#run());
      return;
    }
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#running?.abort(), REST_MS);
  };

  /** Starts again at once, where the answer under way has become wrong rather than late. */
  restart = () => {
    this.#running?.abort();
    this.update();
  };

  async #run() {
    // One change of state may call for several updates, which this pause makes into one.
    this.#running = new AbortController();
    await Promise.resolve();
    while (this.#stale) {
      this.#stale = false;
      clearTimeout(this.#timer);
      const running = (this.#running = new AbortController());
      try {
        await this.#task(running.signal);
        withdraw(this);
      } catch (error) {
        if (!this.#stale) report(this, error, this.update);
        running.abort();
      }
    }
    this.#running = null;
  }
}
