// The fictional rows that "bmv init" writes are never loaded.
import { parse } from 'csv-parse/sync';
import { assetPath, readAsset } from '../../store/assets.js';
import { quoteName, quoteText } from '../../store/duckdb/database.js';
import { TABLES, type TableName } from '../../store/data/tables.js';
import type { LoadContext } from '../context.js';
import type { InputFile } from '../files.js';
import { agree } from '../merge/keys.js';

const assetOf = (table: TableName): string => `data/templates/${table}.csv`;

export const templateOf = (table: TableName): InputFile => ({
  path: assetPath(assetOf(table)),
  name: `${table}.csv`,
  inFolder: false,
});

/** A first look, which spares most files the comparison. */
export async function mayHoldExamples({ db }: LoadContext, table: TableName, file: number): Promise<boolean> {
  const key = TABLES[table].dated ?? 'series';
  const examples = parse<Record<string, string>>(readAsset(assetOf(table)), { columns: true });
  const values = examples.map((row) => quoteText(row[key] ?? '')).join(', ');
  const found = await db.rows(
    `SELECT 1 FROM staged_${table} WHERE file = ${file} AND ${quoteName(key)} IN (${values}) LIMIT 1`,
  );
  return found.length > 0;
}

/** Unstages the template and the file's rows that equal one of its own, and counts the latter. */
export async function dropExamples(
  { db }: LoadContext,
  table: TableName,
  file: number,
  template: number,
): Promise<number> {
  const { columns, added = [] } = TABLES[table];
  // Older templates lack the added columns.
  const compared = Object.keys(columns).filter((name) => !added.includes(name));
  const dropped = await db.rows<{ rows: string | number }>(
    `DELETE FROM staged_${table} AS given WHERE file = ${file} AND EXISTS (
       FROM staged_${table} AS example WHERE example.file = ${template} AND ${agree('given', 'example', compared)})
     RETURNING rows`,
  );
  await db.run(`DELETE FROM staged_${table} WHERE file = ${template}`);
  return dropped.reduce((sum, { rows }) => sum + Number(rows), 0);
}
