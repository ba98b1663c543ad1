import type { HolidayCorrection } from '../../methodology/calendar.js';
import { groupBy } from '../../methodology/collections.js';
import { addDays, compareText, earliest, LONG_AGO, yearOf, type Day } from '../../methodology/dates.js';
import { describeFinding, type Finding } from '../../methodology/findings.js';
import type { Decision } from '../../methodology/inputs.js';
import { bmvCalendar, namedQuery } from '../../store/assets.js';
import { dataFindings } from '../../store/data.js';
import type { DataDraft } from '../../store/publish-data.js';
import type { Store } from '../../store/store.js';
import type { LoadContext } from '../context.js';
import { plural } from '../problems.js';

/** The queries of sql/checks/findings/. Each gives rows of one finding on one day. */
const CHECKS = ['market-days', 'idle-series', 'prices', 'members-without-data', 'late-reviews'];
/** The tables they read besides `securities`. */
const DATED_INPUTS = [
  'daily',
  'trades',
  'events',
  'holidays',
  'suspensions',
  'constituents',
  'decisions',
] as const;
/** No check looks further back at market data than this. */
const LOOKBACK_DAYS = 470;
const SHOWN_PER_CODE = 8;

type Flaw = Omit<Finding, 'dates'> & { date: Day };

const subjectOf = ({ code, index, series, detail }: Omit<Finding, 'dates'>): string =>
  JSON.stringify([code, index ?? '', series ?? '', detail ?? '']);

const flawsOf = (findings: readonly Finding[]): Flaw[] =>
  findings.flatMap(({ dates, ...subject }) => dates.map((date) => ({ ...subject, date })));

function findingsOf(flaws: readonly Flaw[]): Finding[] {
  return [...groupBy(flaws, subjectOf)]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, group]) => {
      const { code, series, index, detail } = group[0] as Flaw;
      const dates = group.map(({ date }) => date).sort();
      return {
        code,
        series: series ?? undefined,
        index: index ?? undefined,
        dates,
        detail: detail ?? undefined,
      };
    });
}

/** Creates the views that the checks read, with market data from `start` on. */
async function createViews({ db }: LoadContext, draft: DataDraft, start: Day): Promise<void> {
  const views = (['securities', ...DATED_INPUTS] as const).map(
    (table) => `CREATE OR REPLACE VIEW ${table} AS ${draft.query(table, (year) => year >= yearOf(start))};`,
  );
  const both = draft.has('daily') && draft.has('trades');
  const facts = both ? namedQuery('facts') : `FROM ${draft.has('trades') ? 'trades' : 'daily'}`;
  await db.run(`${views.join('\n')} CREATE OR REPLACE VIEW facts AS FROM (${facts}) WHERE date >= '${start}';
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
async function prepare(context: LoadContext, draft: DataDraft): Promise<Day> {
  // A change in these can reach days before its own date.
  const reachesBack = (['securities', 'decisions', 'holidays'] as const).some((table) =>
    draft.changed.has(table),
  );
  if (draft.base && !reachesBack) {
    const changes: Day[] = [];
    for (const table of DATED_INPUTS) changes.push(...(await draft.changedDays(table)).slice(0, 1));
    const changed = earliest(...(changes as [Day]));
    const start = addDays(changed, -LOOKBACK_DAYS - 30);
    await createViews(context, draft, start);
    // Days missing between the stored rows and the new ones come to light only now.
    const [row] = await context.db.rows<{ since: Day | null }>(
      `SELECT max(date) AS since FROM market_days WHERE date < '${changed}'`,
    );
    if (row?.since && addDays(row.since, -LOOKBACK_DAYS) >= start) return row.since;
  }
  await createViews(context, draft, LONG_AGO);
  return LONG_AGO;
}

async function runChecks(context: LoadContext, since: Day): Promise<Flaw[]> {
  await createCalendar(context, since);
  const found: Flaw[][] = [];
  for (const check of CHECKS) {
    await context.checkpoint();
    found.push(
      await context.db.rows<Flaw>(
        `FROM (${namedQuery(`checks/findings/${check}`)}) WHERE date >= '${since}'`,
      ),
    );
  }
  return found.flat();
}

/** The findings of a version, without relying on any stored ones. */
export async function allFindings(context: LoadContext, draft: DataDraft): Promise<Finding[]> {
  await createViews(context, draft, LONG_AGO);
  return findingsOf(await runChecks(context, LONG_AGO));
}

/** The findings of the whole drafted version, and the part of them that its base did not have. */
export async function findFlaws(
  context: LoadContext,
  store: Store,
  draft: DataDraft,
): Promise<{ findings: Finding[]; news: Finding[] }> {
  const before = draft.base ? dataFindings(store, draft.base) : [];
  if (![...DATED_INPUTS, 'securities' as const].some((table) => draft.changed.has(table))) {
    return { findings: before, news: [] };
  }
  if (!(['daily', 'trades', 'constituents'] as const).some((table) => draft.has(table)))
    return { findings: [], news: [] };
  const since = await prepare(context, draft);
  const found = await runChecks(context, since);
  const old = flawsOf(before);
  const known = new Set(old.filter(({ date }) => date >= since).map((flaw) => subjectOf(flaw) + flaw.date));
  return {
    findings: findingsOf([...old.filter(({ date }) => date < since), ...found]),
    news: findingsOf(found.filter((flaw) => !known.has(subjectOf(flaw) + flaw.date))),
  };
}

/** A few of each kind, so that one kind cannot crowd out the others. */
export function describeNews(news: readonly Finding[]): string[] {
  return [...groupBy(news, ({ code }) => code)].flatMap(([code, group]) => {
    const rest = group.slice(SHOWN_PER_CODE);
    const shown = group.slice(0, SHOWN_PER_CODE).map(describeFinding);
    const names = [...new Set(rest.flatMap(({ series }) => series ?? []))].join(', ');
    return rest.length > 0
      ? [...shown, `And ${plural(rest.length, `more ${code} finding`)}${names && `: ${names}`}.`]
      : shown;
  });
}
