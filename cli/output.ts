import Table from 'cli-table3';
import { stringify } from 'csv-stringify/sync';
import { inertText } from '../analysis/spreadsheet-text.js';
import type { Format } from './options.js';

export type Cell = string | number | boolean | null | undefined;

export interface Column<Row> {
  /** The CSV header. */
  key: string;
  /** The terminal header; the key if absent. */
  title?: string;
  /** The exact value; the row's field named `key` if absent. */
  value?: (row: Row) => Cell;
  /** How a person reads a value that is present. Such columns are right-aligned. */
  readable?: (value: string) => string;
}

/** One result, in the three shapes a command can print. */
export interface Printout<Row> {
  json: unknown;
  columns: Column<Row>[];
  rows: readonly Row[];
  /** Lines above and below the terminal table. */
  heading?: string[];
  footer?: string[];
}

const cellOf = <Row>(column: Column<Row>, row: Row): Cell =>
  column.value ? column.value(row) : (row as Record<string, Cell>)[column.key];

/** Users' text must not drive the terminal. */
export const plain = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, ' ');

const BORDERS =
  'top top-mid top-left top-right bottom bottom-mid bottom-left bottom-right left left-mid mid mid-mid right right-mid';
const BORDERLESS = { ...Object.fromEntries(BORDERS.split(' ').map((part) => [part, ''])), middle: '  ' };

export function renderTable<Row>(columns: Column<Row>[], rows: readonly Row[]): string {
  const table = new Table({
    head: columns.map((column) => plain(column.title ?? column.key)),
    colAligns: columns.map((column) => (column.readable ? 'right' : 'left')),
    chars: BORDERLESS,
    style: { head: [], border: [], compact: true, 'padding-left': 0, 'padding-right': 0 },
  });
  for (const row of rows) {
    table.push(
      columns.map((column) => {
        const text = String(cellOf(column, row) ?? '');
        return plain(text && column.readable ? column.readable(text) : text);
      }),
    );
  }
  return table.toString().replace(/ +$/gm, '');
}

export function renderCsv<Row>(columns: Column<Row>[], rows: readonly Row[]): string {
  const cells = rows.map((row) => columns.map((column) => inertText(String(cellOf(column, row) ?? ''))));
  return stringify([columns.map(({ key }) => inertText(key)), ...cells]);
}

export function print<Row>(
  format: Format,
  { json, columns, rows, heading = [], footer = [] }: Printout<Row>,
): void {
  if (format === 'json') return void process.stdout.write(`${JSON.stringify(json, null, 2)}\n`);
  if (format === 'csv') return void process.stdout.write(renderCsv(columns, rows));
  const blocks = [heading.join('\n'), rows.length > 0 ? renderTable(columns, rows) : '', footer.join('\n')];
  say(blocks.filter(Boolean).join('\n\n'));
}

/** A result, to standard output. */
export const say = (text: string): void => void process.stdout.write(`${plain(text)}\n`);
/** Progress and notes, to standard error. */
export const tell = (text: string): void => void process.stderr.write(`${plain(text)}\n`);
export const warn = (text: string): void => tell(`warning: ${text}`);
