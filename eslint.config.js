import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const OUTER = '(activities|analysis|cli|demo|report|runtime|store|workflows)';
const forbid = (files, ...patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});

export default defineConfig(
  { ignores: ['dist', 'bmv-demo', 'bench/.work'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    ignores: ['test/**', '*.config.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  forbid(
    ['methodology/**'],
    { regex: `^(\\.\\./)+${OUTER}/`, message: 'methodology/ imports nothing else of ours.' },
    { regex: '^(node:|@duckdb/|@temporalio/)', message: 'methodology/ does no I/O.' },
  ),
  forbid(['workflows/**'], {
    regex: '^(node:|\\.\\./(?!methodology/(dates|calendar)\\.js))',
    allowTypeImports: true,
    message: 'Workflows import only types and pure calendar code.',
  }),
  forbid(['store/**'], {
    regex: '^\\.\\./(?!methodology/)',
    message: 'store/ imports only methodology/.',
  }),
  forbid(['activities/**', 'analysis/**'], {
    regex: '^(\\.\\./)+(cli|demo|report|runtime)/',
    message: 'The engine does not import its callers.',
  }),
);
