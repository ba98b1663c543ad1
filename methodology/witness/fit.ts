// Sizes a set of guesses together, by least squares, and says what they cost.
// A cost is minus twice the logarithm of a likelihood: a guess is worth making if it takes more off than it adds.
import type { Variant } from '../inputs.js';
import type { Books, Values } from './books.js';
import { at, solveNormal, total } from './numbers.js';
import type { Line } from './terms.js';

export type Shape =
  | 'held'
  | 'outsider'
  | 'late'
  | 'early'
  | 'close'
  | 'level'
  | 'special'
  | 'dividend'
  | 'retyped'
  | 'split'
  | 'counted-split'
  | 'rights';

/** A fault of unknown size. One that moves a single day has no line until it is named. */
export interface Guess {
  shape: Shape;
  line?: Line;
  variant?: Variant;
  first: number;
  last: number;
  /** What it adds for each unit of each of its sizes. */
  parts: Values[];
  /** Its first size is 1. */
  fixed?: true;
  /** The multiple of its size with which the review's caps were set again. */
  reweighed?: number;
  cost(sizes: readonly number[], errors: readonly number[]): number;
}

export interface Fault {
  guess: Guess;
  sizes: number[];
  errors: number[];
}

/** The spans before `split` and the rest may each scatter more than rounding does, by these multiples of its variance. */
export interface Scatter {
  split: number;
  head: number;
  tail: number;
  cost: number;
}

export interface Fit {
  faults: Fault[];
  values: Values;
  left: number[];
  /** One over each span's variance. */
  weights: number[];
  scatter: Scatter;
  cost: number;
}

const COST_OF_SCATTER = 30;
const COST_OF_SPLIT = 10;
/** Scatter from causes that we lack is not bell-shaped, so lowering it counts for less than it would. */
const TRUST = 0.7;

/** Of two levels that are each rounded evenly within half of `rounding`. */
const varianceOf = (rounding: number): number => rounding ** 2 / 6;

function scatterOf({ spans }: Books, left: readonly number[]): Scatter {
  // Running totals. Variants of one day share their scatter, so days are counted too.
  const [squares, days] = [[0], [0]];
  spans.forEach(({ rounding, last }, i) => {
    squares.push(at(squares, i) + at(left, i) ** 2 / varianceOf(rounding));
    days.push(at(days, i) + Number(last !== spans[i - 1]?.last));
  });
  const scaleOf = (from: number, to: number): number =>
    (at(squares, to) - at(squares, from)) / (to - from || 1);
  const costOf = (from: number, to: number): number => {
    const [count, scale] = [to - from, scaleOf(from, to)];
    if (count * scale <= count + COST_OF_SCATTER) return count * scale;
    return Math.min(
      count * scale,
      count + COST_OF_SCATTER + TRUST * (at(days, to) - at(days, from)) * Math.log(scale),
    );
  };
  const multiple = (from: number, to: number): number =>
    costOf(from, to) < (to - from) * scaleOf(from, to) ? scaleOf(from, to) : 1;
  let [split, cost] = [0, costOf(0, spans.length)];
  for (let i = 1; i < spans.length && cost > spans.length; i++) {
    if (spans[i]?.last === spans[i - 1]?.last) continue;
    const both = costOf(0, i) + costOf(i, spans.length) + COST_OF_SPLIT;
    if (both < cost) [split, cost] = [i, both];
  }
  return { split, cost, head: multiple(0, split), tail: multiple(split, spans.length) };
}

export const isScattered = ({ scatter }: Fit): boolean => scatter.head > 1 || scatter.tail > 1;

/** The faults as they are sized. */
export function assess(books: Books, faults: Fault[]): Fit {
  const values = books.with(
    faults.flatMap(({ guess }) => guess.parts),
    faults.flatMap(({ sizes }) => sizes),
  );
  const left = books.gaps(values);
  const scatter = scatterOf(books, left);
  const weights = books.spans.map(
    ({ rounding }, i) => 1 / varianceOf(rounding) / (i < scatter.split ? scatter.head : scatter.tail),
  );
  return { faults, values, left, weights, scatter, cost: scatter.cost + costOfFaults(faults) };
}

const costOfFaults = (faults: readonly Fault[]): number =>
  total(faults.map(({ guess, sizes, errors }) => guess.cost(sizes, errors)));

export const unsized = (guess: Guess): Fault => ({
  guess,
  sizes: guess.parts.map((_, i) => (guess.fixed && i === 0 ? 1 : 0)),
  errors: guess.parts.map(() => 0),
});

export function weighted(a: readonly number[], b: readonly number[], weights: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] ?? 0) * (b[i] ?? 0) * (weights[i] ?? 0);
  return sum;
}

/** One step of Gauss and Newton, shortened until the values make sense. */
function improve(books: Books, { faults, values, left, weights }: Fit): Fit | undefined {
  const slopes = faults.flatMap(({ guess }) =>
    guess.parts.map((part, i) => (guess.fixed && i === 0 ? [] : books.slopes(part, values))),
  );
  const { steps, variances } = solveNormal(
    slopes.map((a) => new Float64Array(slopes.map((b) => weighted(a, b, weights)))),
    new Float64Array(slopes.map((a) => -weighted(a, left, weights))),
  );
  for (let share = 1; share > 1e-4; share /= 2) {
    let k = 0;
    const next = assess(
      books,
      faults.map(({ guess, sizes }) => ({
        guess,
        errors: sizes.map((_, i) => Math.sqrt(at(variances, k + i))),
        sizes: sizes.map((size) => size + share * at(steps, k++)),
      })),
    );
    if (Number.isFinite(next.scatter.cost)) return next;
  }
  return undefined;
}

export function fit(books: Books, faults: Fault[]): Fit {
  let current = assess(books, faults);
  // Without one fault, the others' sizes may make no sense.
  if (Number.isNaN(current.scatter.cost))
    current = assess(
      books,
      faults.map(({ guess }) => unsized(guess)),
    );
  for (let round = 0; round < 12 && faults.length > 0; round++) {
    const next = improve(books, current);
    if (!next) break;
    const settled = Math.abs(next.scatter.cost - current.scatter.cost) < 0.05;
    current = next;
    if (settled) break;
  }
  return current;
}

export const without = ({ faults }: Fit, ...some: Fault[]): Fault[] =>
  faults.filter((one) => !some.includes(one));
