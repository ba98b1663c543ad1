// Which caps apply, and how they give way when no weights can meet them.
import { notice, type Notice } from '../../notices/notice.js';
import { Decimal, dec, ONE, sum, ZERO } from '../decimal.js';
import type { Caps } from '../rules/schema.js';
import { exceeds, flattest, topFiveOf } from './shares.js';

/** A member before capping. */
export interface Uncapped {
  series: string;
  /** Above zero; any scale. */
  basis: Decimal;
  liquidityCap?: Decimal;
}

export interface Limits {
  single: Decimal | null;
  topFive: Decimal | null;
  method?: Caps['method'];
}

const LOOSENING_STEP = dec('0.05');

const percent = (share: Decimal): string => share.times(100).toFixed();

export function limitsOf({ single, topFive, method, minimumMembers }: Caps, members: number): Limits {
  const applies = members >= (minimumMembers ?? 0);
  return {
    single: applies && single ? dec(single) : null,
    topFive: applies && topFive ? dec(topFive) : null,
    method,
  };
}

function isPossible(caps: readonly Decimal[], topFive: Decimal | null): boolean {
  return !exceeds(ONE, sum(caps)) && !(topFive && exceeds(topFiveOf(flattest(ONE, caps)), topFive));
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
export function workableCaps(
  members: readonly Uncapped[],
  limits: Limits,
  notes: Notice[],
): Limits & { caps: Decimal[] } {
  let { single, topFive } = limits;
  const count = members.length;
  if (topFive && exceeds(dec(Math.min(5, count)).div(count), topFive)) {
    notes.push(notice('cap.top-five-dropped', { count, percent: percent(topFive) }));
    topFive = null;
  }
  if (single && exceeds(ONE, single.times(count))) {
    notes.push(notice('cap.equal', { count, percent: percent(single) }));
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
    notes.push(notice('cap.liquidity-dropped'));
    return { single, topFive, caps: members.map(() => ceiling) };
  }
  const multiple = (steps: number): Decimal => LOOSENING_STEP.times(steps).plus(1);
  const capsAt = (steps: number): Decimal[] =>
    members.map(({ liquidityCap }) =>
      liquidityCap ? Decimal.min(ceiling, liquidityCap.times(multiple(steps))) : ceiling,
    );
  const steps = firstPassing((tried) => isPossible(capsAt(tried), topFive));
  if (steps > 0) notes.push(notice('cap.liquidity-loosened', { multiple: multiple(steps).toFixed(2) }));
  return { single, topFive, caps: capsAt(steps) };
}
