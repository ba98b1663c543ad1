import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** From the top down. A folder imports only from those after it. */
const LAYERS = [
  'cli',
  'report',
  'demo',
  'runtime',
  'workflows',
  'activities',
  'analysis',
  'ingest',
  'ledger',
  'store',
  'methodology',
  'notices',
];

const ALSO_FORBIDDEN = {
  methodology: [{ regex: '^(node:|@duckdb/|@temporalio/)', message: 'methodology/ does no I/O.' }],
  workflows: [
    {
      regex: '^(node:|\\.\\./(?!ledger/planning/steps\\.js))',
      allowTypeImports: true,
      message: 'Workflows import only types and the graph of steps.',
    },
  ],
};

/** Results leave through the gate. Only the ledger, the store and the steps that publish may read them another way. */
const AROUND_THE_GATE = [
  { regex: '/store/results\\.js$', importNamePattern: '^(read(Result|Stored)|\\w+Ledger)$' },
  { regex: '/reading/published\\.js$', importNames: ['Published'] },
].map((pattern) => ({
  ...pattern,
  allowTypeImports: true,
  message: 'Ask ledger/reading/gate.ts, which marks what it gives.',
}));
const BEHIND_THE_GATE = ['activities', 'ledger', 'store'];

function layerRules(folder, position) {
  const above = [...LAYERS.slice(0, position), 'test'];
  const regex = `^(\\.\\./)+(${above.join('|')})/`;
  const message = `${folder}/ imports only from the folders below it: see docs/architecture.md.`;
  const patterns = [
    { regex, message },
    ...(ALSO_FORBIDDEN[folder] ?? []),
    ...(BEHIND_THE_GATE.includes(folder) ? [] : AROUND_THE_GATE),
  ];
  const dynamic = `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002F')}/]`;
  return {
    files: [`${folder}/**`],
    rules: {
      '@typescript-eslint/no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': ['error', { selector: dynamic, message }],
    },
  };
}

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
  LAYERS.map(layerRules),
);
