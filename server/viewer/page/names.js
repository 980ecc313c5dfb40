// Short names for the lines of a list, where their ids are long and much alike.

const LONG = 16; // letters
const LABELLED = /^([^{]*)\{((?:[^=,]+="(?:[^"\\]|\\.)*",?)*)\}$/s;
const LABEL = /[^=,]+="(?:[^"\\]|\\.)*"/gs;

/**
 * Prometheus ids, without the metric's name and the labels that all of them have.
 * @param {RegExpExecArray[]} matches of LABELLED
 */
function withoutSharedLabels(matches) {
  const all = matches.map(([, metric, labels]) => [metric, ...(labels.match(LABEL) ?? [])]);
  const shared = all[0].filter((part) => all.every((parts) => parts.includes(part)));
  return all.map((parts) => {
    const own = parts.filter((part) => !shared.includes(part));
    return own.map((part) => part.replace(/="(.*)"$/s, '=$1')).join(' ');
  });
}

/**
 * Without the whole words that all of them start with.
 * @param {string[]} ids
 */
function withoutSharedStart(ids) {
  const [first] = ids;
  let length = 0;
  while (ids.every((id) => length < id.length - 1 && id[length] === first[length])) length++;
  // Bare numbers would say too little, so they keep the word before them.
  const numbered = ids.every((id) => /^\d+$/.test(id.slice(length)));
  const shared = first.slice(0, length).replace(numbered ? /.\d*$/su : '', '');
  const [words = ''] = /^.*[^\p{L}\p{N}\p{Cs}]/su.exec(shared) ?? [];
  // One very long word is cut too, a little before the difference.
  const cut = length - words.length > LONG ? length - 4 : words.length;
  return cut > LONG / 2 ? ids.map((id) => `…${id.slice(cut)}`) : ids;
}

/**
 * @param {string[]} ids
 * @returns {Map<string, string>} the part of each that tells it from the others
 */
export function shortNames(ids) {
  const distinct = [...new Set(ids)];
  let names = distinct;
  if (distinct.length > 1 && distinct.some((id) => id.length > LONG)) {
    const matches = distinct.flatMap((id) => {
      const match = LABELLED.exec(id);
      return match ? [match] : [];
    });
    const labelled = matches.length === distinct.length;
    names = labelled ? withoutSharedLabels(matches) : withoutSharedStart(distinct);
  }
  return new Map(distinct.map((id, index) => [id, names[index] || id]));
}

/** @param {Map<string, string>} names */
export function anyLong(names) {
  return [...names.values()].some((name) => name.length > LONG);
}
