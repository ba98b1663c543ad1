// Refusals that no single row shows: they take the rest of the load, or the store.
import { unique } from '../../methodology/collections.js';
import { daysBetween, yearOf, type Day } from '../../methodology/dates.js';
import { namedQuery } from '../../store/assets.js';
import { isMarketTable, type DataDraft } from '../../store/data/draft.js';
import type { TableName } from '../../store/data/tables.js';
import type { LoadContext } from '../context.js';
import type { Objections, Origin } from '../objections.js';
import { listSome, LISTED_PER_FILE } from '../problems.js';

const DECADES_IN_DAYS = 7300;
/** More days than this together are a history of their own, not a slip of the hand. */
const LONE_DAYS = 3;
const MARKET = ['daily', 'trades'] as const;

interface DayOfRows {
  date: Day;
  /** Absent for the ends of what is stored. */
  row?: Origin;
}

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

async function refuseLoneDays(
  { db }: LoadContext,
  draft: DataDraft,
  tables: readonly TableName[],
  objections: Objections,
): Promise<void> {
  const days: DayOfRows[] = [];
  for (const table of tables) {
    for (const { from, to } of draft.base?.tables[table] ?? [])
      if (from && to) days.push({ date: from }, { date: to });
    if (!objections.has(table)) continue;
    days.push(
      ...(await db.rows<DayOfRows>(
        `SELECT date, {file: min(file), line: arg_min(line, file)} AS row FROM staged_${table} WHERE bad = 0 GROUP BY date`,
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
    for (const { date, row } of era)
      if (row)
        objections.refuse(
          row,
          'date',
          date,
          `is decades from all other days, which run from ${others}. Is the year mistyped?`,
        );
  }
}

/** Prices are in the currency of their series, so a header that names another cannot be honoured. */
async function refuseOtherCurrencies({ db }: LoadContext, objections: Objections): Promise<void> {
  for (const { id, layout } of objections.sources) {
    if (!layout || !isMarketTable(layout.table) || !objections.has(layout.table)) continue;
    for (const { field, currency } of layout.columns.filter((column) => column.currency)) {
      const rows = await db.rows<Origin & { series: string; currency: string }>(
        `SELECT file, min(line) AS line, series, currency FROM resolved_${layout.table} JOIN next_securities USING (series)
         WHERE file = ${id} AND currency <> '${currency}' GROUP BY ALL ORDER BY line, series LIMIT ${LISTED_PER_FILE}`,
      );
      for (const row of rows)
        objections.refuse(
          row,
          field.name,
          null,
          `is in ${currency}, but ${row.series} trades in ${row.currency}.`,
        );
    }
  }
}

/** Needs the `resolved_` views. */
export async function refuseImplausibleRows(
  context: LoadContext,
  draft: DataDraft,
  objections: Objections,
): Promise<void> {
  for (const tables of [MARKET, ['fx'], ['official_levels']] as const)
    if (tables.some((table) => objections.has(table)))
      await refuseLoneDays(context, draft, tables, objections);
  await refuseOtherCurrencies(context, objections);
}

/** Looks at the merged tables, since a sum or a product may take its parts from several loads. */
export async function refuseOverflows(
  { db }: LoadContext,
  draft: DataDraft,
  objections: Objections,
): Promise<void> {
  if (!(['shares', 'events', ...MARKET] as const).some((table) => draft.changed.has(table))) return;
  // New shares or splits bear on every year's prices.
  const all = draft.changed.has('shares') || draft.changed.has('events');
  const years: number[] = [];
  for (const table of MARKET) years.push(...unique((all ? [] : await draft.changedDays(table)).map(yearOf)));
  const days = MARKET.map(
    (table) =>
      `SELECT date, series, close, volume, value FROM (${draft.query(table, (year) => all || years.includes(year))})`,
  );
  const rows = await db.rows<{ series: string; cause: string }>(
    `WITH days AS (${days.join(' UNION ALL ')}), shares AS (${draft.query('shares')}), events AS (${draft.query('events')})
     FROM (${namedQuery('load/overflows')}) LIMIT ${LISTED_PER_FILE}`,
  );
  const files = objections.sources.filter(
    ({ layout }) => layout && ['shares', 'events', ...MARKET].includes(layout.table),
  );
  const file = listSome(unique(files.map((source) => source.file.name)), 3);
  for (const { series, cause } of rows)
    objections.problems.push({
      file,
      cause: `${series}: ${cause}, which is too large to calculate with. Check the units.`,
    });
}
