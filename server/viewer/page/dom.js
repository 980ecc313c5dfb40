// Small helpers for the page. Text enters the document only through text nodes, never as markup.

/**
 * The element with this id, which must be of the given class.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`The page has no ${type.name} #${id}`);
  return element;
}

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} [children]
 */
export function fill(element, attributes, children = []) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/**
 * @param {string} id
 * @param {() => unknown} action
 */
export function onClick(id, action) {
  find(id, HTMLButtonElement).addEventListener('click', () => action());
}

/**
 * The children of a description list.
 * @param {[string, string][]} rows
 */
export function facts(rows) {
  return rows.flatMap(([term, value]) => [html('dt', {}, term), html('dd', {}, value)]);
}

/**
 * Selects a value, adding it where the page's address holds one that the menu does not offer.
 * @param {HTMLSelectElement} menu
 * @param {string} value
 */
export function choose(menu, value) {
  if (![...menu.options].some((option) => option.value === value)) {
    menu.add(new Option(value, value));
  }
  menu.value = value;
}

/** @param {string[]} colours */
export function gradient(colours) {
  return `linear-gradient(to right, ${colours.join(', ')})`;
}
