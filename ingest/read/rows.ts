// Checks the rows of the file in hand, and holds them in the table `file_rows`.
import { namedQuery } from '../../store/assets.js';
import { quoteName, quotePath, quoteText } from '../../store/duckdb/database.js';
import { TABLES } from '../../store/data/tables.js';
import { scratchFile, type LoadContext } from '../context.js';
import type { Numbering } from '../forms/sheet.js';
import type { Column, Layout } from './layout.js';
import { lookUp, lookupValue } from './lookups.js';

/** How a file is read. */
export interface Reading {
  /** The query that sql/load/rows/ checks. */
  parsed: string;
  numbering: Numbering;
  /** A column of dates that it leaves as text. */
  lateDate?: Column;
  warnings: string[];
}

export interface RowsRead extends Reading {
  rows: number;
  bad: number;
  /** The relation of the file's single rows, each with its `fault`. */
  checked: string;
  /** A Parquet file of the single trades, if they have ids. */
  identified?: string;
}

/** A query of the day's totals of each file, from a query of single trades. */
export const totalsOf = (trades: string): string =>
  `WITH listed AS NOT MATERIALIZED (${trades}) FROM (${namedQuery('load/trades-of-file')})`;

/** Gives the rows the number `id` as their `file`. Trades are added up by day and series. */
export async function readRows(
  context: LoadContext,
  layout: Layout,
  id: number,
  reading: Reading,
  into = 'file_rows',
): Promise<RowsRead> {
  const { db } = context;
  const { table } = layout;
  const { parsed, numbering, lateDate } = reading;
  const given = [...layout.columns.map(({ field }) => field.name), ...(numbering === 'none' ? [] : ['line'])];
  await db.run(`SET VARIABLE given_columns = [${given.map(quoteText).join(', ')}]`);
  const checked = `(WITH parsed AS NOT MATERIALIZED (${parsed}) FROM (${namedQuery(`load/rows/${table}`)}))`;

  let trades = `SELECT ${id} AS file, line, date, series, id, cancelled, price, volume, time, "cross", unreadable, fault FROM ${checked}`;
  // Ids are compared across the whole load, so a file that has them keeps its single trades.
  const identified = given.includes('id') ? scratchFile(context) : undefined;
  if (identified) {
    await db.run(`COPY (${trades}) TO ${quoteText(identified)} (FORMAT parquet, PRESERVE_ORDER false)`);
    trades = `FROM read_parquet(${quotePath(identified)}, hive_partitioning = false)`;
  }
  const columns = Object.entries(TABLES[table].columns).map(
    ([name, type]) => `try_cast(${quoteName(name)} AS ${type}) AS ${quoteName(name)}`,
  );
  const rows = `SELECT ${id} AS file, line, 1 AS rows, (unreadable OR fault IS NOT NULL)::INTEGER AS bad, ${columns.join(', ')} FROM ${checked}`;
  await db.run(`CREATE OR REPLACE TABLE ${into} AS ${table === 'trades' ? totalsOf(trades) : rows}`);

  if (lateDate) {
    const join = await lookUp(
      context,
      layout,
      [lateDate],
      `(SELECT DISTINCT date FROM ${into})`,
      () => 'date',
    );
    const day = lookupValue(lateDate);
    await db.run(`CREATE OR REPLACE TABLE ${into} AS
      SELECT ${into}.* REPLACE (${day} AS date, bad + (${day} IS NULL)::INTEGER AS bad) FROM ${into} ${join}`);
  }
  const [counts = { rows: 0, bad: 0 }] = await db.rows<RowsRead>(
    `SELECT coalesce(sum(rows), 0)::DOUBLE AS rows, coalesce(sum(bad), 0)::DOUBLE AS bad FROM ${into}`,
  );
  return { ...reading, ...counts, checked, identified };
}
