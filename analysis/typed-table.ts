import { type Marks, MARKS } from '../ledger/reading/figures.js';

/** As DuckDB's JSON converter gives them: decimals, 64-bit integers and dates are text. */
export type SqlValue = string | number | boolean | null | SqlValue[] | { [key: string]: SqlValue };

/** Rows on their way to a file, a terminal or Arrow. `type` is DuckDB's name for it, such as `DECIMAL(38,12)`. */
export interface TypedTable {
  columns: { name: string; type: string }[];
  rows: SqlValue[][];
}

/** With the marks of each row, and for a level of an index that has official ones, its check. */
export interface MarkedTable extends TypedTable {
  marks: (Marks & { checked?: SqlValue; gap?: SqlValue })[];
}

const CHECK_COLUMNS = [
  { name: 'checked', type: 'BOOLEAN' },
  { name: 'gap', type: 'DECIMAL(38,12)' },
];

export function withMarkColumns({ columns, rows, marks }: MarkedTable): TypedTable {
  const hasChecks = marks.some(({ checked }) => checked !== undefined);
  return {
    columns: [
      ...columns,
      ...MARKS.map((name) => ({ name, type: 'BOOLEAN' })),
      ...(hasChecks ? CHECK_COLUMNS : []),
    ],
    rows: rows.map((row, i) => [
      ...row,
      ...MARKS.map((mark) => marks[i]?.[mark] ?? false),
      ...(hasChecks ? [marks[i]?.checked ?? false, marks[i]?.gap ?? null] : []),
    ]),
  };
}

export const recordsOf = ({ columns, rows }: TypedTable): Record<string, SqlValue>[] =>
  rows.map((row) => Object.fromEntries(columns.map(({ name }, i) => [name, row[i] ?? null])));

/** Lists and structs are written as JSON. */
export const textOf = (value: SqlValue | undefined): string | null =>
  value === null || value === undefined
    ? null
    : typeof value === 'object'
      ? JSON.stringify(value)
      : String(value);

export const isNumericType = (type: string): boolean =>
  /^(DECIMAL\(\d+,\d+\)|U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE)$/.test(type);
