// The access token. It lasts as long as the tab, and never enters an address.
import { ask, find } from './dom.js';
import { recall, remember } from './storage.js';

const dialog = find('token-dialog', HTMLDialogElement);
const input = find('token-input', HTMLInputElement);
const reason = find('token-reason', HTMLElement);

let token = recall('token');
/** @type {Promise<boolean> | null} */
let question = null;

export function currentToken() {
  return token;
}

/**
 * Gets another token than the one refused. Requests that are refused together share one question.
 * @param {string} refused
 * @param {boolean} writing
 * @returns {Promise<boolean>} whether there is one to try
 */
export async function renewToken(refused, writing) {
  if (token !== refused) return true;
  if (question) return question;
  const purpose = writing ? 'to change its datasets' : 'to show its datasets';
  reason.textContent = refused
    ? `The server did not accept that token ${purpose}.`
    : `This server needs a token ${purpose}.`;
  question = ask(dialog).then((given) => {
    if (given) remember('token', (token = input.value.trim()));
    input.value = '';
    question = null;
    return given;
  });
  return question;
}
