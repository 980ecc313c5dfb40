// Daemons, and small web servers around them, all on loopback.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { ENVIRONMENT, LINELIGHT, after, scratchFolder, shared } from './checks.js';
import { loadsCsv, seriesCsv, tracksCsv, voyagesCsv } from './data.js';

/** @import { RequestListener } from 'node:http' */

export const WRITE_TOKEN = 'write-token-of-the-tests';
export const READ_TOKEN = 'read-token-of-the-tests';

/**
 * Starts a program that prints the URL that it listens on.
 * @param {string[]} command
 * @param {Record<string, string>} [variables]
 */
export async function startService([path, ...words], variables = {}) {
  const child = spawn(path, words, { cwd: scratchFolder(), env: { ...ENVIRONMENT, ...variables } });
  await once(child, 'spawn');
  let log = '';
  child.stderr.on('data', (text) => (log = `${log}${text}`.slice(-4000)));
  const ended = once(child, 'close');
  after('run', async () => {
    child.kill();
    const [code, signal] = await ended;
    assert(code === 0 || signal === 'SIGTERM', `${path} ended with ${code ?? signal}:\n${log}`);
  });
  for await (const line of createInterface(child.stdout)) {
    const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(line) ?? [];
    if (!url) continue;
    child.stdout.resume();
    return url;
  }
  await ended;
  throw new Error(`${path} did not start:\n${log}`);
}

/** @param {string[]} options */
export function startDaemon(...options) {
  return startService([
    LINELIGHT,
    'serve',
    '--listen',
    '127.0.0.1:0',
    '--threads',
    '2',
    ...options,
  ]);
}

/** @param {RequestListener} listener */
async function startServer(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  after('run', () => {
    server.close();
    server.closeAllConnections();
  });
  const address = server.address();
  assert(address && typeof address === 'object');
  return `http://127.0.0.1:${address.port}`;
}

/**
 * @param {string} base
 * @param {string} name perhaps with options
 * @param {string} body
 */
export async function upload(base, name, body) {
  const headers = { Authorization: `Bearer ${WRITE_TOKEN}` };
  const answer = await fetch(`${base}/v1/datasets/${name}`, { method: 'PUT', body, headers });
  assert(answer.ok, await answer.text());
}

/** A site on another origin than the daemon's, which serves the files put into it. */
export const site = shared(async () => {
  /** @type {Map<string, string | Buffer>} */
  const files = new Map();
  const url = await startServer(({ url: path = '' }, answer) => {
    const type = { '.js': 'text/javascript', css: 'text/css' }[path.slice(-3)] ?? 'text/html';
    answer.writeHead(files.has(path) ? 200 : 204, { 'Content-Type': `${type}; charset=utf-8` });
    answer.end(files.get(path));
  });
  return { url, files };
});

/** An open daemon with the datasets `tracks`, `series`, `voyages` and `loads`, which no check changes. */
export const daemon = shared(async () => {
  const url = await startDaemon('--cors', (await site()).url);
  await upload(url, 'tracks?group=fleet', tracksCsv());
  await upload(url, 'series', seriesCsv());
  await upload(url, 'voyages?keep=all', voyagesCsv());
  await upload(url, 'loads', loadsCsv());
  return url;
});

/** A daemon that wants tokens, with the dataset `tracks`, behind a proxy that adds a path prefix. */
export const guardedDaemon = shared(async () => {
  const prefix = '/apps/lines';
  let inner = '';
  const proxy = await startServer((asked, answer) => {
    const { url = '', method, headers } = asked;
    if (!url.startsWith(`${prefix}/`)) return answer.writeHead(404).end();
    const passed = request(inner + url.slice(prefix.length), { method, headers }, (reply) => {
      reply.pipe(answer.writeHead(reply.statusCode ?? 502, reply.headers));
    });
    asked.pipe(passed.on('error', () => answer.destroy()));
  });
  const folder = scratchFolder();
  const [write, read] = [WRITE_TOKEN, READ_TOKEN].map((token) => {
    writeFileSync(join(folder, token), `${token}\n`, { mode: 0o600 });
    return join(folder, token);
  });
  const url = proxy + prefix;
  inner = await startDaemon('--token-file', write, '--read-token-file', read, '--public-url', url);
  await upload(url, 'tracks', tracksCsv());
  return url;
});
