// The recipes that run outside a browser.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { LINELIGHT, check, program, run, scratchFolder } from './support/checks.js';
import { tracksCsv } from './support/data.js';
import { recipe } from './support/recipes.js';
import * as servers from './support/servers.js';

check('recipes: the first command makes the dataset that they use', async () => {
  const base = await servers.startDaemon();
  const PATH = `${dirname(LINELIGHT)}:${process.env.PATH}`;
  const answer = await run(['sh', '-ec', recipe('Recipes', base)], scratchFolder(), { PATH });
  const { name, kind, lines } = JSON.parse(answer);
  assert.deepEqual([name, kind, lines], ['tracks', 'geographic', 1000]);
});

check('recipes: the dashboard backend serves, revalidates and restricts its panels', async () => {
  const code = recipe('A dashboard backend', await servers.guardedDaemon());
  const variables = { LINELIGHT_TOKEN: servers.READ_TOKEN, PORT: '0' };
  const python = program('/usr/bin/python3', 'python3');
  const backend = await servers.startService([python, '-c', code], variables);

  const figure = await fetch(`${backend}/figure.svg?mu=0.9`);
  assert.match(await figure.text(), /<svg/);
  const headers = { 'If-None-Match': `${figure.headers.get('ETag')}` };
  assert.equal((await fetch(`${backend}/figure.svg?mu=0.9&kernel=9`, { headers })).status, 304);
  assert.equal((await fetch(`${backend}/figure.svg?mu=0.1`, { headers })).status, 200);
  assert.match((await (await fetch(`${backend}/figure.svg?mu=7`)).json()).detail, /mu/);
  const { lines } = await (await fetch(`${backend}/outliers.json`)).json();
  assert.deepEqual([lines.length, lines[0].id], [10, 'stray']);
});

check('recipes: the nightly job saves its report, or fails with the reason', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'nightly.sh'), recipe('A nightly job', await servers.guardedDaemon()));
  writeFileSync(join(folder, 'good.csv'), tracksCsv('tonight'));
  writeFileSync(join(folder, 'bad.csv'), 'id,lon,lat\n"cut short');
  const variables = { LINELIGHT_TOKEN: servers.WRITE_TOKEN };

  await run(['sh', 'nightly.sh', 'good.csv', 'reports'], folder, variables);
  const [ranking, description, figure] = readdirSync(join(folder, 'reports'))
    .sort()
    .map((name) => readFileSync(join(folder, 'reports', name), 'latin1'));
  assert.match(ranking, /^id,.*\r?\ntonight,/);
  assert.equal(JSON.parse(description).lines, 62);
  assert.match(figure, /^%PDF/);

  const failing = run(['sh', 'nightly.sh', 'bad.csv', 'failed'], folder, variables);
  await assert.rejects(failing, { code: 1, stderr: /"detail"/ });
  assert(existsSync(join(folder, 'failed')) && !readdirSync(join(folder, 'failed')).length);
});
