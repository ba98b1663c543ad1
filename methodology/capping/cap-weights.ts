import type { Notice } from '../../notices/notice.js';
import { Decimal, ONE, ratio, sum, ZERO } from '../decimal.js';
import type { CapName, CapPart } from '../results.js';
import { leastSquares } from './least-squares.js';
import { workableCaps, type Limits, type Uncapped } from './limits.js';
import { scaleTopFive } from './proportional.js';
import { roundWithinCaps } from './rounding.js';
import { at, denoised, exceeds, spread, topFiveOf } from './shares.js';

/** A member's weight before, during and after capping. */
export interface Capped {
  series: string;
  rawWeight: Decimal;
  afterSingleCaps: Decimal;
  weight: Decimal;
  cap: Decimal | null;
  cappedBy: CapName | null;
  /** Under least squares. */
  part?: CapPart;
}

type NameOf = (cap: Decimal) => CapName;

function capInProportion(members: Capped[], topFive: Decimal, nameOf: NameOf): void {
  const sorted = members.toSorted((a, b) => b.weight.cmp(a.weight));
  const capped = scaleTopFive(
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
    else if (exceeds(fullGain, at(gains, i)) && !member.weight.isZero()) member.cappedBy = 'top-five';
  });
}

/** The top-five cap is `binding` if the single caps alone do not meet it. */
function capByLeastSquares(
  members: Capped[],
  topFive: Decimal | null,
  binding: boolean,
  nameOf: NameOf,
): void {
  const caps = members.map(({ cap }) => cap ?? ONE);
  const raws = members.map(({ rawWeight }) => rawWeight);
  const solved = topFive && binding ? leastSquares(raws, caps, topFive) : undefined;
  const exact = (solved?.weights ?? members.map(({ weight }) => weight)).map(denoised);
  const weights = roundWithinCaps(exact, caps, topFive);
  members.forEach((member, i) => {
    const weight = at(exact, i);
    const held = member.cap && denoised(member.cap).eq(weight) ? member.cap : null;
    const change = weight.cmp(denoised(member.rawWeight));
    const tied = solved?.tied && solved.tie.eq(weight);
    member.weight = at(weights, i);
    member.cappedBy = held ? nameOf(held) : tied || solved?.tie.lt(weight) ? 'top-five' : null;
    if (held) member.part = 'held';
    else if (tied) member.part = 'tied';
    else if (change !== 0) member.part = change < 0 ? 'scaled-down' : 'scaled-up';
  });
}

/** Weights in proportion to each member's basis, within every cap that can be met. Ties keep the members' order. */
export function capWeights(
  members: readonly Uncapped[],
  limits: Limits,
): { weights: Capped[]; notes: Notice[] } {
  const notes: Notice[] = [];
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
  const binding = topFive !== null && exceeds(topFiveOf(weights.map(({ weight }) => weight)), topFive);
  if (limits.method === 'least-squares') capByLeastSquares(weights, topFive, binding, nameOf);
  else if (binding) capInProportion(weights, topFive, nameOf);
  return { weights, notes };
}
