import { ENGINE } from '../../ledger/engine.js';
import type { HolidayCorrection } from '../../methodology/calendar.js';
import { groupBy, unique } from '../../methodology/collections.js';
import {
  addDays,
  compareText,
  earliest,
  FAR_AHEAD,
  LONG_AGO,
  yearOf,
  type Day,
} from '../../methodology/dates.js';
import { describeFinding, type Finding } from '../../methodology/findings.js';
import type { Decision } from '../../methodology/inputs.js';
import { bmvCalendar, namedQuery } from '../../store/assets.js';
import { auditOf } from '../../store/audit.js';
import { dataFindings } from '../../store/data.js';
import type { DataManifest } from '../../store/manifest.js';
import { DataDraft } from '../../store/publish-data.js';
import type { Store } from '../../store/store.js';
import { TABLE_NAMES, type MarketTable, type TableName } from '../../store/tables.js';
import type { LoadContext } from '../context.js';

/** The queries of sql/checks/findings/, each with the tables without which it finds nothing. A row is a finding on a day. */
const CHECKS: Record<string, TableName[]> = {
  'market-days': [],
  'idle-series': [],
  'dead-feeds': [],
  'stale-prices': [],
  'price-jumps': [],
  'rescaled-closes': [],
  'odd-values': [],
  'unknown-volumes': [],
  'volume-jumps': [],
  'events-against-prices': ['events'],
  'repeated-events': ['events'],
  'exit-prices': [],
  conversions: ['events'],
  'spin-offs': ['events'],
  'trading-after-exit': ['events'],
  'share-counts': ['shares'],
  floats: ['shares'],
  'first-counts': ['shares'],
  'exchange-rates': ['fx'],
  'figure-jumps': [],
  'holdings-prices': ['constituents'],
  'members-without-data': ['constituents'],
  'late-reviews': ['constituents'],
};
/** The tables that several checks read, each made by the query of that name in sql/checks/. */
const SHARED = ['steps', 'priced-events', 'moves'];
/** A change in these can reach days before its own date. */
const REACHING_BACK: TableName[] = ['securities', 'decisions', 'holidays', 'bursatilidad'];
/** A share count can be too early for an event this many days later. */
const EVENT_REACH_DAYS = 60;
/** No check looks further back at market data than this. */
const LOOKBACK_DAYS = 470;
const MOST_NEWS = 15;

type Flaw = Omit<Finding, 'dates'> & { date: Day };

const subjectOf = ({ code, index, series, detail }: Omit<Finding, 'dates'>): string =>
  JSON.stringify([code, index ?? '', series ?? '', detail ?? '']);

const flawsOf = (findings: readonly Finding[]): Flaw[] =>
  findings.flatMap(({ dates, ...subject }) => dates.map((date) => ({ ...subject, date })));

function findingsOf(flaws: readonly Flaw[]): Finding[] {
  return [
    ...groupBy(
      flaws.toSorted((a, b) => compareText(a.date, b.date)),
      subjectOf,
    ),
  ]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, group]) => {
      const { code, series, index, detail, factor, since } = group[0] as Flaw;
      const dates = unique(group.map(({ date }) => date));
      return {
        code,
        series: series ?? undefined,
        index: index ?? undefined,
        dates,
        detail: detail ?? undefined,
        factor: typeof factor === 'number' ? Number(factor.toPrecision(6)) : undefined,
        since: since ?? undefined,
      };
    });
}

function factsQuery(has: (table: MarketTable) => boolean, query: (table: MarketTable) => string): string {
  if (!has('daily') || !has('trades')) return query(has('trades') ? 'trades' : 'daily');
  return `WITH daily AS (${query('daily')}), trades AS (${query('trades')})\n${namedQuery('facts')}`;
}

/** Creates the views that the checks read, with market data from `start` on. */
async function createViews(
  { db, scratch }: LoadContext,
  store: Store,
  draft: DataDraft,
  start: Day,
): Promise<void> {
  const recent = (of: DataDraft) => (table: TableName) => of.query(table, (year) => year >= yearOf(start));
  const views = TABLE_NAMES.map((table) => `CREATE OR REPLACE VIEW ${table} AS ${recent(draft)(table)};`);
  const facts = Object.entries({
    facts: draft,
    earlier_facts: new DataDraft(store, db, scratch, draft.base),
  }).map(
    ([name, of]) =>
      `CREATE OR REPLACE VIEW ${name} AS FROM (${factsQuery((table) => of.has(table), recent(of))}\n) WHERE date >= '${start}';`,
  );
  await db.run(`${[...views, ...facts].join('\n')}
    CREATE OR REPLACE TABLE market_days AS ${namedQuery('checks/market-days')}`);
}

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

/**
 * Prepares the checks and returns the first day whose findings may have changed. A finding rests only
 * on data up to its own day, so a day's load need not look at the years before it again.
 */
async function prepare(context: LoadContext, store: Store, draft: DataDraft): Promise<Day> {
  if (
    draft.base &&
    isChecked(store, draft.base) &&
    !REACHING_BACK.some((table) => draft.changed.has(table))
  ) {
    const changes: Day[] = [];
    for (const table of draft.changed) {
      const [day] = await draft.changedDays(table);
      if (day) changes.push(table === 'events' ? addDays(day, -EVENT_REACH_DAYS) : day);
    }
    const changed = earliest(FAR_AHEAD, ...changes);
    const start = addDays(changed, -LOOKBACK_DAYS - 30);
    await createViews(context, store, draft, start);
    // Days missing between the stored rows and the new ones come to light only now.
    const [row] = await context.db.rows<{ since: Day | null }>(
      `SELECT max(date) AS since FROM market_days WHERE date < '${changed}'`,
    );
    if (row?.since && addDays(row.since, -LOOKBACK_DAYS) >= start) return row.since;
  }
  await createViews(context, store, draft, LONG_AGO);
  return LONG_AGO;
}

async function runChecks(
  context: LoadContext,
  draft: DataDraft,
  since: Day,
  before: readonly Flaw[],
): Promise<Flaw[]> {
  const { db } = context;
  await createCalendar(context, since);
  await context.define('checks/macros');
  for (const name of SHARED)
    await db.run(`CREATE OR REPLACE TABLE ${name.replace('-', '_')} AS ${namedQuery(`checks/${name}`)}`);
  await db.run(
    `CREATE OR REPLACE TABLE seams AS SELECT unnest(from_json($seams,
       '[{"series": "VARCHAR", "date": "DATE", "factor": "DOUBLE", "detail": "VARCHAR"}]'), recursive := true)`,
    { seams: JSON.stringify(before.filter(({ code }) => code === 'rescaled')) },
  );
  const found: Flaw[][] = [];
  for (const [check, needs] of Object.entries(CHECKS)) {
    if (!needs.every((table) => draft.has(table)) || (check === 'rescaled-closes' && !draft.base)) continue;
    await context.checkpoint();
    found.push(
      await db.rows<Flaw>(`FROM (${namedQuery(`checks/findings/${check}`)}) WHERE date >= '${since}'`),
    );
  }
  return found.flat();
}

/** Whether a version's findings are those of this engine's checks. */
export const isChecked = (store: Store, version: DataManifest): boolean =>
  auditOf(store, version)?.engine === ENGINE;

/** The findings of a version, without relying on any stored ones. */
export async function allFindings(context: LoadContext, store: Store, draft: DataDraft): Promise<Finding[]> {
  await createViews(context, store, draft, LONG_AGO);
  return findingsOf(await runChecks(context, draft, LONG_AGO, []));
}

/** The findings of the whole drafted version, and the part of them that its base did not have. */
export async function findFlaws(
  context: LoadContext,
  store: Store,
  draft: DataDraft,
): Promise<{ findings: Finding[]; news: Finding[] }> {
  const old = flawsOf(draft.base ? dataFindings(store, draft.base) : []);
  const since = await prepare(context, store, draft);
  const found = await runChecks(context, draft, since, old);
  const known = new Set(old.filter(({ date }) => date >= since).map((flaw) => subjectOf(flaw) + flaw.date));
  return {
    findings: findingsOf([...old.filter(({ date }) => date < since), ...found]),
    news: findingsOf(found.filter((flaw) => !known.has(subjectOf(flaw) + flaw.date))),
  };
}

/** No index is known yet, so findings go by how wrong they are: the market's first, and stale closes last. */
export function describeNews(news: readonly Finding[]): string[] {
  const sizeOf = ({ code, series, factor, dates }: Finding): number => {
    if (!series || code === 'member-without-data' || code === 'traded-after-exit') return 100;
    if (factor !== undefined) return Math.abs(Math.log(Math.max(factor, 1e-9)));
    return (code === 'stale-price' ? 1e-5 : 1e-2) * dates.length;
  };
  const ordered = news.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  // Each kind is named before any is repeated, so that one cannot crowd out the others.
  const kinds = [...groupBy(ordered, ({ code }) => code).values()];
  const turnOf = new Map(kinds.flatMap((kind) => kind.map((finding, turn) => [finding, turn] as const)));
  const chosen = new Set(
    ordered.toSorted((a, b) => (turnOf.get(a) ?? 0) - (turnOf.get(b) ?? 0)).slice(0, MOST_NEWS),
  );
  const rest = [
    ...groupBy(
      ordered.filter((one) => !chosen.has(one)),
      ({ code }) => code,
    ),
  ].map(([code, same]) => `${same.length} ${code}`);
  return [
    ...ordered.filter((one) => chosen.has(one)).map(describeFinding),
    ...(rest.length > 0 ? [`And more findings (${rest.join(', ')}): "bmv findings --all" lists them.`] : []),
  ];
}
