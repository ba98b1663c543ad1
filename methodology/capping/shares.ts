// Sharing out a total under bounds, which every capping method builds on.
import { dec, ONE, sum, ZERO, type Decimal } from '../decimal.js';

/** Far below the published decimals, and far above the rounding of 34 digits. */
const NOISE = dec('1e-25');

export const exceeds = (value: Decimal, limit: Decimal): boolean => value.minus(limit).gt(NOISE);
/** A weight that is a round number can come out a hair off it. */
export const denoised = (value: Decimal): Decimal => value.toDecimalPlaces(20);
export const at = (values: readonly Decimal[], i: number): Decimal => values[i] as Decimal;

export const topFiveOf = (weights: readonly Decimal[]): Decimal =>
  sum(weights.toSorted((a, b) => b.cmp(a)).slice(0, 5));

/** Shares out `total` in proportion, holding each that crosses its bound there, until none does. */
export function spread(
  total: Decimal,
  bases: readonly Decimal[],
  bounds: readonly Decimal[],
  side: 'gt' | 'lt' = 'gt',
): Decimal[] {
  const held = new Set<number>();
  for (;;) {
    const free = sum(bases.filter((_, i) => !held.has(i)));
    const scale = free.isZero() ? ZERO : total.minus(sum(bounds.filter((_, i) => held.has(i)))).div(free);
    const weights = bases.map((basis, i) => (held.has(i) ? at(bounds, i) : basis.times(scale)));
    const before = held.size;
    weights.forEach((weight, i) => weight[side](at(bounds, i)) && held.add(i));
    if (held.size === before) return weights;
  }
}

/** As equal as the caps allow. No other weights have a smaller top five, so these decide what is possible. */
export const flattest = (total: Decimal, caps: readonly Decimal[]): Decimal[] =>
  spread(
    total,
    caps.map(() => ONE),
    caps,
  );
