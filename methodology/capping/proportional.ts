// The top-five cap of the 2018 methodology: the five are scaled down together, and stay the largest.
import { Decimal, ONE, sum, ZERO } from '../decimal.js';
import { at, exceeds, flattest, spread, topFiveOf } from './shares.js';

/** The smallest move towards the flattest weights that meets the top-five cap. */
function flatten(weights: Decimal[], caps: readonly Decimal[], limit: Decimal): Decimal[] {
  const flat = flattest(ONE, caps);
  const blend = (part: Decimal): Decimal[] =>
    weights.map((weight, i) => weight.plus(at(flat, i).minus(weight).times(part)));
  let [low, high] = [ZERO, ONE];
  while (exceeds(high, low)) {
    const middle = low.plus(high).div(2);
    if (exceeds(topFiveOf(blend(middle)), limit)) low = middle;
    else high = middle;
  }
  return blend(high);
}

/** `weights` are sorted from the largest, and `caps` in step with them. */
export function scaleTopFive(weights: Decimal[], caps: readonly Decimal[], limit: Decimal): Decimal[] {
  const [five, rest] = [weights.slice(0, 5), weights.slice(5)];
  const [fiveCaps, restCaps] = [caps.slice(0, 5), caps.slice(5)];
  const remainder = ONE.minus(limit);
  const fifth = at(five, 4).times(limit).div(sum(five));
  const ceiling = Decimal.max(fifth, ...flattest(remainder, restCaps));
  const capped = [
    ...spread(
      limit,
      five,
      fiveCaps.map((cap) => Decimal.min(cap, ceiling)),
      'lt',
    ),
    ...spread(
      remainder,
      rest,
      restCaps.map((cap) => Decimal.min(cap, ceiling)),
    ),
  ];
  const holds = !exceeds(sum(capped).minus(1).abs(), ZERO) && !exceeds(topFiveOf(capped), limit);
  // Tight liquidity caps can keep these five from staying the largest.
  return holds ? capped : flatten(weights, caps, limit);
}
