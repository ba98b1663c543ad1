import type { TableName } from '../store/data/tables.js';

export type DateOrder = 'dmy' | 'mdy';
export type DecimalMark = 'point' | 'comma';

export const CLOSE_RULES = ['vwap20', 'last'] as const;
export type CloseRule = (typeof CLOSE_RULES)[number];

export interface LoadRequest {
  /** Absolute paths of files or folders. */
  paths: string[];
  /** A JSON file that lists further paths, where they are too many to pass through Temporal. */
  pathList?: string;
  /** The table of every file, instead of the one its name starts with. */
  table?: TableName;
  /** Check and report, but store nothing. */
  dryRun?: boolean;
  /** Drop the stored rows of the reloaded days that the files lack. A download speaks only for its own series. */
  replace?: boolean;
  /** Move a stored event that the files give under a new date. */
  redate?: boolean;
  /** How to read 03/04/2019. */
  dateOrder?: DateOrder;
  /** How to read 1.234 and 1,234. */
  decimal?: DecimalMark;
  /** Columns in which a bare 35.4 is 35.4%. */
  percent?: string[];
  /** Columns in which a bare 0.354 is 35.4%, although the header has a percent sign. */
  fraction?: string[];
  /** The header to read a column from, as in `{ close: 'PX_LAST' }`. */
  columns?: Record<string, string>;
  /** A value for a column that a file lacks, as in `{ type: 'dividend' }`. */
  set?: Record<string, string>;
  /** Other spellings of series, as in `{ PEOLES: 'PE&OLES*' }`. The store remembers them. */
  aliases?: Record<string, string>;
  /** The code page of text that is not Unicode, if not Windows-1252. */
  encoding?: string;
  /** The sheet to read from a workbook. */
  sheet?: string;
  /** For files that have no such column. */
  series?: string;
  index?: string;
  /** The close of a day's `trades`: the last trade (the default), or the volume-weighted price of the last 20 minutes. */
  close?: CloseRule;
  /** The scheduled run that asks, for the audit trail. */
  run?: string;
}

export interface LoadedFile {
  file: string;
  table: TableName;
  rows: number;
}

export interface LoadResult {
  /** The store's data version after the load, 0 if it has none. A dry run leaves it as it was. */
  version: number;
  /** Whether the rows differ from those stored, or confirm a move that is in doubt. */
  changed: boolean;
  files: LoadedFile[];
  warnings: string[];
}
