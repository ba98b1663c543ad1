import type { TableName } from '../../store/data/tables.js';
import type { Header } from '../forms/sheet.js';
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
  /** Figures are restated for the later splits that the same file lists. */
  splitAdjusted?: boolean;
  warnings?: string[];
}

/** One vendor's download. */
export interface Vendor {
  /** Gives nothing for a file that is not this vendor's. */
  read(download: Download): Extract[] | undefined;
  /** Cells that mark its header row, besides the usual column names. */
  headers?: RegExp;
  /** Its JSON document as a header and rows, or nothing for another document. */
  tabulate?(document: unknown): string[][] | undefined;
}

/** The position of the first of these names that the header has. */
export const position = (keys: readonly string[], ...names: string[]): number | undefined =>
  names.map((name) => keys.indexOf(name)).find((found) => found >= 0);
