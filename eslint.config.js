import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The folders of lib/, top to bottom. A folder may import only from the rows below its own. */
const layers = [
  ['bindings'],
  ['hosts', 'cli'],
  ['plugins', 'dialects'],
  ['manager'],
  ['pool'],
  ['entity'],
  ['schema'],
  ['record'],
  ['merge', 'http', 'state'],
  ['core'],
];

// A binding is an entry point above lib/index.ts, and the build checks that it imports nothing else.
const zones = layers.flatMap((row, depth) =>
  row
    .filter((folder) => folder !== 'bindings')
    .map((folder) => ({
      target: `./lib/${folder}`,
      from: [
        './lib/index.ts',
        ...layers
          .slice(0, depth + 1)
          .flat()
          .filter((other) => other !== folder)
          .map((other) => `./lib/${other}`),
      ],
      message: 'Imports point down the layers only.',
    })),
);

export default ts.config(
  { ignores: ['dist', 'angular', 'react', 'vue', 'site', '.tmp', 'spec/toolchains/fixtures'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: {
      eqeqeq: ['error', 'smart'],
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_' }],
    },
  },
  { files: ['spec/**'], languageOptions: { globals: { ...globals.jasmine, angular: 'readonly' } } },
  {
    files: ['lib/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: { 'import-x/no-restricted-paths': ['error', { zones }] },
  },
  {
    files: ['lib/**/*.ts'],
    ignores: ['lib/hosts/angularjs/**', 'lib/cli/**'],
    rules: {
      'no-restricted-globals': ['error', 'angular', 'process', 'Buffer'],
      'no-restricted-imports': ['error', { paths: ['angular'], patterns: ['node:*'] }],
    },
  },
);
