// The weights whose holdings add up to the official levels, with as few shifts as will do.
import { at, less, nonNegative, Span, squared, type Vector } from './least-squares.js';
import {
  columnOf,
  isLikely,
  LARGEST_STEP,
  possibleShifts,
  searchShifts,
  stepOf,
  type Attempt,
  type Paths,
  type Shift,
} from './shifts.js';

/** Days beyond one for each member and shift. As many days as unknowns can be fitted by any basket. */
export const SPARE_DAYS = 5;
/** Standard errors: a weight under so many is no member's, and an uncertainty is so many. */
const ERRORS = 4;
/** A miss of this part of the level, each day, can still come from closes that were scaled and rounded. */
const LOOSEST = 5e-6;
/** How often shifts that did not happen may be expected to fit as well. */
const CHANCE = 0.01;
const MOST_SHIFTS = 6;

export interface Fit {
  /** By series, on the first day; 0 for one that is no member. */
  weights: number[];
  /** In the order of their days, each with the amount of its column. */
  shifts: (Shift & { amount: number })[];
  /** The standard deviation of what is left of the levels. */
  residual: number;
  spare: number;
}

export interface SolvedFit extends Fit {
  /** By series. */
  uncertainties: number[];
  /** Whether there were days enough for every series, and not just for the members. */
  determined: boolean;
}

const worthOf = ({ holdings }: Paths, series: readonly number[]): Vector[] =>
  series.map((i) => holdings[i]?.worth ?? []);
const columnsOf = (paths: Paths, shifts: readonly Shift[], series: readonly number[]): Vector[] => [
  ...shifts.map((shift) => columnOf(paths, shift)),
  ...worthOf(paths, series),
];
const everySeries = ({ holdings }: Paths): number[] => [...holdings.keys()];
const membersOf = (weights: Vector): number[] => [...weights.keys()].filter((i) => at(weights, i) > 0);
const loosest = (rounding: number): number => Math.max(LOOSEST, 3 * rounding);

/** Whether rounding alone would leave that much. */
export const isTight = ({ residual, spare }: Pick<Fit, 'residual' | 'spare'>, rounding: number): boolean =>
  residual <= rounding * (1 + ERRORS / Math.sqrt(2 * spare));

/** The nearest basket with these shifts, however far. */
export function nearest(paths: Paths, shifts: readonly Shift[] = []): { weights: number[]; squares: number } {
  const columns = columnsOf(paths, shifts, everySeries(paths));
  const amounts = nonNegative(columns, paths.levels, shifts.length);
  return { weights: amounts.slice(shifts.length), squares: squared(less(paths.levels, columns, amounts)) };
}

/** The nearest basket, less the series whose weights could be rounding. Nothing, if it is not near. */
function fitWith(paths: Paths, shifts: readonly Shift[], rounding: number): Fit | undefined {
  let members = membersOf(nearest(paths, shifts).weights);
  while (members.length > 0) {
    const span = new Span(columnsOf(paths, shifts, members));
    const spare = paths.levels.length - members.length - shifts.length;
    const residual = Math.sqrt(squared(span.rest(paths.levels)) / Math.max(1, spare));
    if (residual > loosest(rounding)) break;
    const amounts = span.amounts(paths.levels);
    const errors = span.spreads().map((spread) => spread * Math.max(rounding, residual));
    const strengths = amounts.map((amount, j) => amount / at(errors, j)).slice(shifts.length);
    const weakest = Math.min(...strengths);
    if (weakest < ERRORS) members = members.toSpliced(strengths.indexOf(weakest), 1);
    else if (spare < SPARE_DAYS) break;
    else {
      const weightOf = (i: number): number =>
        members.includes(i) ? at(amounts, shifts.length + members.indexOf(i)) : 0;
      const sized = shifts.map((shift, j) => ({ ...shift, amount: at(amounts, j) }));
      return { weights: everySeries(paths).map(weightOf), shifts: sized, residual, spare };
    }
  }
  return undefined;
}

/** Whether each shift, and all together, fit better than the luckiest of those that might have been tried. */
function isBeyondChance(paths: Paths, { weights, shifts, residual, spare }: Fit, rounding: number): boolean {
  const members = membersOf(weights);
  const choicesOf = ({ series }: Shift): number =>
    2 * paths.levels.length * (series === undefined ? 1 : members.length);
  const left = Math.max(rounding, residual) ** 2 * spare;
  return [...shifts.map((shift) => [shift]), ...(shifts.length > 1 ? [shifts] : [])].every((tested) => {
    const others = shifts.filter((shift) => !tested.includes(shift));
    const without = squared(new Span(columnsOf(paths, others, members)).rest(paths.levels));
    const tries = tested.reduce((count, shift, i) => (count * choicesOf(shift)) / (i + 1), 1);
    return tries * (left / without) ** (spare / 2) < CHANCE;
  });
}

/** The divisor stays near its start, and the index is never short of a series. */
const isPossible = (paths: Paths, { weights, shifts }: Fit): boolean =>
  shifts.every(({ series }, j) => {
    const soFar = shifts.slice(0, j + 1);
    const stepped = soFar.reduce((total, one) => total + one.amount * stepOf(paths, one), 0);
    const added = soFar.reduce((total, one) => total + (one.series === series ? one.amount : 0), 0);
    return Math.abs(stepped) < LARGEST_STEP && (series === undefined || added > -1.01 * at(weights, series));
  });

/** The series among which to look for shifts: all, if the days allow, and then the heaviest of a fit without any. */
function* poolsOf(paths: Paths): Generator<number[], void> {
  const days = paths.levels.length;
  if (paths.holdings.length <= days - 3) yield everySeries(paths);
  const { weights } = nearest(paths);
  const heaviest = membersOf(weights).sort((a, b) => at(weights, b) - at(weights, a));
  const sizes = new Set([1, 2, 3].map((times) => Math.min(heaviest.length, days - times * SPARE_DAYS)));
  for (const size of sizes) if (size > 0 && size < paths.holdings.length) yield heaviest.slice(0, size);
}

/** The attempts with no shift, then with more and more. Of as many, the likely ones come first. */
function* attemptsOf(paths: Paths): Generator<{ attempts: Attempt[]; spare: number }, void> {
  const days = paths.levels.length;
  yield { attempts: [{ shifts: [], squares: 0 }], spare: days };
  for (const pool of poolsOf(paths)) {
    const span = new Span(worthOf(paths, pool));
    const possible = possibleShifts(days, pool);
    const likely = possible.filter((shift) => isLikely(paths, shift));
    const searches = [likely, possible].map((shifts) => searchShifts(paths, span, shifts));
    for (let count = 1; count <= Math.min(MOST_SHIFTS, days - pool.length - 2); count++)
      for (const search of searches)
        yield { attempts: search.next().value ?? [], spare: days - pool.length - count };
  }
}

/** `rivals` are other fits that the levels allow as well. */
function withUncertainties(paths: Paths, fit: Fit, rivals: readonly Fit[], rounding: number): SolvedFit {
  const { weights, shifts } = fit;
  const all = everySeries(paths);
  const determined = paths.levels.length >= all.length + shifts.length + 3;
  const fitted = determined ? all : membersOf(weights);
  const span = new Span(columnsOf(paths, shifts, fitted));
  const spreads = span.spreads();
  // What each series that was left out would add to the spreads, were it let in.
  const added = worthOf(
    paths,
    all.filter((i) => !fitted.includes(i)),
  ).map((worth) => {
    const own = Math.sqrt(squared(span.rest(worth)));
    return span.amounts(worth).map((amount) => Math.abs(amount) / own);
  });
  const uncertainties = all.map((i) => {
    if (at(weights, i) === 0) return 0;
    const j = shifts.length + fitted.indexOf(i);
    const spread = Math.hypot(at(spreads, j), Math.max(0, ...added.map((one) => at(one, j))));
    const disagreement = Math.max(
      0,
      ...rivals.map((rival) => Math.abs(at(rival.weights, i) - at(weights, i))),
    );
    return ERRORS * spread * Math.max(rounding, fit.residual) + disagreement;
  });
  return { ...fit, uncertainties, determined };
}

/** `rounding` is the standard deviation of a level's rounding, as a part of the first level. */
export function fitBasket(paths: Paths, rounding: number): SolvedFit | undefined {
  let best: { fit: Fit; rivals: Attempt[] } | undefined;
  for (const { attempts, spare } of attemptsOf(paths)) {
    const [first, ...others] = attempts;
    if (!first || Math.sqrt(first.squares / spare) > loosest(rounding)) continue;
    const fit = fitWith(paths, first.shifts, rounding);
    if (!fit || fit.residual >= (best?.fit.residual ?? Infinity)) continue;
    if (!isPossible(paths, fit) || !isBeyondChance(paths, fit, rounding)) continue;
    const asGood = first.squares + (ERRORS * Math.max(rounding, fit.residual)) ** 2;
    best = { fit, rivals: others.filter(({ squares }) => squares <= asGood).slice(0, 4) };
    if (isTight(fit, rounding)) break;
  }
  if (!best) return undefined;
  const rivals = best.rivals.flatMap(({ shifts }) => fitWith(paths, shifts, rounding) ?? []);
  return withUncertainties(paths, best.fit, rivals, rounding);
}
