import { Decimal, dec, ONE, ratio, sum, ZERO } from './decimal.js';
import type { CapName } from './results.js';

export interface Uncapped {
  series: string;
  /** Above zero; any scale. */
  basis: Decimal;
  liquidityCap?: Decimal;
}

export interface Limits {
  single: Decimal | null;
  topFive: Decimal | null;
}

export interface Capped {
  series: string;
  rawWeight: Decimal;
  afterSingleCaps: Decimal;
  weight: Decimal;
  cap: Decimal | null;
  cappedBy: CapName | null;
}

/** Far below the published decimals, and far above the rounding of 34 digits. */
const NOISE = dec('1e-25');
const LOOSENING_STEP = dec('0.05');

const exceeds = (value: Decimal, limit: Decimal): boolean => value.minus(limit).gt(NOISE);
const at = (values: readonly Decimal[], i: number): Decimal => values[i] as Decimal;
const percent = (share: Decimal): string => `${share.times(100).toFixed()}%`;

export const topFiveOf = (weights: readonly Decimal[]): Decimal =>
  sum(weights.toSorted((a, b) => b.cmp(a)).slice(0, 5));

/** Shares out `total` in proportion, holding each that crosses its bound there, until none does. */
function spread(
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
const flattest = (total: Decimal, caps: readonly Decimal[]): Decimal[] =>
  spread(
    total,
    caps.map(() => ONE),
    caps,
  );

function isPossible(caps: readonly Decimal[], topFive: Decimal | null): boolean {
  return !exceeds(ONE, sum(caps)) && !(topFive && exceeds(topFiveOf(flattest(ONE, caps)), topFive));
}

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
function capTopFive(weights: Decimal[], caps: readonly Decimal[], limit: Decimal): Decimal[] {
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

/** The first of 0, 1, 2, ... that passes a test which stays passed from there on. */
function firstPassing(passes: (step: number) => boolean): number {
  let [failed, passed] = [-1, 0];
  while (!passes(passed)) [failed, passed] = [passed, passed * 2 + 1];
  while (passed - failed > 1) {
    const middle = Math.floor((failed + passed) / 2);
    if (passes(middle)) passed = middle;
    else failed = middle;
  }
  return passed;
}

/** The caps to work to: the given ones if any weights meet them, else giving way as little as possible. */
function workableCaps(
  members: readonly Uncapped[],
  limits: Limits,
  notes: string[],
): Limits & { caps: Decimal[] } {
  let { single, topFive } = limits;
  const count = members.length;
  if (topFive && exceeds(dec(Math.min(5, count)).div(count), topFive)) {
    notes.push(
      `With ${count} members the top five cannot be held to ${percent(topFive)}, so that cap is dropped.`,
    );
    topFive = null;
  }
  if (single && exceeds(ONE, single.times(count))) {
    notes.push(
      `With ${count} members no weights meet the ${percent(single)} cap, so they are weighted equally.`,
    );
    single = ONE.div(count);
    return { single, topFive, caps: members.map(() => single ?? ONE) };
  }
  const ceiling = single ?? ONE;
  if (
    !isPossible(
      members.map(({ liquidityCap }) => (liquidityCap?.isZero() ? ZERO : ceiling)),
      topFive,
    )
  ) {
    notes.push(
      'Too few members have traded for any multiple of the liquidity caps to work, so those caps are dropped.',
    );
    return { single, topFive, caps: members.map(() => ceiling) };
  }
  const multiple = (steps: number): Decimal => LOOSENING_STEP.times(steps).plus(1);
  const capsAt = (steps: number): Decimal[] =>
    members.map(({ liquidityCap }) =>
      liquidityCap ? Decimal.min(ceiling, liquidityCap.times(multiple(steps))) : ceiling,
    );
  const steps = firstPassing((tried) => isPossible(capsAt(tried), topFive));
  if (steps > 0)
    notes.push(
      `No weights meet the liquidity caps, so they are multiplied by ${multiple(steps).toFixed(2)}.`,
    );
  return { single, topFive, caps: capsAt(steps) };
}

/** Weights in proportion to each member's basis, within every cap that can be met. Ties keep the members' order. */
export function capWeights(
  members: readonly Uncapped[],
  limits: Limits,
): { weights: Capped[]; notes: string[] } {
  const notes: string[] = [];
  if (members.length === 0) return { weights: [], notes };
  const { single, topFive, caps } = workableCaps(members, limits, notes);
  const nameOf = (cap: Decimal): CapName => (cap.eq(single ?? ONE) ? 'single' : 'liquidity');
  const bases = members.map(({ basis }) => basis);
  const total = sum(bases);
  const weights = spread(ONE, bases, caps).map((weight, i): Capped => {
    const cap = at(caps, i);
    return {
      series: (members[i] as Uncapped).series,
      rawWeight: at(bases, i).div(total),
      afterSingleCaps: weight,
      weight,
      cap: cap.lt(1) ? cap : null,
      cappedBy: cap.lt(1) && weight.eq(cap) ? nameOf(cap) : null,
    };
  });
  if (topFive && exceeds(topFiveOf(weights.map(({ weight }) => weight)), topFive)) {
    const sorted = weights.toSorted((a, b) => b.weight.cmp(a.weight));
    const capped = capTopFive(
      sorted.map(({ weight }) => weight),
      sorted.map(({ cap }) => cap ?? ONE),
      topFive,
    );
    // Whoever gained less than the freest member, and is not at a cap of its own, was held by this one.
    const gains = sorted.map(({ weight }, i) => ratio(at(capped, i), weight) ?? ZERO);
    const fullGain = Decimal.max(...gains);
    sorted.forEach((member, i) => {
      member.weight = at(capped, i);
      if (member.cap?.eq(member.weight)) member.cappedBy = nameOf(member.cap);
      else
        member.cappedBy =
          exceeds(fullGain, at(gains, i)) && !member.weight.isZero() ? 'top-five' : member.cappedBy;
    });
  }
  return { weights, notes };
}
