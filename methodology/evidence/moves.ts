// The moves of closes, as the evidence for and against a finding needs them. They are no result, so they are doubles.
import type { Day } from '../dates.js';
import { factorOf, takesBack } from '../effects/effect.js';
import type { Finding } from '../findings.js';
import { approximate } from '../market/closes.js';
import type { Market } from '../market/market.js';

/** The days whose closes a finding doubts. A spike shows on the day after. */
export const daysInDoubt = ({ since, dates }: Finding): Day[] => (since ? [since] : dates);

export const isMove = ({ spoils }: Finding): boolean => ['jump', 'spike', 'close'].includes(spoils);

/** A day's close over the one before, as that day's events adjust it. Undefined without a close of that very day. */
export function moveOn(market: Market, series: string, day: Day): number | undefined {
  const eve = market.calendar.shift(day, -1);
  const [before, close] = [market.close(series, eve), market.close(series, day)];
  if (!before || close?.date !== day) return undefined;
  let open = approximate(before);
  for (const event of market.capitalEvents(eve, day, series)) {
    const adjustment = market.adjustment(event, series, day);
    if (adjustment) open *= adjustment.after.div(adjustment.before).toNumber();
  }
  return open > 0 ? approximate(close) / open : undefined;
}

/** Whether a move is the one that a finding doubts. Agreement with any other says nothing of it. */
export function isDoubted(finding: Finding, move = 1): boolean {
  const error = Math.log(factorOf(finding));
  return Math.abs(Math.log(move) - error) < Math.abs(error) / 3;
}

/** Whether the close jumps the other way on one of those days. */
export const jumpsBack = (market: Market, finding: Finding, days: readonly Day[]): boolean =>
  days.some((day) => takesBack(finding, moveOn(market, finding.series ?? '', day) ?? 1));

export const rootMeanSquare = (values: readonly number[]): number =>
  Math.hypot(...values) / Math.sqrt(Math.max(1, values.length));

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
