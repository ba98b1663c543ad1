// One table as the bytes of each format. Each format's library is loaded only when it is asked for.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import type { Cell } from 'write-excel-file/node';
import { Database, quoteName, quoteText } from '../../store/duckdb/database.js';
import { inertText } from '../spreadsheet-text.js';
import {
  isNumericType,
  type MarkedTable,
  recordsOf,
  type SqlValue,
  textOf,
  type TypedTable,
  withMarkColumns,
} from '../typed-table.js';

export type FileFormat = 'csv' | 'json' | 'parquet' | 'arrow' | 'xlsx';

export const toCsv = ({ columns, rows }: TypedTable): string =>
  stringify(
    [columns.map(({ name }) => name), ...rows].map((row) => row.map((cell) => inertText(textOf(cell) ?? ''))),
  );

export const toJson = (table: TypedTable): string => `${JSON.stringify(recordsOf(table), null, 2)}\n`;

async function toParquet({ columns, rows }: TypedTable): Promise<Uint8Array> {
  const folder = mkdtempSync(join(tmpdir(), 'bmv-export-'));
  const path = join(folder, 'table.parquet');
  // Cells travel as text, so that decimals are cast exactly.
  const cells = columns.map(({ name, type }, i) => `cells[${i + 1}]::${type} AS ${quoteName(name)}`);
  try {
    await Database.with(async (db) => {
      await db.run(
        `CREATE TABLE exported AS SELECT ${cells.join(', ')} FROM (SELECT unnest(from_json($rows, '[["VARCHAR"]]')) AS cells)`,
        {
          rows: JSON.stringify(rows.map((row) => row.map(textOf))),
        },
      );
      await db.run(`COPY exported TO ${quoteText(path)} (FORMAT parquet)`);
    });
    return readFileSync(path);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** How a number is shown. The cell keeps all the digits that it can. */
function numberFormat({ name, type }: TypedTable['columns'][number]): string {
  if (!type.startsWith('DECIMAL')) return '#,##0';
  if (name === 'weight') return '0.0000%';
  return ['indexShares', 'pr', 'tr', 'ntr'].includes(name) ? '#,##0.00' : '#,##0.00####';
}

/** A workbook holds numbers as doubles. Text goes in as a string cell, which is never evaluated. */
function sheetCell(column: TypedTable['columns'][number], value: SqlValue | undefined): Cell {
  const { type } = column;
  const text = textOf(value);
  if (text === null) return null;
  if (isNumericType(type)) return { type: Number, value: Number(text), format: numberFormat(column) };
  if (type === 'BOOLEAN') return { type: Boolean, value: text === 'true' };
  if (type === 'DATE') return { type: Date, value: new Date(`${text}T00:00:00Z`), format: 'yyyy-mm-dd' };
  return { type: String, value: text };
}

async function toWorkbook({ columns, rows }: TypedTable): Promise<Uint8Array> {
  const { default: writeXlsxFile } = await import('write-excel-file/node');
  const header = columns.map(({ name }): Cell => ({ type: String, value: name, fontWeight: 'bold' }));
  const cells = rows.map((row) => columns.map((column, i) => sheetCell(column, row[i])));
  // A number that does not fit its column is shown as ####.
  const widthOf = (i: number): number =>
    rows.reduce((most, row) => Math.max(most, Math.min(40, (textOf(row[i])?.length ?? 0) + 2)), 14);
  const options = { columns: columns.map((_, i) => ({ width: widthOf(i) })), stickyRowsCount: 1 };
  return writeXlsxFile([header, ...cells], options).toBuffer();
}

/** A CSV keeps the columns that its readers count on. Every other format has the marks too. */
export async function encodeTable(marked: MarkedTable, format: FileFormat): Promise<string | Uint8Array> {
  const table = format === 'csv' ? marked : withMarkColumns(marked);
  if (format === 'arrow') return (await import('../arrow.js')).toArrowFile(table);
  return { csv: toCsv, json: toJson, parquet: toParquet, xlsx: toWorkbook }[format](table);
}
