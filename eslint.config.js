import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

/** A folder of src/ may import only from those before it. */
const layers =
  'scenario kernel world channel receiver signal stream wire files server study cli'.split(' ');

const oneWayImports = layers.slice(0, -1).map((layer, position) => ({
  files: [`src/${layer}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: ['clients', ...layers.slice(position + 1)].map((later) => `../**/${later}/*`) },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist', '**/generated', '.venv'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ['src/**/*.ts', 'clients/**/*.ts'],
    ignores: ['src/kernel/assembly/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  {
    files: ['**/*.js'],
    languageOptions: {
      globals: Object.fromEntries(
        'process console URL performance setTimeout setInterval clearInterval fetch'
          .split(' ')
          .map((name) => [name, 'readonly']),
      ),
    },
  },
  oneWayImports,
  {
    files: ['clients/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: ['kernel', 'channel', 'files', 'server', 'study', 'cli'].map(
            (layer) => `**/src/${layer}/*`,
          ),
        },
      ],
    },
  },
);
