// The orders that take a fund's own holdings to an index's weights.
import { Decimal, ratio, sum, ZERO } from '../decimal.js';

/** A series that can be traded, at a price above zero. */
export interface Line {
  series: string;
  price: Decimal;
  held: Decimal;
  /** In the index. Only the proportions count. */
  weight: Decimal;
}

/**
 * The shares to hold of each line, and the cash left. Each order is the nearest whole number of lots, and a full exit
 * sells all. While cash is short, the position furthest above its aim gives up a lot. The lines and the cash together
 * must not be worth less than nothing.
 */
export function ordersFor(
  lines: readonly Line[],
  cash: Decimal,
  lot: number,
): { shares: Map<string, Decimal>; cash: Decimal } {
  const value = sum(lines.map(({ held, price }) => held.times(price))).plus(cash);
  const weights = sum(lines.map(({ weight }) => weight));
  const positions = lines.map(({ series, price, held, weight }) => {
    const aim = ratio(value.times(weight), weights) ?? ZERO;
    const lots = aim.div(price).minus(held).div(lot).round();
    const shares = aim.isZero() ? ZERO : Decimal.max(held.plus(lots.times(lot)), held.mod(lot));
    return { series, price, shares, excess: shares.times(price).minus(aim) };
  });
  let left = value.minus(sum(positions.map(({ shares, price }) => shares.times(price))));
  while (left.lt(0)) {
    const inLots = positions.filter(({ shares }) => shares.gte(lot));
    // With only odd lots left, one of them goes whole.
    const sellable = inLots.length > 0 ? inLots : positions.filter(({ shares }) => shares.gt(0));
    if (sellable.length === 0) break;
    const position = sellable.reduce((most, one) => (one.excess.gt(most.excess) ? one : most));
    const sold = Decimal.min(position.shares, lot);
    position.shares = position.shares.minus(sold);
    position.excess = position.excess.minus(sold.times(position.price));
    left = left.plus(sold.times(position.price));
  }
  return { shares: new Map(positions.map(({ series, shares }) => [series, shares])), cash: left };
}
