import js from '@eslint/js';
import globals from 'globals';

const TEXT_STAYS_TEXT = 'Build elements with dom.js, so that text never becomes markup.';

// Paths are relative to the repository's root, from which `npm run eslint` runs.
export default [
  { ignores: ['build*/', 'linelight-*/'] },
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'no-var': 'error', 'prefer-const': 'error' } },
  {
    files: ['server/viewer/**'],
    languageOptions: { globals: { ...globals.browser, L: 'readonly' } },
    rules: {
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
          property,
          message: TEXT_STAYS_TEXT,
        })),
      ],
    },
  },
  { files: ['tests/**'], languageOptions: { globals: globals.node } },
  // Parts of these tests run in the page.
  { files: ['tests/browser/**'], languageOptions: { globals: globals.browser } },
];
