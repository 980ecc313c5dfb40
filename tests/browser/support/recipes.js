// The code in docs/recipes.md.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SOURCE } from './checks.js';

/**
 * The first block of code under a heading, pointed at a daemon of the tests.
 * @param {string} heading
 * @param {string} base
 */
export function recipe(heading, base) {
  const text = readFileSync(join(SOURCE, 'docs/recipes.md'), 'utf8');
  const [, code] = new RegExp(`^#+ ${heading}$.*?^\`\`\`\\w+\n(.*?)^\`\`\``, 'ms').exec(text) ?? [];
  assert(code?.includes('http://127.0.0.1:8080'), `there is no recipe for ${heading}`);
  return code.replaceAll('http://127.0.0.1:8080', base);
}
