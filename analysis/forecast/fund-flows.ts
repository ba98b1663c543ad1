// What a fund would trade for a forecast, at the closes of the forecast's day.
import { dec } from '../../methodology/decimal.js';
import type { Numeric } from '../../methodology/inputs.js';
import { calculatePeriod, proFormaHoldings } from '../../methodology/levels/period.js';
import type { Holding } from '../../methodology/levels/position.js';
import type { Basket, Snapshot } from '../../methodology/results.js';
import { tradesBetween } from '../flows.js';
import type { Trade } from '../fund/terms.js';
import type { Lookahead } from './lookahead.js';

/** The official basket if a list with weights is as recent as our own last review, else ours; none before the first. */
function liveHoldings(context: Lookahead, index: string, own: Basket | undefined): Holding[] {
  const { asOf } = context;
  const official = context.officialBasket(index);
  const basket = official && official.review >= (own?.effectiveDate ?? '') ? official : own;
  let closing: Holding[] = [];
  if (basket)
    calculatePeriod(context, basket, asOf, null, {
      days: new Set([asOf]),
      report: (session) => (closing = session.closing),
    });
  return closing;
}

export function flowsOf(
  context: Lookahead,
  snapshot: Snapshot,
  own: Basket | undefined,
  fund: Numeric,
  unjudged: readonly string[],
): Trade[] {
  const { market, asOf } = context;
  const live = liveHoldings(context, snapshot.index, own).filter(({ series }) => !unjudged.includes(series));
  const target =
    asOf >= snapshot.priceDate
      ? proFormaHoldings(context, snapshot, asOf, live)
      : snapshot.members.flatMap(({ series: coming, weight }) => {
          const series = market.codeOn(coming, asOf, snapshot.priceDate);
          const price = market.price(series, asOf);
          return price ? { series, indexShares: dec(weight).div(price) } : [];
        });
  return tradesBetween(
    market,
    asOf,
    fund,
    live,
    target,
    context.monthEnd(market.calendar.lastWholeMonth(asOf)),
  );
}
