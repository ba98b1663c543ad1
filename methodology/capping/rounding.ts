import { dec, Decimal, ONE, PUBLISHED_DECIMALS, sum } from '../decimal.js';
import { at, topFiveOf } from './shares.js';

const UNIT = dec(`1e-${PUBLISHED_DECIMALS}`);

/**
 * Weights at the published decimals that still meet every cap. Each is rounded down, and the units left over
 * go to the largest that can take them. Equal weights stay equal, so they may leave the sum a few units short.
 */
export function roundWithinCaps(
  exact: readonly Decimal[],
  caps: readonly Decimal[],
  topFive: Decimal | null,
): Decimal[] {
  let weights = exact.map((weight) => weight.toDecimalPlaces(PUBLISHED_DECIMALS, Decimal.ROUND_DOWN));
  const holds = (tried: Decimal[]): boolean =>
    sum(tried).lte(ONE) &&
    tried.every((weight, i) => weight.lte(at(caps, i))) &&
    topFiveOf(tried).lte(topFive ?? ONE);
  const raise = (places: number[]): void => {
    for (let before; before !== weights && sum(weights).lt(ONE);) {
      before = weights;
      for (const i of places) {
        const own = at(weights, i);
        const tried = weights.map((weight) => (weight.eq(own) ? own.plus(UNIT) : weight));
        if (!own.isZero() && holds(tried)) weights = tried;
      }
    }
  };
  const largestFirst = [...weights.keys()].sort((a, b) => at(weights, b).cmp(at(weights, a)));
  // The five go first, so that where their cap binds they add up to it.
  if (topFive?.minus(topFiveOf(exact)).lt(UNIT)) raise(largestFirst.slice(0, 5));
  raise(largestFirst);
  return weights;
}
