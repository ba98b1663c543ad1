// The weights w nearest the uncapped u by the sum of (w - u)^2 / u, under the single and top-five caps at once.
// They are min(cap, median(a x u, t, b x u)) with a < b: the largest are scaled by a, the smallest by b, and
// those between tie at t. For a given t the two caps fix a and b, so the search is over t alone.
import { Decimal, ONE, sum, ZERO } from '../decimal.js';
import { at, denoised, exceeds } from './shares.js';

export interface LeastSquares {
  weights: Decimal[];
  /** No member below the top five weighs more, and none of them less. */
  tie: Decimal;
  /** Whether some member is at `tie` although neither scale would put it there. */
  tied: boolean;
}

interface Bounded {
  raw: Decimal;
  low: Decimal;
  high: Decimal;
}

/** The scale x at which the values x times raw, each held within its bounds, add up to `total`. */
function scaleFor(total: Decimal, members: readonly Bounded[]): Decimal {
  const bends = members
    .flatMap(({ raw, low, high }) => [
      { scale: low.div(raw), moving: raw, resting: low.neg() },
      { scale: high.div(raw), moving: raw.neg(), resting: high },
    ])
    .sort((a, b) => a.scale.cmp(b.scale));
  let [scale, moving, resting] = [ZERO, ZERO, sum(members.map(({ low }) => low))];
  for (const bend of bends) {
    if (exceeds(moving, ZERO) && moving.times(bend.scale).plus(resting).gte(total))
      return total.minus(resting).div(moving);
    [scale, moving, resting] = [bend.scale, moving.plus(bend.moving), resting.plus(bend.resting)];
  }
  return scale;
}

/** `raws` add up to 1. The caps can be met, and the single caps alone leave the top five above `limit`. */
export function leastSquares(
  raws: readonly Decimal[],
  caps: readonly Decimal[],
  limit: Decimal,
): LeastSquares {
  const members = raws.map((raw, i) => ({ raw, cap: at(caps, i) }));
  const reaching = (tie: Decimal) => members.filter(({ cap }) => cap.gt(tie));
  /** The top five are five ties plus all that stands above the tie. This is the rest. */
  const upToTie = (tie: Decimal): Decimal => ONE.minus(limit).plus(tie.times(5));

  function scalesAt(tie: Decimal): { a: Decimal; b: Decimal } {
    const above = reaching(tie).map(({ raw, cap }) => ({ raw, low: tie, high: cap }));
    const below = members.map(({ raw, cap }) => ({ raw, low: ZERO, high: Decimal.min(cap, tie) }));
    return { a: scaleFor(limit.plus(tie.times(above.length - 5)), above), b: scaleFor(upToTie(tie), below) };
  }

  function isTooLow(tie: Decimal): boolean {
    const room = sum(caps.map((cap) => Decimal.min(cap, tie)));
    if (room.lte(upToTie(tie))) return reaching(tie).length > 5;
    // At the optimum the members fill exactly five places: one each above the tie, and a part of one at it.
    const { a, b } = scalesAt(tie);
    const gap = Decimal.max(ZERO, b.minus(a));
    const places = reaching(tie).map(({ raw }) => b.minus(tie.div(raw)).clamp(ZERO, gap));
    return exceeds(sum(places), gap.times(5));
  }

  let [low, tie] = [ZERO, limit.div(5)];
  while (exceeds(tie, low)) {
    const middle = low.plus(tie).div(2);
    if (isTooLow(middle)) low = middle;
    else tie = middle;
  }
  const { a, b } = scalesAt(tie);
  const weights = members.map(({ raw, cap }) =>
    Decimal.min(cap, Decimal.max(raw.times(a), Decimal.min(tie, raw.times(b)))),
  );
  const tied = reaching(tie).some(
    ({ raw }) => denoised(raw.times(a)).lt(denoised(tie)) && denoised(raw.times(b)).gt(denoised(tie)),
  );
  return { weights, tie: denoised(tie), tied };
}
