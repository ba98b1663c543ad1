// What differs between two baskets, and between two series of levels.
import { groupBy, unique } from '../../methodology/collections.js';
import { compareText, type Day } from '../../methodology/dates.js';
import { dec, fixed, fixedOrNull, ratio, sum } from '../../methodology/decimal.js';
import { type Numeric, type Variant, VARIANTS } from '../../methodology/inputs.js';
import type { Level, Member, Snapshot } from '../../methodology/results.js';

export interface MemberDifference {
  series: string;
  change: 'added' | 'removed' | 'reweighted';
  before: Numeric | null;
  after: Numeric | null;
  difference: Numeric;
  /** For an added or removed series: why the side that lacks it does. */
  reason: string | null;
}

export interface Renaming {
  from: string;
  to: string;
}

export interface BasketDifference {
  added: string[];
  removed: string[];
  /** Half the sum of the absolute differences of weight. */
  weightMoved: Numeric;
  /** Changes of membership first, then by size. Members with equal weights are left out. */
  members: MemberDifference[];
}

/** A snapshot's members under the codes that those conversions give them. */
export function underLaterCodes(snapshot: Snapshot, renamed: readonly Renaming[]): Snapshot {
  const codeOf = (series: string): string =>
    renamed.reduce((code, { from, to }) => (code === from ? to : code), series);
  const members = [...groupBy(snapshot.members, ({ series }) => codeOf(series))].map(([series, same]) => ({
    ...(same[0] as Member),
    series,
    weight: fixed(sum(same.map(({ weight }) => dec(weight)))),
  }));
  return { ...snapshot, members };
}

export function compareBaskets(
  first: Snapshot,
  second: Snapshot,
  reasonFor: (series: string, change: 'added' | 'removed') => string,
): BasketDifference {
  const weightsOf = ({ members }: Snapshot) => new Map(members.map(({ series, weight }) => [series, weight]));
  const [was, now] = [weightsOf(first), weightsOf(second)];
  const members = unique([...was.keys(), ...now.keys()])
    .map((series): MemberDifference => {
      const [before = null, after = null] = [was.get(series), now.get(series)];
      const change = before === null ? 'added' : after === null ? 'removed' : 'reweighted';
      const reason = change === 'reweighted' ? null : reasonFor(series, change);
      return { series, change, before, after, difference: fixed(dec(after ?? 0).minus(before ?? 0)), reason };
    })
    .filter(({ before, after }) => before !== after)
    .sort(
      (a, b) =>
        compareText(a.change, b.change) ||
        dec(b.difference).abs().cmp(dec(a.difference).abs()) ||
        compareText(a.series, b.series),
    );
  const those = (change: string): string[] =>
    members.flatMap((one) => (one.change === change ? one.series : [])).sort();
  return {
    added: those('added'),
    removed: those('removed'),
    weightMoved: fixed(sum(members.map(({ difference }) => dec(difference).abs())).div(2)),
    members,
  };
}

export interface LevelGap {
  date: Day;
  variant: Variant;
  before: Numeric;
  after: Numeric;
  /** After over before, less one. Two indices are first put on one base. */
  gap: Numeric | null;
}

export interface LevelDifference {
  /** The days that both sides have. */
  from: Day;
  to: Day;
  days: number;
  differingDays: number;
  /** Days in that span that only one side has. */
  unmatchedDays: Day[];
  /** Each side's price return over the span. */
  returns: { before: Numeric | null; after: Numeric | null };
  differences: LevelGap[];
}

/** What twelve decimals leave between two equal returns from different bases. */
const ROUNDING = 1e-11;

export const growthOf = (from: Numeric, to: Numeric): Numeric | null =>
  fixedOrNull(ratio(dec(to), dec(from))?.minus(1));

/** Null if they have no day in common. With `rebased`, each side is measured from its own level on the first such day. */
export function compareLevels(
  first: readonly Level[],
  second: readonly Level[],
  rebased = false,
): LevelDifference | null {
  const byDate = new Map(second.map((level) => [level.date, level]));
  const pairs = first.flatMap((before) => {
    const after = byDate.get(before.date);
    return after ? [{ date: before.date, before, after }] : [];
  });
  const [start, end] = [pairs[0], pairs.at(-1)];
  if (!start || !end) return null;
  const differences = pairs.flatMap((pair) =>
    VARIANTS.flatMap((variant): LevelGap[] => {
      const [before, after] = [pair.before[variant], pair.after[variant]];
      if (!before || !after) return [];
      const [was = 1, now = 1] = rebased ? [start.before[variant], start.after[variant]] : [];
      const gap = fixedOrNull(ratio(dec(after).times(was), dec(before).times(now))?.minus(1));
      const same = dec(was).eq(now) ? before === after : gap !== null && dec(gap).abs().lt(ROUNDING);
      return same ? [] : [{ date: pair.date, variant, before, after, gap }];
    }),
  );
  const shared = new Set(pairs.map(({ date }) => date));
  return {
    from: start.date,
    to: end.date,
    days: pairs.length,
    differingDays: new Set(differences.map(({ date }) => date)).size,
    unmatchedDays: [...first, ...second]
      .map(({ date }) => date)
      .filter((date) => date > start.date && date < end.date && !shared.has(date))
      .sort(),
    returns: {
      before: growthOf(start.before.pr, end.before.pr),
      after: growthOf(start.after.pr, end.after.pr),
    },
    differences,
  };
}
