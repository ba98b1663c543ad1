import type { TableName } from '../../store/tables.js';
import type { Header } from '../read/header.js';
import type { LoadRequest } from '../request.js';

/** The start of a file, as a vendor's reader sees it. */
export interface Download {
  path: string;
  header: Header;
  /** The header's cells, folded: `Adj Close` is `adjclose`. */
  keys: string[];
  request: LoadRequest;
  /** The table that --table or the file's name gives. */
  named?: TableName;
}

/** Where a download keeps the rows of one table, and what it leaves unsaid. */
export interface Extract {
  /** `prices` is a history of closes, and `holdings` a basket on one day. */
  kind: 'prices' | 'holdings';
  table: TableName;
  /** Fields by position, and fields with one value for the whole file. */
  columns: Record<string, number>;
  constants: Record<string, string | undefined>;
  /** Rows of the header below its first. */
  extraRows: number;
  /** An SQL condition for rows that are not data. */
  skip: string;
  warnings: string[];
}

/** Reads one vendor's download. It gives nothing for a file that is not that vendor's. */
export type Vendor = (download: Download) => Extract | undefined;

/** The position of the first of these names that the header has, or -1. */
export const position = (keys: readonly string[], ...names: string[]): number =>
  names.map((name) => keys.indexOf(name)).find((found) => found >= 0) ?? -1;
