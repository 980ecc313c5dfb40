// What outlasts a reload but must not travel in a link. Daemons under different path prefixes of
// one host keep theirs apart.

/** @param {string} name */
function key(name) {
  return `linelight ${location.pathname} ${name}`;
}

/** @param {string} name */
export function recall(name) {
  try {
    return sessionStorage.getItem(key(name)) ?? '';
  } catch {
    return '';
  }
}

/**
 * @param {string} name
 * @param {string} value
 */
export function remember(name, value) {
  try {
    sessionStorage.setItem(key(name), value);
  } catch {
    // Where the browser forbids storage, the value lasts until the next reload.
  }
}
