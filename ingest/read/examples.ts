// The fictional rows that "bmv init" writes are never loaded.
import { parse } from 'csv-parse/sync';
import { assetPath, readAsset } from '../../store/assets.js';
import { quoteName, quoteText } from '../../store/duckdb/database.js';
import { TABLES, type TableName } from '../../store/data/tables.js';
import { valuesOf, type LoadContext } from '../context.js';
import { openSheets } from '../forms/open.js';
import { agree } from '../merge/keys.js';
import { findLayouts } from './layout.js';
import { readQuickly } from './quick.js';

/** Takes the template's rows out of `file_rows` and counts them. It is read like any file, so they are known however they were saved. */
export async function dropExamples(context: LoadContext, table: TableName): Promise<number> {
  const { columns, dated: key = 'series', added = [] } = TABLES[table];
  const name = `data/templates/${table}.csv`;
  const keys = parse<Record<string, string>>(readAsset(name), { columns: true }).map((row) =>
    quoteText(row[key] ?? ''),
  );
  const candidates = await context.db.rows(
    `SELECT 1 FROM file_rows WHERE ${quoteName(key)} IN (${keys.join(', ')}) LIMIT 1`,
  );
  if (candidates.length === 0) return 0;

  const plain = { ...context, request: { paths: [] } };
  const template = { path: assetPath(name), name, inFolder: false };
  for (const layout of findLayouts(template, await openSheets(plain, template.path), plain))
    await readQuickly(plain, layout, 0, 'examples');
  // Older templates lack the added columns.
  const compared = Object.keys(columns).filter((column) => !added.includes(column));
  const dropped = await valuesOf<number>(
    context,
    `DELETE FROM file_rows WHERE EXISTS (FROM examples WHERE ${agree('file_rows', 'examples', compared)}) RETURNING rows::DOUBLE`,
  );
  return dropped.reduce((sum, rows) => sum + rows, 0);
}
