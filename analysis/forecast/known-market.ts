// The market as it was known on a day.
import { Calendar } from '../../methodology/calendar.js';
import {
  addDays,
  addMonths,
  compareText,
  latest,
  monthsBetween,
  type Day,
  type Month,
} from '../../methodology/dates.js';
import { findingsBetween } from '../../methodology/findings.js';
import type { InputTables } from '../../methodology/inputs.js';
import { ExchangeRates } from '../../methodology/market/exchange-rates.js';
import { MarketData } from '../../methodology/market/market-data.js';
import { Policies } from '../../methodology/policy.js';
import type { StoredRules } from '../../store/built-in/shipped.js';
import { dataFindings, lastLoadedDay } from '../../store/data/versions.js';
import type { Database } from '../../store/duckdb/database.js';
import type { DataManifest } from '../../store/data/manifest.js';
import { readTables, readTrading } from '../../store/duckdb/read-inputs.js';
import type { Store } from '../../store/store.js';
import { createInputViews } from '../../store/duckdb/views.js';

/** No review is further off than this. */
const MONTHS_AHEAD = 24;

/** Holidays, decisions and announced counts are known before their dates. */
function cutAt(tables: InputTables, day: Day): Partial<InputTables> {
  const upTo = <Row extends { date: Day }>(rows: readonly Row[]): Row[] =>
    rows.filter(({ date }) => date <= day);
  return {
    shares: tables.shares.filter(({ date, announced }) => date <= day || (announced ?? date) <= day),
    events: upTo(tables.events),
    fx: upTo(tables.fx),
    constituents: upTo(tables.constituents),
    official_levels: upTo(tables.official_levels),
    fundamentals: upTo(tables.fundamentals),
    sustainability: upTo(tables.sustainability),
    rates: upTo(tables.rates),
    suspensions: tables.suspensions.filter(({ from }) => from <= day),
    market_makers: tables.market_makers.filter(({ from }) => from <= day),
  };
}

/** The scores of the months that have closed, with the last of them standing in for those to come. */
function scoresAhead(rows: InputTables['bursatilidad'], closed: Month): InputTables['bursatilidad'] {
  const known = rows.filter(({ month }) => month <= closed);
  const last = known.at(-1)?.month ?? '';
  // Scores are published some days after their month.
  if (last < addMonths(closed, -1)) return known;
  const latest = known.filter(({ month }) => month === last);
  const ahead = monthsBetween(addMonths(last, 1), addMonths(closed, MONTHS_AHEAD));
  return [...known, ...ahead.flatMap((month) => latest.map((row) => ({ ...row, month })))];
}

/** The rate stands still like the closes. One that had already run out is not brought back. */
function ratesAhead(rows: InputTables['fx'], day: Day): InputTables['fx'] {
  const last = rows.at(-1);
  if (!last || !new ExchangeRates([last]).find(latest(day, last.date))) return rows;
  const weeks = Array.from({ length: MONTHS_AHEAD * 5 }, (_, i) =>
    addDays(latest(day, last.date), 1 + 7 * i),
  );
  return [...rows, ...weeks.map((date) => ({ ...last, date }))];
}

/** Tables are read as they are first used, so the others are inherited and not copied. */
function replacing(all: InputTables, some: Partial<InputTables>): InputTables {
  const tables = Object.create(all) as InputTables;
  for (const [name, value] of Object.entries(some)) Object.defineProperty(tables, name, { value });
  return tables;
}

export function withShares(data: MarketData, rows: InputTables['shares']): MarketData {
  const { tables, trading, calendar, policies, findings } = data;
  const shares = [...tables.shares, ...rows].sort((a, b) => compareText(a.date, b.date));
  return new MarketData(replacing(tables, { shares }), trading, calendar, policies, findings);
}

/** On the last day loaded, rows dated later are taken as announced. On an earlier day they were not yet known. */
export async function marketKnownOn(
  db: Database,
  store: Store,
  manifest: DataManifest,
  rules: StoredRules,
  day: Day,
): Promise<MarketData> {
  await createInputViews(db, store, manifest.tables, ['securities', 'daily', 'trades'], day);
  const all = await readTables(db, store, manifest);
  const calendar = new Calendar(rules.holidays, all.holidays);
  const cut = day < (lastLoadedDay(manifest) ?? day) ? cutAt(all, day) : {};
  const tables = replacing(all, {
    ...cut,
    fx: ratesAhead(cut.fx ?? all.fx, day),
    bursatilidad: scoresAhead(all.bursatilidad, calendar.lastWholeMonth(day)),
  });
  const findings = findingsBetween(dataFindings(store, manifest), '', day);
  const trading = await readTrading(db);
  const knownTo = trading.bmvDays.at(-1) ?? trading.adrDays.at(-1);
  return new MarketData(tables, { ...trading, knownTo }, calendar, new Policies(rules.policies), findings);
}
