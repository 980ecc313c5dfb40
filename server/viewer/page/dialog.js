// The frame of a modal dialog, and questions that are asked in one.
import { html } from './dom.js';

/**
 * Adds a dialog to the page.
 * @param {string} title
 * @param {HTMLElement[]} content
 * @param {HTMLElement[]} footer a note, and buttons
 */
export function addDialog(title, content, footer) {
  const parts = [html('h2', {}, title), ...content, html('footer', { class: 'row' }, ...footer)];
  const form = html('form', { method: 'dialog' }, ...parts);
  return document.body.appendChild(html('dialog', { 'aria-label': title }, form));
}

/**
 * A button that closes its dialog, whatever the fields hold. Enter in a field does not press it.
 * @param {string} label
 * @param {string} [kind] its class
 */
export function dismissButton(label, kind = '') {
  const button = html('button', { type: 'button', class: kind }, label);
  button.addEventListener('click', () => button.closest('dialog')?.close());
  return button;
}

/**
 * Whether the user goes on rather than cancels.
 * @param {{title: string, content: HTMLElement[], note?: string, yes: string, kind: string}} question
 *   with the label and the class of the button that goes on
 * @returns {Promise<boolean>}
 */
export function ask({ title, content, note = '', yes, kind }) {
  const dialog = addDialog(title, content, [
    html('span', { class: 'quiet' }, note),
    dismissButton('Cancel'),
    html('button', { value: 'yes', class: kind }, yes),
  ]);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    });
  });
}
