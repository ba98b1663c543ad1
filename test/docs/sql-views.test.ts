import { expect, test } from 'vitest';
import { VIEW_NAMES } from '../../analysis/views.js';
import { openStore } from '../../index.js';
import { folderWith, tempFolder } from '../support/cli.js';
import { read } from './markdown.js';

test('docs/sql.md documents every view and column', async () => {
  const store = openStore(tempFolder(), { create: true });
  await store.load(folderWith({ 'fx.csv': 'date,rate\n2019-04-02,26\n' }));
  // A view has a heading or a list item of its own.
  const sections = read('docs/sql.md').split(/^(?:#+ |- \*\*)/m);
  const columns = await store.sql('SELECT table_name, column_name FROM information_schema.columns');
  expect(new Set(columns.map(({ table_name }) => table_name))).toEqual(new Set(VIEW_NAMES));
  const missing = columns.filter(
    ({ table_name, column_name }) =>
      !sections.find((text) => text.startsWith(`\`${table_name}\``))?.includes(`\`${column_name}\``),
  );
  expect(missing).toEqual([]);
});
