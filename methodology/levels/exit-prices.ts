import { cached } from '../collections.js';
import type { Context } from '../context.js';
import { addDays, type Day } from '../dates.js';
import { dec, type Decimal } from '../decimal.js';
import type { Currency, Numeric } from '../inputs.js';
import { isExit } from '../market/corporate-actions.js';
import { decisionsOf } from '../membership/records.js';
import { rulesOn } from '../rules/rulebook.js';

/** By series. Each is converted only if asked for, since only a member's price needs an exchange rate. */
export type ExitPrices = ReadonlyMap<string, () => Decimal>;

/**
 * For each day from `from` to `to`, the prices that replace the closes of series leaving at the next open.
 * A suspended series that the committee removes without naming a price goes at zero.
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
    set(series, date, price ?? (market.history(series, eve).suspensionOn(eve) ? '0' : null));
  }
  return (day) => prices.get(day);
}
