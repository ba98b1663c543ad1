/** The first rows of a file under one reading of it. */
export interface Head {
  delimiter?: string;
  /** Each row's cells, and the line it ends on. */
  rows: { cells: string[]; line: number }[];
}

export interface Header {
  head: Head;
  /** Its place in `head.rows`. */
  row: number;
  cells: string[];
}

/** Where the data is. */
export interface Body {
  head: Head;
  /** The number of columns, and the last line before the data. */
  width: number;
  after: number;
}

/** A query with a `line` and the text columns `c0`, `c1`... */
export interface Cells {
  query: string;
  /** A further column for cells beyond the header's, if the form allows ragged rows. */
  spare?: string;
  /** The last line, so that a reader that loses rows is found out. */
  lastLine?: number;
}

export interface QuickCells {
  query: string;
  /** The type that each column was given. */
  types: string[];
  /** A footer that was cut off. */
  notes?: string[];
  /** How many lines it spans. Its `line` is true only if it has that many rows. */
  lines?: number;
}

/** What a quick scan's `line` is: the line number, a number that only keeps the rows in order, or null. */
export type Numbering = 'lines' | 'order' | 'none';

/** A grid of text, whatever form the file has. */
export interface Sheet {
  /** Its name in a workbook. */
  name?: string;
  /** A range of cells merged down a column, of which only the first has the value. */
  merged?: string;
  /** The type of each column that cannot be read, by its position. */
  unreadable?: ReadonlyMap<number, string>;
  /** A bare serial counts its days from 1904. */
  from1904?: boolean;
  unit: 'line' | 'row';
  /** One for each delimiter that the file might have. */
  heads: Head[];
  /** Whether 1.234 is a decimal unless the file shows otherwise. */
  usesPoint(head: Head): boolean;
  /**
   * A parallel scan, which may fail on anything untidy. It gives a column the SQL type `wanted` for it where
   * that spares a detour through text.
   */
  quickCells(body: Body, wanted: readonly string[], numbering: Numbering): Promise<QuickCells>;
  cells(body: Body): Promise<Cells>;
}

/** Enough to find the header and see how values are written. */
export const HEAD_ROWS = 100;

export const cellNames = (width: number): string[] => Array.from({ length: width }, (_, i) => `c${i}`);
