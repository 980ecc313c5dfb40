// Small datasets in which it is known where every line lies.

/** An id that would do harm if it were taken as markup, a query or shell words. */
export const AWKWARD = `<img src=x onerror="document.title='run'"> $(touch run) 'a' &mu=1 #\n\`b\` ü`;

/** @param {string} text */
export function cell(text) {
  return `"${text.replaceAll('"', '""')}"`;
}

/** @param {number} length */
function upTo(length) {
  return [...Array(length).keys()];
}

/** @typedef {[longitude: number, latitude: number]} Place */

/**
 * The stray track runs east along 50 N, then south along 10 W, far from the others.
 * @type {Record<'on' | 'off', Place[]>}
 */
export const STRAY = {
  on: [
    [-30, 50],
    [-10, 45],
  ],
  // About ten pixels to either side at zoom 3, and past its ends.
  off: [
    [-30, 51.2],
    [-30, 48.8],
    [-11.8, 45],
    [-8.2, 45],
    [-42, 50],
    [-10, 38.5],
  ],
};

/** Two bundles that cross, a stray, and a short line that takes the bounds past all of STRAY. */
export function tracksCsv(strayId = 'stray') {
  const bundles = upTo(60).flatMap((line) => {
    const [name, slope] = line % 2 ? ['rising', 0.8] : ['falling', -0.8];
    return upTo(21).map((step) => {
      const latitude = 24 + slope * (step - 10) + line / 25 + Math.sin(line + step / 3) / 3;
      return `${name}-${line},${-60 + 2 * step},${latitude.toFixed(3)},${name}`;
    });
  });
  const stray = ['-40,50', '-10,50', '-10,40'].map((point) => `${cell(strayId)},${point},other`);
  return ['id,lon,lat,fleet', ...bundles, ...stray, 'far,-6,52,other', 'far,-5,53,other', ''].join(
    '\n',
  );
}

/** Half a year of waves between 10 and 30, and a line that stays at 50. */
export function seriesCsv(oddId = 'level', column = 'value') {
  const rows = upTo(41).flatMap((line) =>
    upTo(27).map((week) => {
      const day = new Date(Date.UTC(2024, 0, 1 + 7 * week)).toISOString().slice(0, 10);
      const value = 18 + 6 * Math.sin(week / 4 + line / 30) + line / 10;
      return line === 40 ? `${cell(oddId)},${day},50` : `wave-${line},${day},${value.toFixed(2)}`;
    }),
  );
  return [`id,date,${cell(column)}`, ...rows, ''].join('\n');
}

/** The first of March 2024, in seconds. */
export const MARCH = Date.UTC(2024, 2, 1) / 1000;

/**
 * Noise from -1 to 1 that is the same on every run.
 * @param {number} line
 * @param {number} step
 */
function noise(line, step) {
  return (Math.sin(line * 127.1 + step * 311.7) * 43758.5453) % 1;
}

/**
 * Ninety voyages of 40 hours, of which one starts every 8 hours. They run east from 60 W to 20 W,
 * along 20 N or 30 N. Number 40 zigzags between 45 W and 37 W.
 * @param {string} [column] the name of the text attribute
 * @param {string[]} [flags] its values
 */
export function voyagesCsv(column = 'flag', flags = ['NO', 'DK', 'SE', '']) {
  const rows = upTo(90).flatMap((line) =>
    upTo(41).map((step) => {
      const zigzag = line === 40 && step >= 15 && step <= 23 ? (step % 2 ? 1.5 : -1.5) : 0;
      const latitude = (line % 2 ? 20 : 30) + noise(line, 0) + noise(line, step) / 50 + zigzag;
      const time = new Date((MARCH + 3600 * (8 * line + step)) * 1000).toISOString();
      const kept = [cell(flags[(line >> 1) % flags.length]), [60, 70, 80][line % 3], 2 + line / 8];
      return [`ship-${line}`, time, -60 + step, latitude.toFixed(3), ...kept].join();
    }),
  );
  return [`id,time,lon,lat,${cell(column)},type,draught`, ...rows, ''].join('\n');
}

/** The load on 80 hosts for 120 minutes. Number 7 is pegged at 100 from minute 50 to minute 65. */
export function loadsCsv() {
  const rows = upTo(80).flatMap((line) =>
    upTo(121).map((minute) => {
      const usual = 40 + 10 * Math.sin(minute / 20) + (line % 5) + noise(line, minute + 1);
      const load = line === 7 && minute >= 50 && minute <= 65 ? 100 : usual;
      return `eu-west.production.host-${line},${MARCH + 60 * minute},${load.toFixed(2)}`;
    }),
  );
  return ['id,time,load', ...rows, ''].join('\n');
}
