// Tick labels and shell words, which need no browser.
import assert from 'node:assert/strict';
import { shellWord } from '../../server/viewer/page/format.js';
import * as ticks from '../../server/viewer/page/ticks.js';
import { check, run, scratchFolder } from './support/checks.js';
import { AWKWARD } from './support/data.js';

/** @param {ticks.Tick[]} list */
const labels = (list) => list.map(({ label }) => label).join('|');

/**
 * @param {string} from
 * @param {string} to
 */
function dates(from, to) {
  return labels(ticks.timeTicks(Date.parse(from) / 1000, Date.parse(to) / 1000, 5));
}

check('axes: numbers are round, with even decimals', () => {
  assert.equal(labels(ticks.linearTicks(-0.25, 0.31, 6)), '−0.2|−0.1|0|0.1|0.2|0.3');
  assert.equal(labels(ticks.linearTicks(0.9, 2.1, 3)), '1.0|1.5|2.0');
  assert.equal(labels(ticks.linearTicks(46.999999, 47.000006, 2)), '47.000000|47.000005');
  assert.equal(labels(ticks.linearTicks(2000, 2024, 3)), '2000|2010|2020');
  assert.equal(labels(ticks.linearTicks(0, 1.6e6, 4)), '0|500K|1M|1.5M');
  assert.equal(labels(ticks.linearTicks(0, 2.1e-9, 3)), '0|1e-9|2e-9');
  assert.equal(labels(ticks.logTicks(0.5, 2e6, 7)), '1|10|100|1,000|10,000|100,000|1M');
  assert.equal(labels(ticks.logTicks(1, 20, 6)), '1|2|5|10|20');
});

check('axes: degrees wrap at the antimeridian', () => {
  assert.equal(labels(ticks.degreeTicks('EW')(140, 220, 4)), '150°E|180°|150°W');
  assert.equal(labels(ticks.degreeTicks('NS')(-0.6, 0.6, 3)), '0.5°S|0°|0.5°N');
});

check('axes: dates fall on the calendar', () => {
  assert.equal(dates('1851-06-01', '2024-11-01'), '1900|1950|2000');
  assert.equal(dates('2023-06-15', '2024-05-01'), 'Jul 2023|Oct|Jan 2024|Apr');
  assert.equal(dates('2024-02-01', '2024-02-27'), '5 Feb 2024|12 Feb|19 Feb|26 Feb');
  assert.equal(
    dates('2024-02-28T11:00Z', '2024-02-29T07:00Z'),
    '28 Feb 12:00|18:00|29 Feb 00:00|06:00',
  );
  assert.equal(
    dates('1969-12-31T23:59:59Z', '1970-01-01T00:00:00.2Z'),
    '31 Dec 23:59:59.000|23:59:59.500|1 Jan 00:00:00.000',
  );
});

check('axes: any range gets a few different labels inside it', () => {
  for (const ticker of [ticks.linearTicks, ticks.timeTicks, ticks.logTicks]) {
    for (const low of [0.003, 7, 1.7e9, 3e14]) {
      for (let span = Math.max(low * 1e-10, 0.01); span < 1e18; span *= 3.7) {
        const list = ticker(low, low + span, 8);
        const context = `${ticker.name} from ${low} over ${span}: ${labels(list)}`;
        assert(list.length >= 2 && list.length <= 11, context);
        list.forEach(({ value, label }, index) => {
          assert(value >= low - span / 1e4 && value <= low + span * 1.0001, context);
          assert(label !== list[index - 1]?.label && !label.includes('NaN'), context);
        });
      }
    }
  }
});

check('a quoted word passes through the shell unchanged', async () => {
  assert.equal(
    await run(['sh', '-c', `printf %s ${shellWord(AWKWARD)}`], scratchFolder()),
    AWKWARD,
  );
});
