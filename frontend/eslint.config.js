import js from '@eslint/js';
import globals from 'globals';

export default [
  js.configs.recommended,
  {
    files: ['app/**/*.js'],
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-shadow': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
      // A peer's text must stay text.
      'no-restricted-syntax': [
        'error',
        {
          selector: 'Identifier[name=/^(innerHTML|outerHTML|insertAdjacentHTML|dangerouslySetInnerHTML)$/]',
          message: 'Render text through Preact.',
        },
        { selector: 'TemplateElement[value.raw=/innerHTML/i]', message: 'Render text through Preact.' },
      ],
    },
  },
  { files: ['app/**/*.worklet.js'], languageOptions: { globals: globals.audioWorklet } },
];
