import { expect, test } from 'vitest';
import { VIEW_NAMES } from '../../analysis/views.js';
import { openStore } from '../../index.js';
import { folderWith, tempFolder } from '../support/cli.js';
import { read } from './markdown.js';

test('the manual documents every view and column', async () => {
  const store = openStore(tempFolder(), { create: true });
  await store.load(folderWith({ 'fx.csv': 'date,rate\n2019-04-02,26\n' }));
  // A view has a heading or a list item of its own, and an input table's columns are listed with the table.
  const sections = ['docs/sql.md', 'docs/inputs.md'].flatMap((page) => read(page).split(/^(?:#+ |- \*\*)/m));
  const measures = [...read('docs/indices.md').matchAll(/^\| `(\w+)`/gm)].map(([, name]) =>
    name.replaceAll(/[A-Z]|\d+/g, (part) => `_${part.toLowerCase()}`),
  );
  const documented = (view, column) =>
    sections.some((text) => text.startsWith(`\`${view}\``) && text.includes(`\`${column}\``)) ||
    (view === 'liquidity' && measures.includes(column));
  const columns = await store.sql('SELECT table_name, column_name FROM information_schema.columns');
  expect(new Set(columns.map(({ table_name }) => table_name))).toEqual(new Set(VIEW_NAMES));
  expect(columns.filter(({ table_name, column_name }) => !documented(table_name, column_name))).toEqual([]);
});
