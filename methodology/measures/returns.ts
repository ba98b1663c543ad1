import type { Day } from '../dates.js';
import { approximate } from '../market/closes.js';
import type { Market } from '../market/market.js';
import { refusal } from '../refusal.js';

/** The business days from one day to another, all of which must be loaded. */
export function loadedDays(market: Market, purpose: string, from: Day, to: Day): Day[] {
  const days = market.calendar.businessDays(from, market.knownBy(to));
  const loaded = new Set(market.daysWithRows(false, from, to));
  const missing = days.filter((day) => !loaded.has(day));
  if (missing.length === 0) return days;
  throw refusal('refused.prices', { purpose, from, to, gaps: missing });
}

/**
 * Price returns from each day to the next, net of events that adjust the price; null before the first close.
 * They feed only volatilities and the Sharpe search, so they are doubles.
 */
export function dailyReturns(market: Market, series: string, days: readonly Day[]): (number | null)[] {
  const [first, last] = [days[0], days.at(-1)];
  if (!first || !last) return [];
  const adjustments = market.capitalEvents(first, last, series).map((event) => {
    const adjustment = market.adjustment(event, series, last);
    return { date: event.date, factor: adjustment?.after.div(adjustment.before).toNumber() ?? 1 };
  });
  const closes = days.map((day) => market.close(series, day)).map((close) => close && approximate(close));
  return days.slice(1).map((day, i) => {
    const [before, after] = [closes[i], closes[i + 1]];
    if (!before || !after) return null;
    let previous = before;
    for (const { date, factor } of adjustments)
      if (date > (days[i] as Day) && date <= day) previous *= factor;
    return after / previous - 1;
  });
}

export const average = (values: readonly number[]): number =>
  values.reduce((total, value) => total + value, 0) / values.length;

/** The sample covariance of two lists of equal length. */
export function covariance(a: readonly number[], b: readonly number[]): number {
  const [meanA, meanB] = [average(a), average(b)];
  return (
    a.reduce((total, value, i) => total + (value - meanA) * ((b[i] as number) - meanB), 0) / (a.length - 1)
  );
}

export const volatility = (returns: readonly number[]): number => Math.sqrt(covariance(returns, returns));

export const TRADING_DAYS_A_YEAR = 252;
