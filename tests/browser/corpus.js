// An analyst's questions of real data, where that lies beside the source.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { SOURCE, Skip, check } from './support/checks.js';
import { assertFollows, assertLists } from './support/follow.js';
import { daemon, upload } from './support/servers.js';
import { Viewer } from './support/viewer.js';

/** @param {string} path */
function realFile(path) {
  if (!existsSync(join(SOURCE, '../shared'))) throw new Skip('real-data');
  return readFileSync(join(SOURCE, '../shared/data', path));
}

const QUESTIONS = [
  {
    name: 'harbour',
    csv: () => `${realFile('formats/marinecadastre_nyharbor.csv')}`,
    at: '10,40.65,-74.05',
    attribute: 'VesselType',
    value: '60',
    where: 'VesselType = 60',
  },
  {
    name: 'hurricanes',
    // The file has no attribute, but an id starts with its basin.
    csv: () =>
      `${gunzipSync(realFile('corpus/hurricanes_hurdat2.csv.gz'))}`
        .replace(/^(..).*/gm, '$&,$1')
        .replace(/,id$/m, ',basin'),
    at: '3,28,-85',
    attribute: 'basin',
    value: 'AL',
    where: "id LIKE 'AL%'",
  },
];

for (const { name, csv, at, attribute, value, where } of QUESTIONS) {
  check(`${name}: the picture and the lists follow a value, a time range and a box`, async () => {
    const body = csv();
    await upload(await daemon(), `${name}?keep=all`, body);
    const viewer = await Viewer.open(`dataset=${name}&at=${at}`);
    const all = await assertLists(viewer, {});

    await viewer.edit(attribute);
    await viewer.control('checkbox', value).check();
    await viewer.page.keyboard.press('Escape');
    const picked = await assertFollows(viewer, { where });
    await viewer.brush(0.6, 0.8);
    const { from, to } = await viewer.state();
    const brushed = await assertFollows(viewer, { where, from, to });
    await viewer.box('Lines through here', [0.4, 0.4], [0.6, 0.6]);
    const { through } = await viewer.state();
    const boxed = await assertFollows(viewer, { where, from, to, through });
    const counts = [all, picked, brushed, boxed, 0];
    assert(
      counts.every((count, step) => !step || count < counts[step - 1]),
      `${counts} lines`,
    );

    await viewer.control('tab', 'Lines').click();
    assert.equal(await assertLists(viewer, { where, from, to, through }), boxed);
    assert.match((await viewer.texts('#lines-left'))[0], new RegExp(`^${boxed} of `));
  });
}
