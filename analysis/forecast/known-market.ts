// The market as it was known on a day.
import { familyPolicies } from '../../ledger/inputs/market-data.js';
import { addMonths, monthsBetween, type Day, type Month } from '../../methodology/dates.js';
import { findingsBetween } from '../../methodology/findings.js';
import type { InputTables } from '../../methodology/inputs.js';
import { MarketData } from '../../methodology/market/market-data.js';
import { bmvCalendar } from '../../store/assets.js';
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

/** On the last day loaded, rows dated later are taken as announced. On an earlier day they were not yet known. */
export async function marketKnownOn(
  db: Database,
  store: Store,
  manifest: DataManifest,
  day: Day,
): Promise<MarketData> {
  await createInputViews(db, store, manifest.tables, ['securities', 'daily', 'trades'], day);
  const all = await readTables(db, store, manifest);
  const calendar = bmvCalendar(all.holidays);
  const tables = Object.create(all) as InputTables;
  const known = {
    ...(day < (lastLoadedDay(manifest) ?? day) && cutAt(all, day)),
    bursatilidad: scoresAhead(all.bursatilidad, calendar.lastWholeMonth(day)),
  };
  for (const [name, value] of Object.entries(known)) Object.defineProperty(tables, name, { value });
  const findings = findingsBetween(dataFindings(store, manifest), '', day);
  return new MarketData(tables, await readTrading(db), calendar, familyPolicies(), findings);
}
