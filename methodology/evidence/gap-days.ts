// The days of one period against the official levels: which of them stand out, and how much of the gap is still open.
import type { Day } from '../dates.js';
import { checkLevels } from '../witness/gaps.js';
import type { DayCheck, Stretch, Witness } from '../witness/terms.js';
import { median, rootMeanSquare } from './moves.js';

/** A day stands out at so many times the middle gap of the days around it: about six standard deviations. */
const STANDS_OUT = 9;
/** And at so many times the largest but two, since a rough week does not show in the middle of a month. */
const ABOVE_ROUGH = 3;
/** A large move of one series in a calm market. */
const LARGE_MOVE = 0.03;
export const NEIGHBOURS = 10;
/** No index has moved this far in a day. */
const WILD = 0.2;

/** The gap of one official level, in the variant where it is largest. */
export interface Step {
  date: Day;
  gap: number;
  standsOut: boolean;
  /** It is more than the members without prices could do, in a market as rough as that of those days. */
  isOurs: boolean;
  /** The next level takes it back, or it takes back the gap before. */
  undone: boolean;
  mends: boolean;
  /** It is the official level that leaves the path of its neighbours, and not ours. */
  blamesOfficial: boolean;
}

interface Checked extends DayCheck {
  /** The official return, in logarithms. */
  official: number;
  /** What no finding accounts for. */
  open: number;
}

const cancel = (one: Checked, next?: Checked): boolean =>
  next !== undefined && Math.abs(one.gap + next.gap) < Math.abs(one.gap) / 2;

function blamesOfficial(before: Checked | undefined, check: Checked, next?: Checked): boolean {
  const ours = ({ official, gap }: Checked): number => official + gap;
  const repeats = check.official === 0 && before !== undefined && before.official !== 0;
  if (repeats || Math.abs(check.official) > Math.max(WILD, Math.abs(ours(check)))) return true;
  if (!next || !cancel(check, next)) return false;
  return Math.abs(check.official - next.official) > 3 * Math.abs(ours(check) - ours(next));
}

export class GapDays {
  /** By variant, with the days on either side of the period that the witnesses have. */
  private readonly variants: Checked[][];

  constructor(
    witnesses: readonly Witness[],
    private readonly span: Pick<Stretch, 'from' | 'to'>,
    private readonly unpriced: number,
  ) {
    this.variants = witnesses.map((witness) =>
      checkLevels(witness).map((check, i) => {
        const [eve, day] = witness.levels.slice(i, i + 2);
        return {
          ...check,
          official: Math.log(Number(day?.official) / Number(eve?.official)),
          open: check.gap,
        };
      }),
    );
  }

  /** Takes over what the diagnoses leave of each gap. */
  explain(checks: readonly DayCheck[]): void {
    const left = new Map(checks.map((check) => [check.variant + check.date, check.left]));
    for (const check of this.variants.flat()) check.left = left.get(check.variant + check.date) ?? check.left;
  }

  /** A finding accounts for the gaps of those days, or for what the diagnoses explain of them. */
  settle(from: Day, to: Day, part: 'whole' | 'explained'): void {
    for (const check of this.variants.flat())
      if (check.date >= from && check.since < to && check.open !== 0)
        check.open = part === 'whole' ? 0 : check.left;
  }

  /** The furthest that the open gaps take our level from the official one, between any two days. */
  drift(): number {
    const drifts = this.variants.map((checks) => {
      let [sum, low, high] = [0, 0, 0];
      for (const { open } of checks.filter((one) => this.isOwn(one))) {
        sum += open;
        [low, high] = [Math.min(low, sum), Math.max(high, sum)];
      }
      return high - low;
    });
    return Math.max(0, ...drifts);
  }

  /** That of the first official level from a day on. */
  stepOn(day: Day): Step | undefined {
    return this.largest((check) => check.since < day && day <= check.date, 'gap')[0];
  }

  /** The days on which what no diagnosis explains stands out, and is at least that large. */
  steps(least: number): Step[] {
    return this.largest((check) => Math.abs(check.left) >= least, 'left').filter(
      ({ standsOut, mends }, i, all) =>
        standsOut && !mends && all.findIndex(({ date }) => date === all[i]?.date) === i,
    );
  }

  private isOwn({ date }: DayCheck): boolean {
    return date > this.span.from && date <= this.span.to;
  }

  private largest(wanted: (check: Checked) => boolean, figure: 'gap' | 'left'): Step[] {
    const steps = this.variants.flatMap((checks) =>
      checks.flatMap((check, i) => {
        if (!this.isOwn(check) || !wanted(check)) return [];
        const [before, next] = [checks[i - 1], checks[i + 1]];
        const near = checks.slice(Math.max(0, i - NEIGHBOURS), i + NEIGHBOURS).filter((one) => one !== check);
        const sizes = near.map(({ left }) => Math.abs(left)).sort((a, b) => b - a);
        const chance = Math.max(
          STANDS_OUT * (median(sizes) || 0),
          ABOVE_ROUGH * (sizes[2] ?? 0),
          2 * check.rounding,
        );
        const move = Math.max(LARGE_MOVE, 2 * rootMeanSquare(near.map(({ official }) => official)));
        return {
          date: check.date,
          gap: check[figure],
          standsOut: Math.abs(check[figure]) > chance,
          // Many members partly cancel.
          isOurs: Math.abs(check[figure]) > move * Math.sqrt(this.unpriced),
          undone: cancel(check, next),
          mends: before !== undefined && cancel(before, check),
          blamesOfficial: blamesOfficial(before, check, next),
        };
      }),
    );
    return steps.sort((a, b) => Math.abs(b.gap) - Math.abs(a.gap));
  }
}
