import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

/** A folder of src/ may import only from those before it. */
const layers =
  'kernel array scenario models receiver signal stream wire files jobs server study cli'.split(' ');

function forbidImports(files, folders) {
  const patterns = folders.map((folder) => `../**/${folder}/*`);
  // A model's insides are the folders within its own.
  if (!files.startsWith('src/models')) patterns.push('**/models/*/*/*');
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const oneWayImports = layers.slice(0, -1).map((layer, position) => {
  // The kernels know no radio, so they use none of the folders before theirs either.
  const others = layers.filter((other, i) => (layer === 'kernel' ? other !== layer : i > position));
  return forbidImports(`src/${layer}/**`, ['typescript', 'web', ...others]);
});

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
      '@typescript-eslint/no-empty-object-type': [
        'error',
        { allowInterfaces: 'with-single-extends' },
      ],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  {
    files: ['src/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            "[operator=/^\\*\\*/]:not([right.value=2], [left.raw=/^2n?$/]), [object.name='Math'][property.name='pow']",
          message: 'Its last bit depends on the version of Node. Use src/exponentiation.ts.',
        },
      ],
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
  // The clients also run in browsers.
  forbidImports('clients/**/*.ts', ['kernel', 'files', 'server', 'study', 'cli']),
);
