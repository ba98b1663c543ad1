// The day of a series that a fund still holds and its index does not. It is measured as an index of that series would.
import type { Context } from '../context.js';
import type { Day } from '../dates.js';
import { dec, type Decimal, ZERO } from '../decimal.js';
import { Holdings } from '../levels/holdings.js';
import { sessionRegime } from '../levels/period.js';
import { isExit } from '../market/corporate-actions.js';
import type { Market } from '../market/market.js';
import { type Move, movesOf } from './days.js';

export interface LeftoverDay {
  /** What one peso of it became. */
  moves: Move[];
  /** The spin-offs that it paid and that have no close yet, in shares a peso. */
  unpriced: [series: string, shares: number][];
}

/** The close, or the price at which the series goes at the next open. */
function markOf(market: Market, series: string, day: Day): Decimal {
  const end = market.endOf(series, market.calendar.shift(day, 1));
  if (!end?.price || !isExit(end)) return market.price(series, day) ?? ZERO;
  return market.inPesos(dec(end.price), end.currency ?? market.security(series).currency, day);
}

export function leftoverDay(
  context: Context,
  index: string,
  series: string,
  eve: Day,
  date: Day,
): LeftoverDay {
  const { market } = context;
  const price = market.price(series, eve);
  if (!price) return { moves: [{ series, opening: 1, closing: 1, dividend: 0 }], unpriced: [] };
  const events = market.events(eve, date);
  if (!events.some((event) => event.series === series)) {
    const closing = markOf(market, series, date).toNumber() / price.toNumber();
    return { moves: [{ series, opening: 1, closing, dividend: 0 }], unpriced: [] };
  }
  const { rules, policy } = sessionRegime(context, index, date);
  const regime = {
    policy,
    rules: { ...rules, maintenance: { ...rules.maintenance, shares: 'fixed' as const } },
  };
  const member = { series, indexShares: '1', price: price.toFixed(), shares: '1', iwf: '1' };
  const holdings = new Holdings(market, { members: [member], priceDate: eve }, regime);
  const dividends = holdings.open(eve, date, events, [], regime, () => {});
  const opening = holdings.list();
  const closing = opening.map((one) => ({ ...one, price: markOf(market, one.series, date) }));
  return {
    moves: movesOf(market, regime, { date, opening, closing, dividends }),
    unpriced: closing
      .filter((one) => one.price.isZero())
      .map((one) => [one.series, one.indexShares.div(price).toNumber()]),
  };
}
