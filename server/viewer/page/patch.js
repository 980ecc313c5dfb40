// Brings part of the page up to date in place. What stays keeps its element, and with that the
// focus, the selected text, the scroll position and a click that is half made.

/** @param {Element} parent */
function focusedChild(parent) {
  return [...parent.children].find((child) => child.contains(document.activeElement));
}

/**
 * Makes these the children. The one with the focus is never moved, since it would lose it. If that
 * one leaves, the focus goes to the one in its place.
 * @param {Element} parent
 * @param {Node[]} nodes
 */
export function arrange(parent, nodes) {
  const focused = focusedChild(parent);
  const place = focused ? [...parent.children].indexOf(focused) : -1;
  const wanted = new Set(nodes);
  for (const child of [...parent.childNodes]) if (!wanted.has(child)) child.remove();
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next || node === focused) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
  if (!focused || wanted.has(focused)) return;
  const heirs = [...parent.children].map((child) => child.querySelector('button, input'));
  const heir = heirs.slice(place).find(Boolean) ?? heirs.filter(Boolean).at(-1);
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}

/** @param {Node} node */
function keyOf(node) {
  return `${node.nodeName} ${node instanceof HTMLElement ? node.dataset.key : ''}`;
}

/**
 * @param {Node} node
 * @param {Node} model
 */
function copy(node, model) {
  if (!(node instanceof HTMLElement && model instanceof HTMLElement)) {
    if (node.nodeValue !== model.nodeValue) node.nodeValue = model.nodeValue;
    return node;
  }
  for (const name of new Set([...node.getAttributeNames(), ...model.getAttributeNames()])) {
    const value = model.getAttribute(name);
    if (value === node.getAttribute(name)) continue;
    if (value === null) node.removeAttribute(name);
    // The page's security policy refuses a style that is set as an attribute.
    else if (name === 'style') node.style.cssText = value;
    else node.setAttribute(name, value);
  }
  patch(node, [...model.childNodes]);
  return node;
}

/**
 * Makes the children look like these. A child stands in for the next model of the same tag and
 * `data-key`, and keeps its own listeners: so elements that act differently need different keys.
 * @param {Element} parent
 * @param {(Node | string)[]} models
 */
export function patch(parent, models) {
  /** @type {Map<string, Node[]>} */
  const spare = new Map();
  for (const child of parent.childNodes) {
    spare.set(keyOf(child), [...(spare.get(keyOf(child)) ?? []), child]);
  }
  const nodes = models.map((given) => {
    const model = typeof given === 'string' ? new Text(given) : given;
    const child = spare.get(keyOf(model))?.shift();
    return child ? copy(child, model) : model;
  });
  arrange(parent, nodes);
}
