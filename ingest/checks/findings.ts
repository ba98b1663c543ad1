// Keeps a data version's findings, checking again only the days that a load can have changed.
import { ENGINE } from '../../ledger/engine.js';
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
import type { Finding } from '../../methodology/findings.js';
import { keyOf } from '../../store/acceptances.js';
import { namedQuery } from '../../store/assets.js';
import { hasShippedRules } from '../../store/built-in/of-version.js';
import { auditOf } from '../../store/data/audit.js';
import { dataFindings } from '../../store/data/versions.js';
import type { DataManifest } from '../../store/data/manifest.js';
import { DataDraft } from '../../store/data/draft.js';
import type { Store } from '../../store/store.js';
import { TABLE_NAMES, type MarketTable, type TableName } from '../../store/data/tables.js';
import type { LoadContext } from '../context.js';
import { runChecks } from './run-checks.js';

/** A change in these can reach days before its own date. */
const REACHING_BACK: TableName[] = ['securities', 'decisions', 'holidays', 'bursatilidad'];
/** A share count can be too early for an event this many days later. */
const EVENT_REACH_DAYS = 60;
/** No check looks further back at market data than this. */
const LOOKBACK_DAYS = 470;

const subjectOf = ({ code, index, series }: Finding): string =>
  JSON.stringify([code, index ?? '', series ?? '']);
const withFacts = (finding: Finding): string => keyOf({ id: subjectOf(finding), finding });

/** The findings on those of their days that are wanted. */
const onDays = (findings: readonly Finding[], wanted: (finding: Finding) => Day[]): Finding[] =>
  findings.map((one) => ({ ...one, dates: wanted(one) })).filter(({ dates }) => dates.length > 0);

/** Joins findings that differ only in their days. */
function joined(findings: readonly Finding[]): Finding[] {
  const inOrder = findings.toSorted((a, b) => compareText(a.dates[0] ?? '', b.dates[0] ?? ''));
  return [...groupBy(inOrder, withFacts).values()]
    .map((same) => ({ ...(same[0] as Finding), dates: unique(same.flatMap(({ dates }) => dates)).sort() }))
    .sort((a, b) => compareText(subjectOf(a), subjectOf(b)));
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

/** Whether a version's findings are those of this engine's checks, under its built-in rules. */
export const isChecked = (store: Store, version: DataManifest): boolean =>
  auditOf(store, version)?.engine === ENGINE && hasShippedRules(version);

/** The findings of a version, without relying on any stored ones. */
export async function allFindings(context: LoadContext, store: Store, draft: DataDraft): Promise<Finding[]> {
  await createViews(context, store, draft, LONG_AGO);
  return joined(await runChecks(context, LONG_AGO, []));
}

/** The findings of the whole drafted version, and the part of them that its base did not have. */
export async function checkDraft(
  context: LoadContext,
  store: Store,
  draft: DataDraft,
): Promise<{ findings: Finding[]; news: Finding[] }> {
  const old = draft.base ? dataFindings(store, draft.base) : [];
  const since = await prepare(context, store, draft);
  const found = await runChecks(context, since, old);
  const known = groupBy(old, withFacts);
  const newDays = (finding: Finding): Day[] => {
    const days = new Set(known.get(withFacts(finding))?.flatMap(({ dates }) => dates));
    return finding.dates.filter((day) => !days.has(day));
  };
  return {
    findings: joined([...onDays(old, ({ dates }) => dates.filter((day) => day < since)), ...found]),
    news: joined(onDays(found, newDays)),
  };
}
