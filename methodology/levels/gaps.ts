// The days and figures that a period lacks, and the warnings of them.
import { notice } from '../../notices/notice.js';
import { groupBy } from '../collections.js';
import { addDays, type Day } from '../dates.js';
import { gapOn } from '../market/coverage.js';
import type { Market } from '../market/market.js';
import type { Basket, DayWarning, LevelPeriod } from '../results.js';

const STALE_DAYS = 20;

/** The period's business days that have prices. The others get a warning, not a level. */
export function pricedDays(
  market: Market,
  basket: Basket,
  until: Day,
): { days: Day[]; alerts: DayWarning[] } {
  const members = basket.members.map(({ series }) => series);
  const byGap = groupBy(
    market.calendar.businessDays(addDays(basket.effectiveDate, 1), until),
    gapOn(market, members),
  );
  const alerts = [...byGap].flatMap(([gap, dates]) =>
    gap ? { date: dates[0] ?? until, message: notice('no-level', { dates, gap: notice(gap) }) } : [],
  );
  const days = byGap.get(undefined) ?? [];
  const last = days.at(-1);
  if (
    last &&
    members.some((series) => market.security(series).type === 'adr') &&
    market.daysWithRows(true, last, last).length === 0
  ) {
    alerts.push({ date: last, message: notice('adr-holiday', { dates: [last] }) });
  }
  return { days, alerts };
}

export function carriedRates(market: Market, { levels }: LevelPeriod): DayWarning[] {
  const dates = levels.flatMap(({ date, fx }) => (fx && market.rate(date)?.date !== date ? date : []));
  return dates[0] ? [{ date: dates[0], message: notice('carried-rate', { dates }) }] : [];
}

/** For the members that have long had no close, and are not suspended. */
export function carriedCloses(market: Market, members: readonly string[], date: Day): DayWarning[] {
  const oldest = market.calendar.shift(date, -STALE_DAYS);
  return members.flatMap((series) => {
    const since = market.close(series, date)?.date;
    if ((since && since >= oldest) || market.history(series, date).suspensionOn(date)) return [];
    const message = since ? notice('carried-close', { series, since }) : notice('no-close-yet', { series });
    return { date, message };
  });
}
