// Refusals that no single row shows: they take the rest of the load, or the store.
import { unique } from '../../methodology/collections.js';
import { daysBetween, yearOf, type Day } from '../../methodology/dates.js';
import { namedQuery } from '../../store/assets.js';
import { isMarketTable } from '../../store/data/draft.js';
import type { TableName } from '../../store/data/tables.js';
import type { Directory } from '../codes/spelling.js';
import type { PriceCurrency } from '../read/meaning.js';
import { CURRENCY } from '../words.js';
import type { PendingLoad } from './pending.js';
import { listSome, LISTED_PER_FILE, type StagedRow } from '../reasons.js';

const DECADES_IN_DAYS = 7300;
/** More days than this together are a history of their own, not a slip of the hand. */
const LONE_DAYS = 3;
const MARKET = ['daily', 'trades'] as const;

/** The ends of what is stored have no row. */
type DayOfRows = { date: Day; row?: StagedRow };

/** Days in order, split where decades pass without one. */
function erasOf(days: readonly DayOfRows[]): DayOfRows[][] {
  const eras: DayOfRows[][] = [];
  for (const day of days.toSorted((a, b) => daysBetween(b.date, a.date))) {
    const last = eras.at(-1)?.at(-1);
    if (last && daysBetween(last.date, day.date) < DECADES_IN_DAYS) eras.at(-1)?.push(day);
    else eras.push([day]);
  }
  return eras;
}

async function refuseLoneDays(load: PendingLoad, tables: readonly TableName[]): Promise<void> {
  const days: DayOfRows[] = [];
  for (const table of tables) {
    for (const { from, to } of load.draft.base?.tables[table] ?? [])
      if (from && to) days.push({ date: from }, { date: to });
    if (!load.has(table)) continue;
    days.push(
      ...(await load.db.rows<DayOfRows>(
        `SELECT date, min({file: file, line: line, date: date}) AS row FROM staged_${table} WHERE bad = 0 GROUP BY date`,
      )),
    );
  }
  const eras = erasOf(days);
  const isLone = (era: DayOfRows[]): boolean => era.length <= LONE_DAYS && era.every(({ row }) => row);
  // Where all are lone, the longest stands, and else the one nearest to this century's start.
  const remoteness = ([day]: DayOfRows[]): number => Math.abs(daysBetween('2010-01-01', day?.date ?? ''));
  const main =
    eras.find((era) => !isLone(era)) ??
    eras.toSorted((a, b) => b.length - a.length || remoteness(a) - remoteness(b))[0];
  for (const [place, era] of eras.entries()) {
    // An index's base level or a first exchange rate may well stand alone, long before the rest.
    const mayStand = !tables.some(isMarketTable) && place < eras.indexOf(main ?? era);
    if (era === main || !isLone(era) || mayStand) continue;
    const others = `${main?.[0]?.date} to ${main?.at(-1)?.date}`;
    const cause = `is decades from all other days, which run from ${others}. Is the year mistyped?`;
    for (const { date, row } of era) if (row) load.refuse(row, 'date', date, cause);
  }
}

/** Prices are in the currency of their series, so a header or a column that names another cannot be honoured. */
async function refuseOtherCurrencies(load: PendingLoad, directory: Directory): Promise<void> {
  let traded: Map<string, string> | undefined;
  for (const { id, layout, currencies } of load.files) {
    if (!layout || !isMarketTable(layout.table) || !load.has(layout.table)) continue;
    const stated = currencies.map((row) => ({ ...row, field: 'currency' }));
    for (const { field, currency = '' } of layout.columns.filter((column) => column.currency)) {
      const rows = await load.db.rows<Omit<PriceCurrency, 'currency'>>(
        `SELECT series, min(line) AS line FROM resolved_${layout.table} WHERE file = ${id} GROUP BY ALL ORDER BY line, series`,
      );
      stated.push(...rows.map((row) => ({ ...row, currency, field: field.name })));
    }
    if (stated.length === 0) continue;
    const securities = 'SELECT series, currency FROM next_securities';
    traded ??= new Map(
      (await load.db.rows<PriceCurrency>(securities)).map((row) => [row.series, row.currency]),
    );
    for (const { series: typed, line, currency: written, field } of stated) {
      const [series = ''] = directory.match('series', typed);
      const [currency, own] = [CURRENCY.read(written), traded.get(series)];
      if (!own || currency === own || (written === '$' && own === 'MXN')) continue;
      const advice = currency
        ? `Load its prices in ${own}, or give it the currency ${currency} in securities if it trades in that.`
        : 'Only pesos and US dollars can be loaded.';
      load.refuse(
        { file: id, line, series },
        field,
        null,
        `is in ${written}, but ${series} trades in ${own}. ${advice}`,
      );
    }
  }
}

/** Needs the `resolved_` views. */
export async function refuseImplausibleRows(load: PendingLoad, directory: Directory): Promise<void> {
  for (const tables of [MARKET, ['fx'], ['official_levels']] as const)
    if (tables.some((table) => load.has(table))) await refuseLoneDays(load, tables);
  await refuseOtherCurrencies(load, directory);
}

/** Looks at the merged tables, since a sum or a product may take its parts from several loads. */
export async function refuseOverflows(load: PendingLoad): Promise<void> {
  const tables = ['shares', 'events', ...MARKET] as const;
  if (!tables.some((table) => load.draft.changed.has(table))) return;
  // New shares or splits bear on every year's prices.
  const all = load.draft.changed.has('shares') || load.draft.changed.has('events');
  const years: number[] = [];
  for (const table of MARKET)
    years.push(...unique((all ? [] : await load.draft.changedDays(table)).map(yearOf)));
  const days = MARKET.map(
    (table) =>
      `SELECT date, series, close, volume, value FROM (${load.draft.query(table, (year) => all || years.includes(year))})`,
  );
  const rows = await load.db.rows<{ series: string; cause: string }>(
    `WITH days AS (${days.join(' UNION ALL ')}), shares AS (${load.draft.query('shares')}), events AS (${load.draft.query('events')})
     FROM (${namedQuery('load/overflows')}) LIMIT ${LISTED_PER_FILE}`,
  );
  const files = load.files.filter(({ layout }) => tables.some((table) => table === layout?.table));
  const file = listSome(unique(files.map(({ file }) => file.name)), 3);
  for (const { series, cause } of rows)
    load.reasons.push({
      file,
      cause: `${series}: ${cause}, which is too large to calculate with. Check the units.`,
    });
}
