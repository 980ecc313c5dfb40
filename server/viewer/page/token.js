// The access token. It lasts as long as the tab, and never enters an address.
import { ask } from './dialog.js';
import { html } from './dom.js';
import { recall, remember } from './storage.js';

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
  const reason = refused
    ? `The server did not accept that token ${purpose}.`
    : `This server needs a token ${purpose}.`;
  const input = html('input', {
    type: 'password',
    'aria-label': 'Token',
    required: '',
    pattern: '\\s*[ -~]+',
    autocomplete: 'off',
  });
  question = ask({
    title: 'Access token',
    content: [html('p', {}, reason), input],
    note: 'It is kept until this tab is closed.',
    yes: 'Continue',
    kind: 'primary',
  }).then((given) => {
    if (given) remember('token', (token = input.value.trim()));
    question = null;
    return given;
  });
  return question;
}
