// Puts a file's checked rows into `staged_<table>`.
import { namedQuery } from '../../store/assets.js';
import { quoteName, quotePath, quoteText } from '../../store/duckdb/database.js';
import { TABLES, type TableName } from '../../store/data/tables.js';
import { scratchFile, type LoadContext } from '../context.js';
import { totalsOf } from '../merge/trades.js';
import type { Column, Layout } from './layout.js';
import { createLookups, distinctValues, lookupJoin, lookupValue } from './lookups.js';

/** How a file was read. */
export interface Reading {
  /** The query that sql/load/rows/ checks. */
  parsed: string;
  /** Whether its rows have a `line`. */
  numbered: boolean;
  /** A column of dates that it leaves as text. */
  lateDate?: Column;
}

export interface Staged {
  rows: number;
  bad: number;
  /** A Parquet file of the single trades, if they have ids. */
  identified?: string;
}

const tradesOf = (file: number): string =>
  `SELECT ${file} AS file, line, date, series, id, cancelled, price, volume, time, "cross", unreadable, fault FROM checked`;

/** Ids are compared across the whole load, so a file that has them keeps its single trades in the scratch folder. */
async function keepTrades(context: LoadContext, file: number): Promise<string> {
  const path = scratchFile(context);
  await context.db.run(
    `COPY (${tradesOf(file)}) TO ${quoteText(path)} (FORMAT parquet, PRESERVE_ORDER false)`,
  );
  return path;
}

/** The query `totals`, with the dates that it has as text read. */
async function withDates(
  context: LoadContext,
  layout: Layout,
  column: Column,
  totals: string,
): Promise<string> {
  await context.db.run(`CREATE OR REPLACE TABLE undated AS ${totals}`);
  const [found] = await context.db.rows<{ texts: string[] | null }>(
    `SELECT ${distinctValues(column, 'date')} AS texts FROM (SELECT DISTINCT date FROM undated)`,
  );
  await createLookups(context, layout, [column], () => found?.texts ?? null);
  const day = lookupValue(column);
  return `SELECT undated.* REPLACE (${day} AS date, bad + (${day} IS NULL)::INTEGER AS bad) FROM undated ${lookupJoin(column, 'date')}`;
}

function rowsOf(table: TableName, file: number): string {
  const columns = Object.entries(TABLES[table].columns).map(
    ([name, type]) => `try_cast(${quoteName(name)} AS ${type}) AS ${quoteName(name)}`,
  );
  return `SELECT ${file} AS file, line, 1 AS rows, (unreadable OR fault IS NOT NULL)::INTEGER AS bad, ${columns.join(', ')} FROM checked`;
}

/** Stages what was read as the rows of `file`. */
export async function stage(
  context: LoadContext,
  file: number,
  layout: Layout,
  { parsed, numbered, lateDate }: Reading,
): Promise<Staged> {
  const { db } = context;
  const { table } = layout;
  const given = [...layout.columns.map(({ field }) => field.name), ...(numbered ? ['line'] : [])];
  await db.run(`SET VARIABLE given_columns = [${given.map(quoteText).join(', ')}];
    CREATE OR REPLACE VIEW parsed AS ${parsed};
    CREATE OR REPLACE VIEW checked AS ${namedQuery(`load/rows/${table}`)}`);
  const identified = given.includes('id') ? await keepTrades(context, file) : undefined;
  const trades = identified
    ? `FROM read_parquet(${quotePath(identified)}, hive_partitioning = false)`
    : tradesOf(file);
  const rows = table === 'trades' ? totalsOf(trades) : rowsOf(table, file);
  const staged = lateDate ? await withDates(context, layout, lateDate, rows) : rows;
  await db.run(`CREATE TABLE IF NOT EXISTS staged_${table} AS ${staged} LIMIT 0;
    INSERT INTO staged_${table} ${staged};
    DROP TABLE IF EXISTS undated`);
  const [counts = { rows: 0, bad: 0 }] = await db.rows<Staged>(
    `SELECT coalesce(sum(rows), 0)::DOUBLE AS rows, coalesce(sum(bad), 0)::DOUBLE AS bad
     FROM staged_${table} WHERE file = ${file}`,
  );
  return { ...counts, identified };
}

export async function unstage({ db }: LoadContext, file: number, table: TableName): Promise<void> {
  const [exists] = await db.rows(`FROM duckdb_tables() WHERE table_name = 'staged_${table}'`);
  if (exists) await db.run(`DELETE FROM staged_${table} WHERE file = ${file}`);
}
