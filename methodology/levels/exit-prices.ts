import { cached } from '../collections.js';
import type { Context } from '../context.js';
import { addDays, type Day } from '../dates.js';
import { dec, type Decimal } from '../decimal.js';
import type { Currency, Numeric } from '../inputs.js';
import { isExit } from '../market/corporate-actions.js';
import { departures, LONG_SUSPENSION } from '../membership/maintenance.js';
import { decisionsOf } from '../membership/records.js';
import { rulesOn } from '../rules/rulebook.js';

/** By series. Each is converted only if asked for, since only a member's price needs an exchange rate. */
export type ExitPrices = ReadonlyMap<string, () => Decimal>;

/**
 * For each day from `from` to `to`, the prices that replace the closes of series leaving at the next open.
 * A long-suspended series that a review or the committee removes goes at zero, unless a price is named.
 */
export function exitPrices(
  context: Context,
  index: string,
  from: Day,
  to: Day,
): (day: Day) => ExitPrices | undefined {
  const { market } = context;
  const last = market.calendar.shift(to, 1);
  const prices = new Map<Day, Map<string, () => Decimal>>();
  const set = (series: string, gone: Day, price: Numeric | null, currency: Currency | null = null): void => {
    const eve = market.calendar.shift(gone, -1);
    if (price === null) return;
    const inPesos = (): Decimal =>
      market.inPesos(dec(price), currency ?? market.security(series).currency, eve);
    cached(prices, eve, () => new Map()).set(series, inPesos);
  };
  if (market.suspensions(from, to).length > 0) {
    for (const { series, date } of departures(context, index, from, last)) {
      const eve = market.calendar.shift(date, -1);
      const writtenOff =
        market.sessionPolicy(date).longSuspension === 'alert' &&
        market.isSuspendedFor(series, eve, LONG_SUSPENSION + 1);
      if (writtenOff && market.successor(series, date)) set(series, date, '0');
    }
  }
  for (const { series, date, price, currency } of market.capitalEvents(from, last).filter(isExit))
    set(series, date, price, currency);
  const { maintenance, universe } = rulesOn(context.rulebook(index), from);
  // A series that leaves with the parent index leaves at the same price.
  const deciding = [maintenance.leaveWithParent ? (universe.parent ?? []) : [], index].flat();
  for (const { action, series, date, price } of deciding.flatMap((id) =>
    decisionsOf(context, id, addDays(from, 1), last),
  )) {
    if (action !== 'remove' || !series || !market.knows(series)) continue;
    const eve = market.calendar.shift(date, -1);
    // A code that is new on that day prices new shares, and the close it replaces is of old ones.
    set(
      market.codeOn(series, eve, date),
      date,
      price && market.renameRatio(series, date).times(price).toFixed(),
    );
  }
  return (day) => prices.get(day);
}
