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
