// Prints or saves the tables of `export` and `sql`.
import { randomUUID } from 'node:crypto';
import { mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { encodeTable, type FileFormat, toCsv, toJson } from '../../analysis/export/formats.js';
import {
  isNumericType,
  type MarkedTable,
  type SqlValue,
  textOf,
  type TypedTable,
  withMarkColumns,
} from '../../analysis/typed-table.js';
import { UsageError } from '../../methodology/errors.js';
import type { Format } from '../options.js';
import { markWords, renderTable, tell } from '../output.js';
import { counted, sayBlocks, trimmed, wrap } from '../prose.js';

const MOST_ON_SCREEN = 500;
const BY_EXTENSION: Record<string, FileFormat | undefined> = {
  '.csv': 'csv',
  '.json': 'json',
  '.parquet': 'parquet',
  '.arrow': 'arrow',
  '.feather': 'arrow',
  '.xlsx': 'xlsx',
};

const onScreen = (value: SqlValue | undefined): string =>
  wrap(Array.isArray(value) ? `[${value.map(textOf).join(', ')}]` : (textOf(value) ?? ''), 48);

export function printTable(format: Format, table: TypedTable): void {
  if (format !== 'table') return void process.stdout.write(format === 'csv' ? toCsv(table) : toJson(table));
  const rows = table.rows.slice(0, MOST_ON_SCREEN);
  const columns = table.columns.map(({ name, type }, i) => {
    // Only zeros that every row has are dropped, so the figures stay exact and their points aligned.
    const decimals = Math.max(
      0,
      ...rows.map((row) => trimmed(textOf(row[i]) ?? '').split('.')[1]?.length ?? 0),
    );
    const exact = (text: string): string =>
      text.replace(/\.(\d+)$/, (_, digits: string) => (decimals ? `.${digits.slice(0, decimals)}` : ''));
    const readable = type.startsWith('DECIMAL') ? exact : isNumericType(type) ? String : undefined;
    return { key: name, value: (row: SqlValue[]) => onScreen(row[i]), readable };
  });
  const cut =
    rows.length < table.rows.length ? `; these are the first ${rows.length}, and --format csv gives all` : '';
  sayBlocks(renderTable(columns, rows), `${counted(table.rows.length, 'row')}${cut}.`);
}

/** Settled before any work, so that a wrong call fails at once. */
export function destinationOf({
  format,
  out,
}: {
  format?: Format | FileFormat;
  out?: string;
}): (table: MarkedTable) => Promise<void> | void {
  if (out === undefined) {
    if (format === undefined || format === 'table' || format === 'csv' || format === 'json')
      return (table) => {
        const marked = format === 'json' || (format === 'table' && table.marks.some((one) => markWords(one)));
        printTable(format ?? 'csv', marked ? withMarkColumns(table) : table);
      };
    throw new UsageError(`${format} is not text. Name a file with --out.`);
  }
  if (statSync(out, { throwIfNoEntry: false })?.isFile() === false)
    throw new UsageError(`--out takes a file, and ${out} is not one.`);
  const implied = BY_EXTENSION[extname(out).toLowerCase()];
  const chosen = format ?? implied;
  if (!chosen || chosen === 'table')
    throw new UsageError(
      `End the file's name in ${Object.keys(BY_EXTENSION).join(', ')}, or give one of those as --format.`,
    );
  if (implied && implied !== chosen) throw new UsageError(`--format ${chosen} does not fit the name ${out}.`);
  return async (table) => {
    const content = await encodeTable(table, chosen);
    // Whoever picks the file up must never find half of it.
    const staged = `${out}.${randomUUID()}.tmp`;
    mkdirSync(dirname(out), { recursive: true });
    try {
      writeFileSync(staged, content);
      renameSync(staged, out);
    } finally {
      rmSync(staged, { force: true });
    }
    tell(`Wrote ${counted(table.rows.length, 'row')} to ${out}.`);
  };
}
