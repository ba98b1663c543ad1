import type { TableName } from '../../store/data/tables.js';
import { headersOf, QUOTE_HEADERS } from '../fields.js';
import type { Header } from '../forms/sheet.js';
import { EPOCH, looksDated } from '../read/days.js';
import { headerKey } from '../read/units.js';
import type { DateOrder, LoadRequest } from '../request.js';

/** The start of a file, as a vendor's reader sees it. */
export interface Download {
  /** Without its folder. */
  name: string;
  header: Header;
  /** The header's cells, folded: `Adj Close` is `adjclose`. */
  keys: string[];
  /** The first rows below the header. */
  rows: string[][];
  request: LoadRequest;
  /** The table that --table or the file's name gives. */
  named?: TableName;
  /** Codes in its column of series that are not stocks. They are known only once it has been read through. */
  others: readonly string[];
}

/** The row that each line gives: for each column of the table, a cell's position or a text for the whole file. */
export type Block = Record<string, number | string | undefined>;

/** Where a download keeps the rows of one table, and what it leaves unsaid. */
export interface Extract {
  /** A `history` has a row a day, `events` has the days with one, and `holdings` is a basket on one day. */
  kind: 'history' | 'events' | 'holdings';
  table: TableName;
  /** Several where instruments stand side by side. */
  blocks: Block[];
  /** Whether further columns are found by their headers, as in any file. */
  findsColumns?: boolean;
  /** It is a table of the user's own, which only needs help with its layout. */
  isOwn?: boolean;
  /** The positions of columns that are understood, though not read. */
  known?: (number | undefined)[];
  /** Rows of the header below the one that was found. */
  extraRows?: number;
  /** An SQL condition for rows that are not data, over the cells `c0`, `c1`... and the columns' texts `t_close`... */
  skip?: string;
  /** The order of dates that leave it open. */
  dateOrder?: DateOrder;
  /** Volumes may be written as 1.25M. */
  abbreviates?: boolean;
  /** A bare 7.25 is 7.25%. */
  inPercent?: boolean;
  /** Its codes are the vendor's own, in which a Mexican listing ends in .MX. */
  marksMexico?: boolean;
  /** The vendor, if it restates its figures for later splits. */
  restatedBy?: string;
  warnings?: string[];
}

/** One vendor's download. */
export interface Vendor {
  /** Gives nothing for a file that is not this vendor's. */
  read(download: Download): Extract[] | undefined;
  /** Whether a cell marks its header row, as the usual column names do. */
  marksHeader?(cell: string): boolean;
  /** Its JSON document as a header and rows, or nothing for another document. */
  tabulate?(document: unknown): string[][] | undefined;
}

/** The position of the first of these names that the header has. */
export const position = (keys: readonly string[], ...names: string[]): number | undefined =>
  names.map((name) => keys.indexOf(name)).find((found) => found >= 0);

/** The position of a table's column: the one that --column names, or else the one with its best header. */
export function columnOf({ keys, request }: Download, table: TableName, column: string): number | undefined {
  const chosen = request.columns?.[column];
  return position(keys, ...(chosen ? [headerKey(chosen)] : []), ...headersOf(table, column));
}

export const titlesOf = ({ head, row }: Header): string[] =>
  head.rows.slice(0, row).flatMap(({ cells }) => cells.map((cell) => cell.trim()).filter(Boolean));

/** R, pandas and charting sites put dates under no header, or under one that does not say "date". */
export function unlabelledDates({ keys, rows }: Download): number | undefined {
  if (position(keys, ...QUOTE_HEADERS.date) !== undefined) return undefined;
  const found = keys.findIndex(
    (key, at) =>
      /^(|index|time|t|epoch|unix|unnamed0|indexlevel0)$/.test(key) &&
      rows.slice(0, 5).some((row) => looksDated(row[at] ?? '') || EPOCH.test(row[at] ?? '')),
  );
  return found < 0 ? undefined : found;
}

export const dateColumn = (download: Download): number =>
  columnOf(download, 'daily', 'date') ?? unlabelledDates(download) ?? 0;

export const allColumns = ({ keys }: Download): number[] => [...keys.keys()];
