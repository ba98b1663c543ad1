// Runs the queries of sql/checks/findings/ over the views of a drafted version.
import type { HolidayCorrection } from '../../methodology/calendar.js';
import type { Day } from '../../methodology/dates.js';
import type { Finding } from '../../methodology/findings.js';
import type { Decision } from '../../methodology/inputs.js';
import { bmvCalendar, namedQuery } from '../../store/assets.js';
import type { DataDraft } from '../../store/data/draft.js';
import { TABLE_NAMES, type TableName } from '../../store/data/tables.js';
import type { LoadContext } from '../context.js';

/** A finding on one day. */
export type Flaw = Omit<Finding, 'dates'> & { date: Day };

/** A table, a column of sql/checks/present.sql, or an earlier data version. */
type Need = string;

/** The queries of sql/checks/findings/, each with what it can find nothing without. A row is a finding on a day. */
const CHECKS: Record<string, Need[]> = {
  'market-days': ['prices'],
  'idle-series': ['prices'],
  'dead-feeds': ['still_closes'],
  'stale-prices': ['repeated_closes'],
  'price-jumps': ['jumps'],
  'rescaled-closes': ['prices', 'earlier'],
  'odd-values': ['prices'],
  'unknown-volumes': ['unknown_volumes'],
  'volume-jumps': ['prices'],
  'events-against-prices': ['prices', 'events'],
  'repeated-events': ['prices', 'events'],
  'exit-prices': ['prices', 'exits'],
  conversions: ['prices', 'conversions'],
  'spin-offs': ['prices', 'spin_offs'],
  'trading-after-exit': ['prices', 'exits'],
  'share-counts': ['recounts'],
  floats: ['recounts'],
  'first-counts': ['prices', 'shares'],
  'exchange-rates': ['fx'],
  'figure-jumps': ['figures'],
  'holdings-prices': ['prices', 'constituents'],
  'members-without-data': ['constituents'],
  'late-reviews': ['constituents'],
};
const FIGURES: TableName[] = ['fundamentals', 'sustainability', 'bursatilidad', 'rates', 'official_levels'];
/** The tables that several checks read, each made by the query of that name in sql/checks/ when one first does. */
const SHARED = ['priced-events', 'moves'];

async function createCalendar({ db }: LoadContext, since: Day): Promise<void> {
  const calendar = bmvCalendar(await db.rows<HolidayCorrection>('FROM holidays'));
  type Span = { index: string; first: Day; last: Day };
  const [market] = await db.rows<Span>(
    'SELECT min(date) AS first, max(date) AS last FROM market_days HAVING count(*) > 0',
  );
  const days = market ? calendar.businessDays(market.first, market.last) : [];
  const lists = await db.rows<Span>(
    `SELECT "index", min(date) AS first, max(date) AS last FROM constituents GROUP BY ALL HAVING last > first AND last >= '${since}'`,
  );
  // Reading the rulebooks takes a while, and most loads can do without.
  const reviews =
    lists.length > 0
      ? (await import('./index-rules.js')).reviewDays(
          calendar,
          await db.rows<Decision>('FROM decisions'),
          lists,
        )
      : [];
  await db.run(
    `CREATE OR REPLACE TABLE business_days AS SELECT unnest(from_json($days, '["DATE"]')) AS date`,
    { days: JSON.stringify(days) },
  );
  await db.run(
    `CREATE OR REPLACE TABLE review_days AS
     SELECT unnest(from_json($reviews, '[{"index": "VARCHAR", "review": "VARCHAR", "date": "DATE"}]'), recursive := true)`,
    { reviews: JSON.stringify(reviews) },
  );
}

/** The flaws from `since` on. `before` are those of the version that it builds on. */
export async function runChecks(
  context: LoadContext,
  draft: DataDraft,
  since: Day,
  before: readonly Flaw[],
): Promise<Flaw[]> {
  const { db } = context;
  await createCalendar(context, since);
  await context.define('checks/macros');
  await db.run(`CREATE OR REPLACE TABLE steps AS ${namedQuery('checks/steps')}`);
  const [present] = await db.rows<Record<Need, boolean>>(namedQuery('checks/present'));
  const met: Record<Need, boolean> = {
    ...Object.fromEntries(TABLE_NAMES.map((table) => [table, draft.has(table)])),
    ...present,
    figures: FIGURES.some((table) => draft.has(table)),
    earlier: Boolean(draft.base?.tables.daily ?? draft.base?.tables.trades),
  };
  const queries = Object.entries(CHECKS).flatMap(([check, needs]) =>
    needs.every((need) => met[need]) ? namedQuery(`checks/findings/${check}`) : [],
  );
  const reads = (table: string): boolean =>
    queries.some((query) => new RegExp(`(FROM|JOIN) ${table}\\b`).test(query));
  for (const name of SHARED) {
    const table = name.replace('-', '_');
    if (reads(table) || reads('moves'))
      await db.run(`CREATE OR REPLACE TABLE ${table} AS ${namedQuery(`checks/${name}`)}`);
  }
  if (reads('seams')) {
    await db.run(
      `CREATE OR REPLACE TABLE seams AS SELECT unnest(from_json($seams,
         '[{"series": "VARCHAR", "date": "DATE", "factor": "DOUBLE", "detail": "VARCHAR"}]'), recursive := true)`,
      { seams: JSON.stringify(before.filter(({ code }) => code === 'rescaled')) },
    );
  }
  const found: Flaw[][] = [];
  for (const query of queries) {
    await context.checkpoint();
    found.push(await db.rows<Flaw>(`FROM (${query}) WHERE date >= '${since}'`));
  }
  return found.flat();
}
