// Which stored rows the files speak for, and what a load says of those that they lack.
import { unique } from '../../methodology/collections.js';
import { isMarketTable } from '../../store/data/draft.js';
import { TABLES, type TableName } from '../../store/data/tables.js';
import { quoteName } from '../../store/duckdb/database.js';
import { createTable } from '../context.js';
import type { ParsedFile } from '../read/file.js';
import { isDownload } from '../read/layout.js';
import { listSome, plural } from '../reasons.js';
import { agree } from './keys.js';
import type { PendingLoad } from './pending.js';

/** A file for one index says nothing about another's rows. */
const SEPARATE = ['index', 'variant', 'currency'];

const idsOf = (files: readonly ParsedFile[]): string => files.map(({ id }) => id).join(', ');

/** The days of `rows`, from their first to their last, apart for each of some columns. */
function withinSpan(rows: string, day: string, apart: readonly string[], byFile = false): string {
  const groups = [...apart.map(quoteName), ...(byFile ? ['file'] : [])];
  return `EXISTS (FROM (SELECT ${[...groups, `min(${day}) AS first, max(${day}) AS last`].join(', ')}
    FROM ${rows} GROUP BY ALL) AS span
    WHERE ${agree('span', 'stored', apart)} AND stored.${day} BETWEEN span.first AND span.last)`;
}

/** An SQL condition: the `stored` row is on the days that the user's own tables cover, whatever its series. */
export function coveredByTables(load: PendingLoad, table: TableName): string {
  const { dated, columns } = TABLES[table];
  if (!dated) return `EXISTS (FROM incoming_${table} WHERE assumed IS NULL)`;
  const files = load.filesOf(table).filter(({ layout }) => !isDownload(layout) && !layout?.isBeside);
  if (table === 'constituents' || files.length === 0) return 'false';
  const rows =
    table === 'trades' ? 'incoming_trades' : `(FROM resolved_${table} WHERE file IN (${idsOf(files)}))`;
  if (isMarketTable(table)) return `stored.date IN (SELECT date FROM ${rows})`;
  return withinSpan(
    rows,
    quoteName(dated),
    'index' in columns ? SEPARATE.filter((name) => name in columns) : [],
  );
}

/** A history speaks for the types of event that it has columns for, on the days of its closes. */
async function eventsCovered(load: PendingLoad, files: readonly ParsedFile[]): Promise<string> {
  const closes = new Map(load.filesOf('daily').map(({ file, id }) => [file, id]));
  const sources = files.flatMap(({ id, file, layout }) =>
    unique(layout?.vendor?.blocks.map(({ type }) => type) ?? []).map((type) => ({
      file: closes.get(file) ?? id,
      type,
    })),
  );
  await createTable(load, 'event_sources', { file: 'INTEGER', type: 'VARCHAR' }, sources);
  const days = (['daily', 'events'] as const)
    .filter((table) => load.has(table))
    .map((table) => `SELECT file, series, date FROM spelt_${table}`);
  return withinSpan(
    `(${days.join(' UNION ALL ')}) JOIN event_sources USING (file)`,
    'date',
    ['series', 'type'],
    true,
  );
}

/** An SQL condition: the `stored` row is of a download's own series, and within its days. */
export async function coveredByDownloads(load: PendingLoad, table: TableName): Promise<string> {
  const files = load.filesOf(table).filter(({ layout }) => isDownload(layout) || layout?.isBeside);
  if (files.length === 0 || !(load.has(table) || load.has('daily'))) return 'false';
  if (table === 'events') return eventsCovered(load, files);

  const histories = files.filter(({ layout }) => layout?.vendor?.kind === 'history');
  if (histories.length === 0 || !load.has(table)) return 'false';
  const apart = ['series', ...SEPARATE].filter((name) => name in TABLES[table].columns);
  return withinSpan(`(FROM resolved_${table} WHERE file IN (${idsOf(histories)}))`, 'date', apart, true);
}

/** Counts the `unmatched` rows that the files lack. Those of series that the files are plainly not about are not notable. */
export async function countLacking(load: PendingLoad, table: TableName): Promise<void> {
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
  const isMissed = owner ? `(${ownRows} OR (${looksWhole} AND ${sameMarket}))` : 'true';
  // Vendors leave out days, and an event that one leaves out is a finding.
  const notable = load.request.replace ? 'true' : `(${isMissed} AND NOT in_download)`;
  const [found] = await load.db.rows<{ all: number; notable: number; examples: string[] | null }>(
    `SELECT count(*)::DOUBLE AS "all", (count(*) FILTER (notable))::DOUBLE AS notable, min(row, 3) FILTER (notable) AS examples
     FROM (SELECT concat_ws(' ', ${order.map(quoteName).join(', ')}) AS row, ${notable} AS notable FROM unmatched WHERE lacking)`,
  );
  if (found?.all) load.lacking.push({ table, ...found, examples: found.examples ?? [] });
}

/** --replace is advised only if it would drop the rows that are named, and no others. */
export function reportLacking(load: PendingLoad): void {
  const isSafe = load.lacking.every(({ all, notable }) => all === notable);
  const advice = isSafe
    ? 'Load with --replace to drop them.'
    : 'To drop them, load that table alone, with every row of those days that is to stay.';
  for (const { table, notable, examples } of load.lacking.filter((one) => one.notable > 0)) {
    const which = `${plural(notable, 'stored row')}${TABLES[table].dated ? ' of the reloaded days' : ''} that the files lack`;
    const listed = listSome(examples) + (notable > examples.length ? '...' : '');
    load.warn(
      load.request.replace
        ? `${table}: dropped ${which} (${listed}).`
        : `${table}: kept ${which} (${listed}). ${advice}`,
    );
  }
}
