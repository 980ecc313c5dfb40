// Geographic data: tiles in Leaflet.
import { html } from './dom.js';
import { clamp, wrap } from './format.js';
import { Frame, MAX_LATITUDE, projectionOf } from './frame.js';
import { TileLayer } from './tiles.js';

/** @import { Box, Dataset, Params, Plot, PlotEvents } from './types.js' */

const BASEMAP = 'https://tile.openstreetmap.org/{z}/{x}/{y}.png';
const BASEMAP_CREDIT =
  '© <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a> contributors';
const MAX_ZOOM = 24;
// Zooms are whole, to keep tiles sharp. The home view may lose its padding rather than shrink by half.
const HOME_OVERFLOW = 1.02;
const MOST_LENT = 0.15; // of the height

/** The height that the bars over the picture have taken from it, by running onto more rows. */
function lentHeight() {
  return [...document.querySelectorAll('#toolbar, #filters')]
    .map((bar) => bar.clientHeight - parseFloat(getComputedStyle(bar).minHeight))
    .reduce((sum, pixels) => sum + pixels);
}

/** @implements {Plot} */
export class MapPlot {
  #dataset;
  #map;
  #tiles;
  #retina = devicePixelRatio >= 1.5;
  #basemap = L.tileLayer(BASEMAP, {
    attribution: BASEMAP_CREDIT,
    className: 'basemap',
    maxNativeZoom: 19,
    maxZoom: MAX_ZOOM,
  });
  /** The place that the page's address holds. */
  #place = '';
  #following = false;
  /** The dataset's view when the map last went home. New data does not move a map. */
  #home;

  /**
   * @param {HTMLElement} parent
   * @param {Dataset} dataset
   * @param {PlotEvents} events
   */
  constructor(parent, dataset, events) {
    this.#dataset = dataset;
    this.#home = dataset.view;
    const map = L.map(parent.appendChild(html('div', { class: 'surface' })), {
      maxZoom: MAX_ZOOM,
      zoomControl: false,
      attributionControl: false,
      keyboard: false,
      tap: false,
      trackResize: false,
      fadeAnimation: false,
    });
    this.#map = map;
    this.#tiles = new TileLayer(dataset, this.#retina).addTo(map);
    L.control.attribution({ prefix: false }).addTo(map);
    L.control.scale({ imperial: false }).addTo(map);
    map.on('move', events.moving);
    map.on('zoomanim', () => parent.classList.add('zooming'));
    map.on('zoomend unload', () => parent.classList.remove('zooming'));
    map.on('moveend', () => {
      // A drag may end between pixels, where the browser would blur the tiles.
      const pane = map.getPanes().mapPane;
      L.DomUtil.setPosition(pane, L.DomUtil.getPosition(pane).round());
      events.moving();
      if (!this.#following) events.moved((this.#place = this.#here()));
    });
    map.on('click', (/** @type {L.LeafletMouseEvent} */ { containerPoint }) => {
      events.clicked(containerPoint.x, containerPoint.y);
    });
  }

  /** Zoom, latitude and longitude, to well under a pixel. */
  #here() {
    const zoom = this.#map.getZoom();
    const { lat, lng } = this.#map.getCenter();
    const decimals = Math.ceil(zoom * Math.log10(2)) + 3;
    return `${zoom},${lat.toFixed(decimals)},${lng.toFixed(decimals)}`;
  }

  /**
   * Within a zoom level Leaflet may stop a pixel short, and a place should always look the same.
   * @param {L.LatLng} centre
   * @param {number} zoom
   */
  #centre(centre, zoom) {
    const map = this.#map.setView(centre, zoom, { animate: false });
    const corner = map.project(centre, zoom).subtract(map.getSize().divideBy(2)).round();
    const { x, y } = corner.subtract(map.getPixelBounds().getTopLeft());
    if (x || y) this.pan(x, y);
  }

  /**
   * @param {Box} box
   * @param {number} overflow
   * @param {number} maxZoom
   * @param {number} [extra] pixels of height to count on
   */
  #show([west, south, east, north], overflow, maxZoom, extra = 0) {
    const low = this.#map.project([south, west], 0);
    const high = this.#map.project([north, east < west ? east + 360 : east], 0);
    const { x, y } = this.#map.getSize();
    const scale = overflow * Math.min(x / (high.x - low.x), (y + extra) / (low.y - high.y));
    const zoom = clamp(Math.floor(Math.log2(scale)) || 0, 0, maxZoom);
    this.#centre(this.#map.unproject(low.add(high).divideBy(2), 0), zoom);
  }

  frame() {
    const bounds = this.#map.getBounds();
    const { x, y } = this.#map.getSize();
    /** @type {Box} */
    const box = [bounds.getWest(), bounds.getSouth(), bounds.getEast(), bounds.getNorth()];
    return new Frame(projectionOf(this.#dataset), box, x, y);
  }

  scope() {
    return { z: `${Math.round(this.#map.getZoom())}`, ...(this.#retina && { retina: 'true' }) };
  }

  /** A full render holds the world once, and nothing past the ends of the projection. */
  extent() {
    const frame = this.frame();
    const [left, bottom, right, top] = frame.box;
    const span = Math.min(right - left, 360);
    const west = span === 360 ? -180 : wrap(left + 180, 360) - 180;
    const east = west + span > 180 ? west + span - 360 : west + span;
    const [south, north] = [bottom, top].map((y) => clamp(y, -MAX_LATITUDE, MAX_LATITUDE));
    const decimals = Math.ceil(this.#map.getZoom() * Math.log10(2)) + 3;
    return {
      bbox: [west, south, east, north].map((angle) => Number(angle.toFixed(decimals))).join(),
      width: `${Math.round((frame.width * span) / (right - left))}`,
      height: `${Math.max(1, Math.round(frame.row(south) - frame.row(north)))}`,
    };
  }

  /**
   * @param {Params} style
   * @param {AbortSignal} signal
   */
  draw(style, signal) {
    return this.#tiles.restyle(style, signal);
  }

  /** @param {Dataset} dataset */
  follow(dataset) {
    this.#dataset = dataset;
    this.#tiles.follow(dataset);
  }

  /** @param {string} place */
  goTo(place, home = this.#dataset.view) {
    if (place && place === this.#place) return;
    const [zoom, lat, lng] = place.split(',').map(Number);
    this.#place = place;
    this.#following = true;
    if (Number.isInteger(zoom) && Math.abs(lat) <= 90 && Math.abs(lng) < 1e4) {
      this.#centre(L.latLng(lat, lng), clamp(zoom, 0, MAX_ZOOM));
    } else {
      // One more filter should not halve the map.
      const lent = Math.min(lentHeight(), MOST_LENT * this.#map.getSize().y);
      this.#home = home;
      this.#show(home, HOME_OVERFLOW, MAX_ZOOM, lent);
    }
    this.#following = false;
  }

  /** @param {Box} box */
  fit(box) {
    this.#show(box, 0.9, 18);
  }

  /** @param {number} steps */
  zoom(steps) {
    this.#map.setZoom(this.#map.getZoom() + steps, { animate: false });
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    this.#map.panBy([right, down], { animate: false });
  }

  resize() {
    this.#following = true;
    this.#map.invalidateSize();
    this.#following = false;
    if (!this.#place) this.goTo('', this.#home);
  }

  /** @param {boolean} shown */
  showBasemap(shown) {
    if (shown) this.#basemap.addTo(this.#map);
    else this.#basemap.remove();
  }

  remove() {
    this.#following = true;
    this.#map.remove().getContainer().remove();
  }
}
