import { stringify } from 'csv-stringify/sync';
import stringWidth from 'string-width';
import { inertText } from '../analysis/spreadsheet-text.js';
import { type Marks, MARKS } from '../ledger/reading/figures.js';
import type { Notice, Text } from '../notices/notice.js';
import { inEnglish, worded } from '../notices/words.js';
import type { Format } from './options.js';

export type Cell = string | number | boolean | null | undefined | Notice;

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

const cellOf = <Row>(column: Column<Row>, row: Row): string =>
  String(worded(column.value ? column.value(row) : (row as Record<string, Cell>)[column.key]) ?? '');

/** Users' text must not drive the terminal. */
export const plain = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, ' ');

/** Measuring by Unicode's tables is slow, and most cells need none of it. */
const widthOf = (text: string): number => (/^[ -~]*$/.test(text) ? text.length : stringWidth(text));

/** Columns two spaces apart, with figures to the right. A cell may have several lines. */
export function renderTable<Row>(columns: Column<Row>[], rows: readonly Row[]): string {
  const textOf = (column: Column<Row>, row: Row): string => {
    const text = cellOf(column, row);
    return text && column.readable ? column.readable(text) : text;
  };
  const cells = [
    columns.map(({ title, key }) => title ?? key),
    ...rows.map((row) => columns.map((column) => textOf(column, row))),
  ];
  const lines = cells.flatMap((row) => {
    const parts = row.map((cell) => plain(cell).split('\n'));
    return Array.from({ length: Math.max(...parts.map(({ length }) => length)) }, (_, i) =>
      parts.map((part) => part[i] ?? ''),
    );
  });
  const widths = columns.map((_, i) =>
    lines.reduce((widest, line) => Math.max(widest, widthOf(line[i] ?? '')), 0),
  );
  const padded = (text: string, i: number): string => {
    const room = ' '.repeat((widths[i] ?? 0) - widthOf(text));
    return columns[i]?.readable ? room + text : text + room;
  };
  return lines.map((line) => line.map(padded).join('  ').trimEnd()).join('\n');
}

function renderCsv<Row>(columns: Column<Row>[], rows: readonly Row[]): string {
  const cells = rows.map((row) => columns.map((column) => inertText(cellOf(column, row))));
  return stringify([columns.map(({ key }) => inertText(key)), ...cells]);
}

export function print<Row>(
  format: Format,
  { json, columns, rows, heading = [], footer = [] }: Printout<Row>,
): void {
  if (format === 'json') return void process.stdout.write(`${JSON.stringify(worded(json), null, 2)}\n`);
  if (format === 'csv') return void process.stdout.write(renderCsv(columns, rows));
  const blocks = [heading.join('\n'), rows.length > 0 ? renderTable(columns, rows) : '', footer.join('\n')];
  say(blocks.filter(Boolean).join('\n\n'));
}

/** For the end of a heading. */
export const markWords = (answer: object & Marks): string =>
  MARKS.map((mark) => (answer[mark] ? `, ${mark.toUpperCase()}` : '')).join('');

/** A result, to standard output. */
export const say = (text: string): void => void process.stdout.write(`${plain(text)}\n`);
/** Progress and notes, to standard error. */
export const tell = (text: string): void => void process.stderr.write(`${plain(text)}\n`);
export const warn = (text: Text): void => tell(`warning: ${inEnglish(text)}`);
