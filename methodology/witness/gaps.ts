// Our returns against the official ones, and how much of a gap is only the official level's rounding.
import { groupBy } from '../collections.js';
import { VARIANTS, type InputRows } from '../inputs.js';
import type { Level } from '../results.js';
import { total } from './numbers.js';
import type { DayCheck, Witness } from './terms.js';

/** Vendors pass levels through single precision, which keeps about seven digits. */
const PRECISION = 2e-7;
/** And none gives fewer than four, so a level of 100 is 100.0. */
const COARSEST = 5e-4;
/** So many levels in a row do not all end in zero by chance. */
const NEIGHBOURS = 6;

function decimalsOf(level: number): number {
  let decimals = 0;
  while (decimals < 8 && Math.abs(level - Number(level.toFixed(decimals))) > level * 1e-12) decimals++;
  return decimals;
}

/** Each level's rounding, as a share of it. Sources may change, so the coarser of its two sides counts. */
function roundings(levels: readonly number[]): number[] {
  const decimals = levels.map(decimalsOf);
  return levels.map((level, i) => {
    const sides = [decimals.slice(Math.max(0, i + 1 - NEIGHBOURS), i + 1), decimals.slice(i, i + NEIGHBOURS)];
    const whole = sides.filter(({ length }) => length === NEIGHBOURS);
    const shown = Math.min(...(whole.length > 0 ? whole : [sides.flat()]).map((side) => Math.max(...side)));
    return Math.min(Math.max(0.5 / 10 ** shown / level, PRECISION), COARSEST);
  });
}

/** Pairs our levels with one index's official ones in the same currency. A variant needs two days to testify. */
export function witnessesOf(
  ours: readonly Level[],
  rows: readonly InputRows['official_levels'][],
): Witness[] {
  return VARIANTS.flatMap((variant) => {
    const official = new Map(
      rows.filter((row) => row.variant === variant).map(({ date, level }) => [date, level]),
    );
    const levels = ours
      .map((level) => ({
        date: level.date,
        ours: Number(level[variant]),
        official: Number(official.get(level.date)),
      }))
      .filter((level) => level.ours > 0 && level.official > 0);
    return levels.length > 1 ? { variant, levels } : [];
  });
}

/** A check for each official level but the first. It needs no baskets, so it costs next to nothing. */
export function checkLevels({ variant, levels }: Witness): DayCheck[] {
  const rounding = roundings(levels.map(({ official }) => official));
  return levels.flatMap(({ date, ours, official }, i) => {
    const eve = levels[i - 1];
    if (!eve) return [];
    const gap = Math.log(ours / eve.ours) - Math.log(official / eve.official);
    return {
      variant,
      since: eve.date,
      date,
      gap,
      left: gap,
      rounding: (rounding[i] ?? 0) + (rounding[i - 1] ?? 0),
    };
  });
}

/** Whether the official level confirms our return. */
export const agrees = ({ gap, rounding }: Pick<DayCheck, 'gap' | 'rounding'>): boolean =>
  Math.abs(gap) <= rounding * 1.001;

/** Rounding does not add up from day to day, so neither may the gaps. */
export const allAgree = (checks: readonly DayCheck[]): boolean =>
  [...groupBy(checks, ({ variant }) => variant).values()].every((own) => {
    let gap = 0;
    return own.every((check) => {
      gap += check.gap;
      return agrees(check) && agrees({ gap, rounding: Math.max(check.rounding, own[0]?.rounding ?? 0) });
    });
  });

/** The sum of what is left of each gap, beyond rounding. */
export const leftIn = (checks: readonly DayCheck[]): number =>
  total(checks.map(({ left, rounding }) => Math.max(0, Math.abs(left) - rounding)));
