// A Leaflet layer of the daemon's tiles. They are canvases, so that a new style or new data replaces
// all of them in one frame, with no blank in between, and so that requests can carry a token and be
// aborted.
import { getPicture, routeUrl } from './api.js';
import { html } from './dom.js';
import { busy, report, withdraw } from './status.js';

/** @import { Dataset, Params } from './types.js' */

/**
 * @typedef {object} Tile
 * @property {HTMLCanvasElement} canvas
 * @property {string} route
 * @property {string} drawn the address of what the canvas shows
 * @property {string} coming the address of its first request, while that is under way
 * @property {AbortController} loading ends that request
 * @property {() => void} ready tells Leaflet to show it
 */

export class TileLayer extends L.GridLayer {
  /** @type {Map<HTMLElement, Tile>} */
  #tiles = new Map();
  /** @type {Params | null} */
  #style = null;
  #dataset;
  #retina;
  #revision = 0;

  /**
   * @param {Dataset} dataset
   * @param {boolean} retina
   */
  constructor(dataset, retina) {
    super({ maxZoom: 24, keepBuffer: 0, updateWhenZooming: false, zIndex: 2 });
    this.#dataset = dataset;
    this.#retina = retina;
    this.on('tileunload', ({ tile }) => {
      this.#tiles.get(tile)?.loading.abort();
      this.#tiles.delete(tile);
    });
    this.on('remove', () => withdraw(this));
  }

  /**
   * @override
   * @param {L.Coords} coords
   * @param {L.DoneCallback} done
   */
  createTile({ x, y, z }, done) {
    const size = this.#retina ? 512 : 256;
    const canvas = html('canvas', { width: size, height: size });
    const route = `tiles/${z}/${x}/${y}${this.#retina ? '@2x' : ''}.png`;
    const ready = () => done(undefined, canvas);
    const tile = { canvas, route, drawn: '', coming: '', loading: new AbortController(), ready };
    this.#tiles.set(canvas, tile);
    if (this.#style) busy(this.#loadFirst(tile, this.#style));
    return canvas;
  }

  /**
   * Puts every tile behind, even at the same version, whose scores may have caught up.
   * @param {Dataset} dataset
   */
  follow(dataset) {
    this.#dataset = dataset;
    this.#revision++;
  }

  /**
   * Brings every tile to this style.
   * @param {Params} style
   * @param {AbortSignal} signal
   */
  async restyle(style, signal) {
    this.#style = style;
    const behind = [...this.#tiles.values()].filter((tile) => {
      return (tile.coming || tile.drawn) !== this.#url(tile, style);
    });
    for (const tile of behind) {
      tile.loading.abort();
      tile.coming = '';
    }
    const paints = await Promise.all(behind.map((tile) => this.#fetch(tile, style, signal)));
    for (const paint of paints) paint();
    withdraw(this);
  }

  /**
   * The fragment is not sent.
   * @param {Tile} tile
   * @param {Params} style
   */
  #url(tile, style) {
    return `${routeUrl(this.#dataset, tile.route, style)}#${this.#revision}`;
  }

  /**
   * @param {Tile} tile
   * @param {Params} style
   */
  async #loadFirst(tile, style) {
    const { signal } = tile.loading;
    tile.coming = this.#url(tile, style);
    try {
      (await this.#fetch(tile, style, signal))();
    } catch (error) {
      if (!signal.aborted) report(this, error, () => this.redraw());
    }
    tile.coming = '';
  }

  /**
   * @param {Tile} tile
   * @param {Params} style
   * @param {AbortSignal} signal
   * @returns what puts the picture on the tile
   */
  async #fetch(tile, style, signal) {
    const url = this.#url(tile, style);
    const picture = await getPicture(url, signal);
    return () => {
      const context = tile.canvas.getContext('2d');
      context?.clearRect(0, 0, picture.width, picture.height);
      context?.drawImage(picture, 0, 0);
      picture.close();
      if (!tile.drawn && this.#tiles.has(tile.canvas)) tile.ready();
      tile.drawn = url;
    };
  }
}
