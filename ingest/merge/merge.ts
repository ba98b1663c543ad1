import type { Day } from '../../methodology/dates.js';
import { namedQuery } from '../../store/assets.js';
import { quoteName } from '../../store/duckdb/database.js';
import { columnList, isMarketTable, type DataDraft } from '../../store/data/draft.js';
import { TABLES, type TableName } from '../../store/data/tables.js';
import type { LoadContext } from '../context.js';
import { agree, replacedBy } from './keys.js';
import type { Origin, Objections } from '../objections.js';
import { listSome, plural } from '../problems.js';
import type { LoadRequest } from '../request.js';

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
function isPartial(table: TableName, { replace }: LoadRequest, { sources }: Objections): boolean {
  const layouts = sources.flatMap(({ layout }) => (layout?.table === table ? layout : []));
  if (layouts.length === 0 || layouts.some(({ vendor }) => !vendor)) return false;
  return !replace || layouts.some(({ vendor }) => vendor?.kind !== 'history');
}

/** A stored split and the same split under a corrected date would both apply. */
async function settleRedated({ db, request }: LoadContext, objections: Objections): Promise<void> {
  await db.run(`CREATE OR REPLACE TABLE redated AS ${namedQuery('checks/redated-events')}`);
  if (request.replace) {
    return db.run(`UPDATE unmatched SET lacking = true
      WHERE (date, series, type) IN (SELECT (stored_date, series, type) FROM redated)`);
  }
  type Row = Origin & { date: Day; stored_date: Day; series: string; type: string };
  for (const row of await db.rows<Row>('FROM redated ORDER BY file, line, stored_date')) {
    objections.refuse(
      row,
      'date',
      row.date,
      `looks like the stored ${row.type} of ${row.series} on ${row.stored_date} with a new date, and both would apply. ` +
        'Give --replace to drop the stored one, or list both in the file if both are real.',
    );
  }
}

/** Tells of stored rows that the files lack, unless the files are plainly about other series. */
async function reportLacking(
  { db, request }: LoadContext,
  table: TableName,
  objections: Objections,
): Promise<void> {
  const { columns, order, dated } = TABLES[table];
  const incoming = `incoming_${table}`;
  const owner = ['series', 'issuer'].find((name) => name in columns);
  const isAdr = "series IN (SELECT series FROM known_securities WHERE type = 'adr')";
  const sameMarket = isMarketTable(table)
    ? `(${isAdr}) IN (SELECT DISTINCT ${isAdr} FROM ${incoming})`
    : 'true';
  // Files of one series each are a choice of series, however many they are.
  const mixed = `EXISTS (SELECT file FROM ${table === 'securities' ? 'staged' : 'resolved'}_${table} GROUP BY file HAVING min(${owner}) <> max(${owner}))`;
  const looksWhole = `(SELECT ${mixed} AND count(*) >= (SELECT count(*) FROM unmatched WHERE lacking) FROM ${incoming})`;
  const ownRows = dated && !isMarketTable(table) ? `${owner} IN (SELECT ${owner} FROM ${incoming})` : 'false';
  const notable = request.replace || !owner ? 'true' : `(${ownRows} OR (${looksWhole} AND ${sameMarket}))`;
  const rows = await db.rows<{ row: string; total: number }>(
    `SELECT concat_ws(' ', ${order.map(quoteName).join(', ')}) AS row, count(*) OVER ()::DOUBLE AS total
     FROM unmatched WHERE lacking AND ${notable} ORDER BY row LIMIT 3`,
  );
  if (!rows[0]) return;
  const { total } = rows[0];
  const which = `${plural(total, 'stored row')}${dated ? ' of the reloaded days' : ''} that the files lack`;
  const examples = listSome(rows.map(({ row }) => row)) + (total > rows.length ? '...' : '');
  objections.warn(
    request.replace
      ? `${table}: dropped ${which} (${examples}).`
      : `${table}: kept ${which} (${examples}). Load with --replace to drop them.`,
  );
}

/** Stored totals no longer know their trades, so a cancellation cannot be taken out of them. */
async function reportLateCancellations(
  { db, request }: LoadContext,
  draft: DataDraft,
  objections: Objections,
): Promise<void> {
  const emptied = 'FROM counted_trades ANTI JOIN incoming_trades USING (date, series) WHERE cancelled';
  const years = await db.rows<{ year: number }>(`SELECT DISTINCT year(date)::INTEGER AS year ${emptied}`);
  if (years.length === 0) return;
  const rows = await db.rows<{ row: string }>(
    `SELECT series || ' ' || date AS row FROM (${draft.query('trades', (wanted) => years.some(({ year }) => year === wanted))})
     SEMI JOIN (${emptied}) USING (date, series)
     ${request.replace ? 'WHERE date NOT IN (SELECT date FROM incoming_trades)' : ''} ORDER BY row`,
  );
  if (rows.length === 0) return;
  objections.warn(
    `trades: the files hold only cancellations for ${listSome(rows.map(({ row }) => row))}, whose stored totals still stand. ` +
      'Load the whole day again with them, and give --replace.',
  );
}

/** Lays `incoming_<table>` over the stored rows. */
export async function merge(
  context: LoadContext,
  draft: DataDraft,
  table: TableName,
  objections: Objections,
): Promise<void> {
  const { db, request } = context;
  const incoming = `incoming_${table}`;
  const found = isMarketTable(table)
    ? await db.rows<{ year: number }>(
        `SELECT DISTINCT year(date)::INTEGER AS year FROM ${incoming} ORDER BY 1`,
      )
    : [];
  const years = found.map(({ year }) => year);
  if (!draft.has(table)) return draft.write(table, incoming, years);

  // The incoming rows hold every assumed security that is to stay.
  const withoutAssumed = table === 'securities' ? 'WHERE assumed IS NULL' : '';
  await db.run(`CREATE OR REPLACE VIEW known_securities AS ${draft.query('securities')};
    CREATE OR REPLACE VIEW stored_${table} AS ${draft.query(table, (year) => years.includes(year))};
    CREATE OR REPLACE TABLE unmatched AS
    SELECT *, ${isPartial(table, request, objections) ? 'false' : covered(table)} AS lacking FROM stored_${table} AS stored
    ANTI JOIN ${incoming} ON ${agree('stored', incoming, replacedBy(table))} ${withoutAssumed}`);
  if (table === 'trades') await reportLateCancellations(context, draft, objections);
  if (table === 'events') await settleRedated(context, objections);
  if (objections.has(table)) await reportLacking(context, table, objections);
  const rows = table === 'daily' ? `(${namedQuery('load/with-stored-volumes')})` : incoming;
  await db.run(`CREATE OR REPLACE VIEW merged AS
    SELECT ${columnList(table)} FROM ${rows}
    UNION ALL SELECT ${columnList(table)} FROM unmatched ${request.replace ? 'WHERE NOT lacking' : ''}`);
  await draft.write(table, 'merged', years);
}
