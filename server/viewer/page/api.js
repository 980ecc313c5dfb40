// Requests to the daemon. Addresses are relative to the page, so it works under any path prefix.
import { noteLag } from './lag.js';
import { queryText } from './state.js';
import { currentToken, renewToken } from './token.js';

/** @import { Dataset, Params } from './types.js' */

const UNREACHABLE = 'The server cannot be reached. Check that it is running.';
const BUSY_RETRIES = 2;
const PEEK_PATIENCE_MS = 30000;
// The API takes these once for each box. The page holds them in one text, parted by semicolons.
const REPEATED = ['through', 'avoid'];

let readsNeedToken = Boolean(currentToken());

/** A refusal, with the daemon's own explanation. Status 0 means that no answer came. */
export class ApiError extends Error {
  /**
   * @param {number} status
   * @param {string} body
   */
  constructor(status, body) {
    super(status ? (detailOf(body) ?? `The server answered with status ${status}.`) : UNREACHABLE);
    this.status = status;
  }
}

/** @param {string} body */
function detailOf(body) {
  try {
    const { detail } = JSON.parse(body);
    return typeof detail === 'string' ? detail : undefined;
  } catch {
    return undefined; // a proxy's own error page
  }
}

/**
 * @param {string} path
 * @param {Params} [params]
 */
export function apiUrl(path, params = {}) {
  const pairs = Object.entries(params).flatMap(([name, value]) => {
    return (REPEATED.includes(name) ? value.split(';') : [value]).map((one) => [name, one]);
  });
  const query = queryText(new URLSearchParams(pairs));
  return `${new URL('v1/', location.href)}${path}${query && '?'}${query}`;
}

/** @param {string} name */
export function datasetPath(name) {
  return `datasets/${encodeURIComponent(name)}`;
}

/**
 * A route of one version of a dataset, which the browser may therefore cache.
 * @param {Dataset} dataset
 * @param {string} route
 * @param {Params} [params]
 */
export function routeUrl(dataset, route, params = {}) {
  return apiUrl(`${datasetPath(dataset.name)}/${route}`, { ...params, v: dataset.version });
}

/** Whether a link to a picture may need a token. */
export function isProtected() {
  return readsNeedToken;
}

/**
 * Whether to try again after this status, which may take asking the user for a token.
 * @param {number} status
 * @param {string} token the one that was sent
 * @param {boolean} writing
 */
async function authorize(status, token, writing) {
  if (status !== 401) return false;
  readsNeedToken ||= !writing;
  return renewToken(token, writing);
}

/**
 * @param {string} url
 * @param {string} token
 * @param {{method?: string, headers?: Params, signal?: AbortSignal}} options
 */
function send(url, token, options) {
  const headers = { ...options.headers, ...(token && { Authorization: `Bearer ${token}` }) };
  return fetch(url, { ...options, headers }).catch(() => {
    if (options.signal?.reason?.name !== 'TimeoutError') options.signal?.throwIfAborted();
    throw new ApiError(0, '');
  });
}

/**
 * A request that the user did not make. It is tried once, for a limited time, and asks for no token.
 * @param {string} url
 * @param {AbortSignal} wanted
 * @param {string} [etag] for which the answer is 304
 */
export async function peek(url, wanted, etag) {
  const signal = AbortSignal.any([wanted, AbortSignal.timeout(PEEK_PATIENCE_MS)]);
  const headers = etag ? { 'If-None-Match': etag } : undefined;
  const response = await send(url, currentToken(), { headers, signal });
  if (response.ok || response.status === 304) return response;
  throw new ApiError(response.status, await response.text());
}

/**
 * A successful answer; anything else is thrown.
 * @param {string} url
 * @param {AbortSignal} [signal]
 * @param {string} [method]
 */
export async function request(url, signal, method = 'GET') {
  for (let retries = BUSY_RETRIES; ;) {
    const token = currentToken();
    const response = await send(url, token, { method, signal });
    noteLag(response);
    if (response.ok) return response;
    const error = new ApiError(response.status, await response.text());
    if (response.status === 503 && retries-- > 0) {
      const seconds = Math.min(Number(response.headers.get('Retry-After')) || 1, 5);
      await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
    } else if (!(await authorize(response.status, token, method !== 'GET'))) throw error;
  }
}

/**
 * @template T
 * @param {string} url
 * @param {AbortSignal} [signal]
 * @returns {Promise<T>}
 */
export async function getJson(url, signal) {
  const answer = await (await request(url, signal)).json();
  signal?.throwIfAborted();
  return answer;
}

/**
 * A decoded picture, which the caller closes.
 * @param {string} url
 * @param {AbortSignal} signal
 */
export async function getPicture(url, signal) {
  const picture = await createImageBitmap(await (await request(url, signal)).blob());
  if (signal.aborted) picture.close();
  signal.throwIfAborted();
  return picture;
}

/**
 * Uploads through XMLHttpRequest, since fetch does not report how much has been sent.
 * @param {string} url
 * @param {File} file
 * @param {(share: number) => void} progress
 * @param {AbortSignal} signal
 * @returns {Promise<Dataset>}
 */
export async function putFile(url, file, progress, signal) {
  for (;;) {
    const token = currentToken();
    const call = new XMLHttpRequest();
    call.open('PUT', url);
    if (token) call.setRequestHeader('Authorization', `Bearer ${token}`);
    call.upload.addEventListener('progress', (event) => progress(event.loaded / event.total));
    signal.addEventListener('abort', () => call.abort());
    await new Promise((resolve) => {
      call.addEventListener('loadend', resolve);
      call.send(file);
    });
    signal.throwIfAborted();
    if (call.status === 200 || call.status === 201) return JSON.parse(call.responseText);
    if (!(await authorize(call.status, token, true))) {
      throw new ApiError(call.status, call.responseText);
    }
  }
}
