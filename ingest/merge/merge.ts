import type { Day } from '../../methodology/dates.js';
import { namedQuery } from '../../store/assets.js';
import { quoteName } from '../../store/duckdb/database.js';
import { columnList, isMarketTable } from '../../store/data/draft.js';
import { TABLES, type TableName } from '../../store/data/tables.js';
import { valuesOf } from '../context.js';
import { agree, replacedBy } from './keys.js';
import type { PendingLoad } from './pending.js';
import { listSome, plural, type StagedRow } from '../reasons.js';

/** A file for one index says nothing about another's rows. */
const SEPARATE = ['index', 'variant', 'currency'];

/** An SQL condition: the `stored` row is on the days that the incoming rows cover. */
function covered(table: TableName): string {
  const { dated, columns } = TABLES[table];
  const incoming = `incoming_${table}`;
  if (!dated) return `EXISTS (FROM ${incoming} WHERE assumed IS NULL)`;
  if (table === 'constituents') return 'false';
  if (isMarketTable(table)) return `stored.date IN (SELECT date FROM ${incoming})`;
  const apart = 'index' in columns ? SEPARATE.filter((name) => name in columns) : [];
  const day = quoteName(dated);
  return `EXISTS (FROM (SELECT ${[...apart.map(quoteName), `min(${day}) AS first, max(${day}) AS last`].join(', ')}
    FROM ${incoming} GROUP BY ALL) AS span
    WHERE ${agree('span', 'stored', apart)} AND stored.${day} BETWEEN span.first AND span.last)`;
}

/**
 * A download is about its own instruments, so it cannot show that other rows are stale. Only its prices
 * may be told to replace a day: its dividends and share counts come along unasked.
 */
function isPartial(load: PendingLoad, table: TableName): boolean {
  const vendors = load.filesOf(table).map(({ layout }) => layout?.vendor);
  if (vendors.length === 0 || vendors.includes(undefined)) return false;
  return !load.request.replace || vendors.some((vendor) => vendor?.kind !== 'history');
}

/** A stored split and the same split under a corrected date would both apply. */
async function settleRedated(load: PendingLoad): Promise<void> {
  await load.db.run(`CREATE OR REPLACE TABLE redated AS ${namedQuery('checks/redated-events')}`);
  if (load.request.replace) {
    return load.db.run(`UPDATE unmatched SET lacking = true
      WHERE (date, series, type) IN (SELECT (stored_date, series, type) FROM redated)`);
  }
  type Row = StagedRow & { date: Day; stored_date: Day; series: string; type: string };
  for (const row of await load.db.rows<Row>('FROM redated ORDER BY file, line, stored_date')) {
    load.refuse(
      row,
      'date',
      row.date,
      `looks like the stored ${row.type} of ${row.series} on ${row.stored_date} with a new date, and both would apply. ` +
        'Give --replace to drop the stored one, or list both in the file if both are real.',
    );
  }
}

/** Tells of stored rows that the files lack, unless the files are plainly about other series. */
async function reportLacking(load: PendingLoad, table: TableName): Promise<void> {
  const { columns, order, dated } = TABLES[table];
  const incoming = `incoming_${table}`;
  const owner = ['series', 'issuer'].find((name) => name in columns);
  const isAdr = `series IN (SELECT series FROM (${load.draft.query('securities')}) WHERE type = 'adr')`;
  const sameMarket = isMarketTable(table)
    ? `(${isAdr}) IN (SELECT DISTINCT ${isAdr} FROM ${incoming})`
    : 'true';
  // Files of one series each are a choice of series, however many they are.
  const mixed = `EXISTS (SELECT file FROM ${table === 'securities' ? 'staged' : 'resolved'}_${table} GROUP BY file HAVING min(${owner}) <> max(${owner}))`;
  const looksWhole = `(SELECT ${mixed} AND count(*) >= (SELECT count(*) FROM unmatched WHERE lacking) FROM ${incoming})`;
  const ownRows = dated && !isMarketTable(table) ? `${owner} IN (SELECT ${owner} FROM ${incoming})` : 'false';
  const notable =
    load.request.replace || !owner ? 'true' : `(${ownRows} OR (${looksWhole} AND ${sameMarket}))`;
  const rows = await load.db.rows<{ row: string; total: number }>(
    `SELECT concat_ws(' ', ${order.map(quoteName).join(', ')}) AS row, count(*) OVER ()::DOUBLE AS total
     FROM unmatched WHERE lacking AND ${notable} ORDER BY row LIMIT 3`,
  );
  if (!rows[0]) return;
  const { total } = rows[0];
  const which = `${plural(total, 'stored row')}${dated ? ' of the reloaded days' : ''} that the files lack`;
  const examples = listSome(rows.map(({ row }) => row)) + (total > rows.length ? '...' : '');
  load.warn(
    load.request.replace
      ? `${table}: dropped ${which} (${examples}).`
      : `${table}: kept ${which} (${examples}). Load with --replace to drop them.`,
  );
}

/** Stored totals no longer know their trades, so a cancellation cannot be taken out of them. */
async function reportLateCancellations(load: PendingLoad): Promise<void> {
  const emptied = 'FROM counted_trades ANTI JOIN incoming_trades USING (date, series) WHERE cancelled';
  const years = await valuesOf<number>(load, `SELECT DISTINCT year(date)::INTEGER ${emptied}`);
  if (years.length === 0) return;
  await load.warnOfAny(
    `SELECT series || ' ' || date FROM (${load.draft.query('trades', (year) => years.includes(year))})
     SEMI JOIN (${emptied}) USING (date, series)
     ${load.request.replace ? 'WHERE date NOT IN (SELECT date FROM incoming_trades)' : ''}`,
    (days) =>
      `trades: the files hold only cancellations for ${days}, whose stored totals still stand. ` +
      'Load the whole day again with them, and give --replace.',
  );
}

/** Lays `incoming_<table>` over the stored rows. */
export async function merge(load: PendingLoad, table: TableName): Promise<void> {
  const incoming = `incoming_${table}`;
  const years = isMarketTable(table)
    ? await valuesOf<number>(load, `SELECT DISTINCT year(date)::INTEGER FROM ${incoming} ORDER BY 1`)
    : [];
  if (!load.draft.has(table)) return load.draft.write(table, incoming, years);

  // The incoming rows hold every assumed security that is to stay.
  const withoutAssumed = table === 'securities' ? 'WHERE assumed IS NULL' : '';
  await load.db
    .run(`CREATE OR REPLACE VIEW stored_${table} AS ${load.draft.query(table, (year) => years.includes(year))};
    CREATE OR REPLACE TABLE unmatched AS
    SELECT *, ${isPartial(load, table) ? 'false' : covered(table)} AS lacking FROM stored_${table} AS stored
    ANTI JOIN ${incoming} ON ${agree('stored', incoming, replacedBy(table))} ${withoutAssumed}`);
  if (table === 'trades') await reportLateCancellations(load);
  if (table === 'events') await settleRedated(load);
  if (load.has(table)) await reportLacking(load, table);
  const rows = table === 'daily' ? `(${namedQuery('load/with-stored-volumes')})` : incoming;
  const kept = `unmatched ${load.request.replace ? 'WHERE NOT lacking' : ''}`;
  await load.draft.write(
    table,
    `(SELECT ${columnList(table)} FROM ${rows} UNION ALL SELECT ${columnList(table)} FROM ${kept})`,
    years,
  );
}
