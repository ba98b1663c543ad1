// A close or a rate that is carried is likely to be off by what it usually moves.
import { notice, type Notice } from '../../notices/notice.js';
import { addDays, type Day } from '../dates.js';
import { approximate } from '../market/closes.js';
import type { Market } from '../market/market.js';

/** A series usually trades if it had a row in nine tenths of this many sessions, up to its last. */
const SESSIONS = 60;
/** Calendar days that hold those sessions, with room for a suspension. */
const LOOKBACK_DAYS = 120;
/** One that has skipped a session in so many calendar days is missed only with others: so many, and a tenth of the members. */
const ALWAYS_DAYS = 180;
const TOGETHER = 3;
/** The least daily moves that are assumed, however still the figures have stood. */
export const LEAST_MOVE = 0.01;
const LEAST_RATE_MOVE = 0.005;

/** A daily standard deviation, from the mean move. Moves count up to 10%, so that a split or an error hardly does. */
function usualMove(figures: readonly number[]): number {
  const moves = figures
    .slice(1)
    .map((figure, i) => Math.min(Math.abs(figure / (figures[i] ?? figure) - 1), 0.1));
  return (1.25 * moves.reduce((sum, move) => sum + move, 0)) / Math.max(1, moves.length);
}

/** The sessions of so many calendar days up to a day, on which a series could have traded. */
function sessionsOf(market: Market, series: string, day: Day, days: number): Day[] {
  const history = market.history(series, day);
  const [adr, first] = [history.security.type === 'adr', history.firstClose() ?? day];
  return market
    .daysWithRows(adr, addDays(day, -days), day)
    .filter((on) => on >= first && (adr || market.calendar.isBusinessDay(on)) && !history.suspensionOn(on));
}

/** Up to its last close before a day. */
function alwaysTrades(market: Market, series: string, day: Day): boolean {
  const last = market.close(series, day)?.date ?? day;
  const history = market.history(series, last);
  return sessionsOf(market, series, last, ALWAYS_DAYS).every((on) => history.lastTraded(on)?.date === on);
}

/** A series' usual daily move up to a day. Undefined if it does not usually trade. */
function usualMoveOf(market: Market, series: string, day: Day): number | undefined {
  const history = market.history(series, day);
  const sessions = sessionsOf(market, series, day, LOOKBACK_DAYS).slice(-SESSIONS);
  const closes: number[] = [];
  let missed = 0;
  for (const session of sessions) {
    const close = history.lastTraded(session);
    if (close?.date === session) closes.push(approximate(close));
    else if (++missed > sessions.length / 10) return undefined;
  }
  return usualMove(closes);
}

/** What a day's close of a series may be off by for want of a row. Undefined if it has one, or none is expected. */
export function missedMoveOf(market: Market, series: string, day: Day): number | undefined {
  const last = market.close(series, day)?.date;
  if (!last || last === day || market.endOf(series, day)) return undefined;
  const history = market.history(series, day);
  // The ADRs' market keeps its own holidays.
  const closed = history.security.type === 'adr' && market.daysWithRows(true, day, day).length === 0;
  const move = closed || history.suspensionOn(day) ? undefined : usualMoveOf(market, series, last);
  return move === undefined ? undefined : Math.max(move, LEAST_MOVE);
}

/** The members that usually trade and have no row on a day, as one doubt. */
export interface Absence {
  finding: Notice;
  /** Each one's weight times its usual move, added up. */
  share: number;
  members: string[];
}

export function absenceOn(
  market: Market,
  day: Day,
  weights: Iterable<[string, number]>,
): Absence | undefined {
  const all = [...weights];
  const rowless = all
    .map(([series, weight]) => ({ series, weight, move: missedMoveOf(market, series, day) ?? 0 }))
    .filter(({ weight, move }) => weight * move > 0)
    .sort((a, b) => b.weight - a.weight);
  const together = rowless.length >= Math.max(TOGETHER, all.length / 10);
  const absent = rowless.filter(({ series }) => together || alwaysTrades(market, series, day));
  if (absent.length === 0) return undefined;
  const members = absent.map(({ series }) => series);
  const percent = (100 * absent.reduce((sum, { weight }) => sum + weight, 0)).toFixed(1);
  return {
    finding: notice('absent-members', { dates: [day], percent, members }),
    share: absent.reduce((sum, { weight, move }) => sum + weight * move, 0),
    members,
  };
}

/** What the rate of `since` may be off by after so many sessions. */
export function missedMoveOfRate(market: Market, since: Day, sessions: number): number {
  const days = market.calendar.businessDays(addDays(since, -30), since);
  const rates = days.flatMap((day) => market.rate(day)?.rate.toNumber() ?? []);
  return Math.max(usualMove(rates), LEAST_RATE_MOVE) * Math.sqrt(sessions);
}
