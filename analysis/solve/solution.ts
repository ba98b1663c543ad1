// A fit in the index's own terms: weights, index shares, steps of the divisor and lists.
import { groupBy, unique } from '../../methodology/collections.js';
import type { Day } from '../../methodology/dates.js';
import { dec, fixed } from '../../methodology/decimal.js';
import type { Numeric } from '../../methodology/inputs.js';
import { total } from '../../methodology/witness/numbers.js';
import { notice, type Notice } from '../../notices/notice.js';
import { signed } from '../units.js';
import type { SolvedFit } from './fit.js';
import type { Stake } from './holdings.js';
import { at, type Vector } from './least-squares.js';

export interface ListedMember {
  series: string;
  weight: Numeric;
  /** For a divisor of a million at the first close. The levels tell only their proportions. */
  indexShares: Numeric;
}

export interface SolvedMember extends ListedMember {
  /** The true weight is within this of `weight`: four standard errors. */
  uncertainty: Numeric;
  /** At the last close. */
  lastWeight: Numeric;
}

export interface Solution {
  index: string;
  /** The first and last closes that fit, and how many do. */
  from: Day;
  to: Day;
  days: number;
  /** The standard deviation of what the basket leaves of the levels, in index points. */
  residual: Numeric;
  /** At the first close, the heaviest first. */
  members: SolvedMember[];
  /** Changes of the divisor that no loaded event explains, as a part of it: -0.001 is a fall of 10 basis points. */
  steps: { date: Day; size: Numeric }[];
  /** Days left out, with the part by which their closes miss the level. */
  badDays: { date: Day; size: Numeric }[];
  /** The basket at the first close, and at each close where it changes with no loaded event. */
  lists: { date: Day; members: ListedMember[] }[];
  warnings: Notice[];
}

/** What was fitted. `stakes` is by series and then by day. */
export interface Sample {
  index: string;
  days: readonly Day[];
  levels: Vector;
  series: readonly string[];
  stakes: readonly Stake[][];
}

const DIVISOR = 1e6;
/** With less than this part of its shares left, a series has gone. */
const GONE = 0.01;

const text = (value: number): Numeric => fixed(dec(value));

const heaviestFirst = (a: ListedMember, b: ListedMember): number => Number(b.weight) - Number(a.weight);
export const inBasisPoints = (part: number): string => (part * 1e4).toFixed(2);

export function solutionOf({ index, days, levels, series, stakes }: Sample, fit: SolvedFit): Solution {
  const dayOf = (t: number): Day => days[t] ?? '';
  const valueOf = (i: number, t: number): number => stakes[i]?.[t]?.value ?? 0;
  const sharesFor = (weight: number, i: number): number => (weight * at(levels, 0) * DIVISOR) / valueOf(i, 0);
  /** Of each series, in shares of the first day. */
  const sharesOn = (t: number): number[] =>
    fit.weights.map((weight, i) => {
      const changes = fit.shifts.filter((shift) => shift.series === i && shift.day <= t);
      const now = weight + total(changes.map(({ amount }) => amount));
      return now > GONE * weight ? sharesFor(now, i) : 0;
    });
  const valuesOn = (t: number): number[] => sharesOn(t).map((shares, i) => shares * valueOf(i, t));
  const wrongOn = (t: number): number =>
    fit.shifts.find(({ kind, day }) => kind === 'day' && day === t)?.amount ?? 0;
  /** As a part of the first one. */
  const divisorOn = (t: number): number => total(valuesOn(t)) / at(levels, t) / DIVISOR + wrongOn(t);

  const listOn = (t: number, shares: Vector): Solution['lists'][number] => {
    const lots = shares.flatMap((count, i) =>
      (stakes[i]?.[t]?.holdings ?? []).map(({ series, indexShares, price }) => {
        const held = count * indexShares.toNumber();
        return { series, held, value: held * price.toNumber() };
      }),
    );
    const whole = total(lots.map(({ value }) => value));
    const members = [
      ...groupBy(
        lots.filter(({ held }) => held > 0),
        (lot) => lot.series,
      ),
    ].map(([code, own]) => ({
      series: code,
      weight: text(total(own.map(({ value }) => value)) / whole),
      indexShares: total(own.map(({ held }) => held)).toFixed(6),
    }));
    return { date: dayOf(t), members: members.sort(heaviestFirst) };
  };

  const found: Pick<Solution, 'steps' | 'badDays' | 'warnings'> = { steps: [], badDays: [], warnings: [] };
  for (const { kind, day, series: i, amount } of fit.shifts) {
    const date = dayOf(day);
    const moved =
      i === undefined
        ? -amount
        : (sharesFor(amount, i) * valueOf(i, day - 1)) / at(levels, day - 1) / DIVISOR;
    const size = moved / divisorOn(kind === 'day' ? day : day - 1);
    if (kind !== 'split') found[kind === 'day' ? 'badDays' : 'steps'].push({ date, size: text(size) });
    const about = { dates: [date], bp: signed(inBasisPoints(size)) };
    if (i === undefined) found.warnings.push(notice(`solve.${kind}`, about));
    else {
      const before = at(sharesOn(day - 1), i);
      const percent = signed(((100 * sharesFor(amount, i)) / before).toFixed(3));
      found.warnings.push(
        notice(before > 0 ? `solve.${kind}` : 'solve.joins', { ...about, series: series[i], percent }),
      );
    }
  }

  const sound = [...days.keys()].filter((t) => wrongOn(t) === 0);
  const [first = 0, last = 0] = [sound[0], sound.at(-1)];
  const [shares, opening, closing] = [sharesOn(first), valuesOn(first), valuesOn(last)];
  const members = series.map((code, i) => ({
    series: code,
    weight: text(at(opening, i) / total(opening)),
    indexShares: at(shares, i).toFixed(6),
    uncertainty: text(at(fit.uncertainties, i)),
    lastWeight: text(at(closing, i) / total(closing)),
  }));
  // A list takes over after its close. The closes of the eve are still those from before a split.
  const changes = fit.shifts.filter((shift) => shift.series !== undefined);
  const closeOf = ({ kind, day }: (typeof changes)[number]): number => (kind === 'count' ? day - 1 : day);
  const later = unique(changes.map(closeOf)).map((t) =>
    listOn(t, sharesOn(Math.max(...changes.filter((one) => closeOf(one) === t).map(({ day }) => day)))),
  );
  return {
    index,
    from: dayOf(first),
    to: dayOf(last),
    days: sound.length,
    residual: text(fit.residual * at(levels, 0)),
    members: members.filter((_, i) => at(opening, i) + at(closing, i) > 0).sort(heaviestFirst),
    lists: [listOn(first, shares), ...later],
    ...found,
  };
}
