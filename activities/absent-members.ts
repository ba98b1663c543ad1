// A price file that was cut short looks like a day on which most members did not trade.
import { latestTables } from '../ledger/inputs/market-data.js';
import type { Calendar } from '../methodology/calendar.js';
import { listSeries } from '../methodology/collections.js';
import { addDays, earliest, FAR_AHEAD, latest, type Day } from '../methodology/dates.js';
import { OFFICIAL, type LevelPeriod, type Snapshot } from '../methodology/results.js';
import { dataVersion } from '../store/data/versions.js';
import { Database } from '../store/duckdb/database.js';
import { indexLedger, publishedIndices, readResult, type Entry } from '../store/results.js';
import type { Store } from '../store/store.js';
import { createInputViews } from '../store/duckdb/views.js';
import type { ScheduledDay } from './contract.js';

/** A member with a price in each of so many sessions is missed on its own. */
const ALWAYS = 120;
/** Those with a price in nine tenths of so many are missed if over a tenth of them, and three or more, are absent. */
const USUALLY = 20;
const EXITS = ['merger', 'delisting', 'conversion'];

interface Priced {
  series: string;
  days: Set<Day>;
}

/** The series of the BMV, and the ADRs, which have other holidays. */
async function pricedBetween(store: Store, from: Day, to: Day): Promise<{ bmv: Priced[]; adrs: Priced[] }> {
  const rows = await Database.with(async (db) => {
    await createInputViews(db, store, dataVersion(store).tables, ['securities', 'daily', 'trades']);
    return db.rows<{ series: string; adr: boolean; dates: string }>(
      `SELECT series, type = 'adr' AS adr, string_agg(date::VARCHAR) AS dates
       FROM facts JOIN securities USING (series) WHERE date BETWEEN $from::DATE AND $to::DATE GROUP BY ALL ORDER BY series`,
      { from, to },
    );
  });
  const market = (wanted: boolean): Priced[] =>
    rows
      .filter(({ adr }) => adr === wanted)
      .map(({ series, dates }) => ({ series, days: new Set(dates.split(',')) }));
  return { bmv: market(false), adrs: market(true) };
}

const sessionsOf = (market: Priced[]): Day[] => [...new Set(market.flatMap(({ days }) => [...days]))].sort();

function missedOn(day: Day, expected: Priced[], sessions: Day[]): string[] {
  const earlier = sessions.filter((session) => session < day);
  if (earlier.length === 0) return [];
  const share = ({ days }: Priced, count: number): number =>
    earlier.slice(-count).filter((session) => days.has(session)).length / Math.min(count, earlier.length);
  const usual = expected.filter((one) => share(one, USUALLY) >= 0.9);
  const absent = usual.filter(({ days }) => !days.has(day));
  const many = absent.length >= 3 && absent.length > usual.length / 10;
  return absent.filter((one) => many || share(one, ALWAYS) === 1).map(({ series }) => series);
}

const lastEntry = (store: Store, index: string, kind: 'reviews' | 'levels'): Entry | undefined =>
  indexLedger(store, OFFICIAL, index, kind).latest()?.entries.at(-1);

/** Those at the last close, and those that the last review brings in. */
function membersOf(store: Store, index: string): string[] {
  const [review, period] = [lastEntry(store, index, 'reviews'), lastEntry(store, index, 'levels')];
  const incoming =
    review && !(period && period.to > review.to) ? readResult<Snapshot>(store, review).members : [];
  const current = (period && readResult<LevelPeriod>(store, period).carry?.weights) ?? [];
  return [...incoming.map(({ series }) => series), ...current.map(([series]) => series)];
}

/** What is lacking on the first day that the run would publish without members that usually trade. */
export async function absentMembers(
  store: Store,
  calendar: Calendar,
  scheduled: ScheduledDay,
): Promise<string | undefined> {
  const { day, schedule } = scheduled;
  const indices = publishedIndices(store, OFFICIAL).filter((id) => scheduled.indices?.includes(id) ?? true);
  const closed = latest('', ...indices.map((index) => lastEntry(store, index, 'levels')?.to ?? ''));
  // A day that someone has published as it is needs no second opinion.
  if (closed >= day) return undefined;
  // A close also publishes the days that earlier ones left.
  const first = schedule === 'close' && closed ? earliest(addDays(closed, 1), day) : day;
  const { bmv, adrs } = await pricedBetween(store, addDays(first, -2 * ALWAYS), day);
  const { events, suspensions } = await latestTables(store, 'events', 'suspensions');
  const exits = events.filter(({ type }) => EXITS.includes(type));
  const members = new Set(indices.flatMap((index) => membersOf(store, index)));
  const isExpected = (code: string, on: Day): boolean =>
    (members.size === 0 || members.has(code)) &&
    !exits.some(({ series, date }) => series === code && date <= on) &&
    !suspensions.some(({ series, from, to }) => series === code && from <= on && on <= (to ?? FAR_AHEAD));

  for (const market of [bmv, adrs]) {
    const sessions = sessionsOf(market);
    const days = new Set([...sessions.filter((on) => on >= first), ...(market === bmv ? [day] : [])]);
    for (const on of days) {
      if (!calendar.isBusinessDay(on)) continue;
      const missed = missedOn(
        on,
        market.filter(({ series }) => isExpected(series, on)),
        sessions,
      );
      if (missed.length > 0) return `the prices of ${listSeries(missed, 6)} for ${on}`;
    }
  }
  return undefined;
}
