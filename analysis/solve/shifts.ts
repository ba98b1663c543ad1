// What can come between a fixed basket and its official level, and the search for the few that did.
import { at, dot, leastSquares, less, Span, squared, type Vector } from './least-squares.js';

/**
 * The levels, and for each series the worth of a holding that pays what it hands out into the index. All start at 1,
 * so the levels are the sum of the holdings times their weights on the first day.
 */
export interface Paths {
  levels: Vector;
  holdings: readonly { worth: Vector; /** The part that is still in shares. */ held: Vector }[];
}

/**
 * - `day`: a close or the level is wrong on that day alone.
 * - `divisor`: the divisor steps, and the basket stays.
 * - `split`: a series' index shares change, and the divisor stays.
 * - `count`: they change, and the divisor makes up for it.
 */
export type Shift =
  | { kind: 'day' | 'divisor'; day: number; series?: undefined }
  | { kind: 'split' | 'count'; day: number; series: number };

/** A divisor that fell to nothing would fit any levels, so its steps are held to this part of it. */
export const LARGEST_STEP = 0.35;

/** What one unit of a shift adds to the divisor, for good. */
export function stepOf({ levels, holdings }: Paths, { kind, day, series }: Shift): number {
  if (series === undefined) return kind === 'divisor' ? -1 : 0;
  const { worth = [], held = [] } = holdings[series] ?? {};
  // The new shares have no part in what was paid out before them.
  return (at(worth, day - 1) - (kind === 'split' ? at(held, day - 1) : 0)) / at(levels, day - 1);
}

/** What one unit of a shift adds to each level. */
export function columnOf(paths: Paths, shift: Shift): Vector {
  const { kind, day, series } = shift;
  if (kind === 'day') return paths.levels.map((level, t) => (t === day ? level : 0));
  const worth = (series !== undefined && paths.holdings[series]?.worth) || [];
  const step = stepOf(paths, shift);
  return paths.levels.map((level, t) => (t < day ? 0 : at(worth, t) - level * step));
}

/** The shifts of the whole index, and those of these series. One next to either end cannot be told from a bad day. */
export function possibleShifts(days: number, among: readonly number[]): Shift[] {
  return [...Array(days).keys()].flatMap((day): Shift[] => {
    if (day < 2 || day === days - 1) return [{ kind: 'day', day }];
    const ofSeries = among.flatMap((series) =>
      (['split', 'count'] as const).map((kind) => ({ kind, day, series })),
    );
    return [{ kind: 'day', day }, { kind: 'divisor', day }, ...ofSeries];
  });
}

/** A move of a close, up or down by this factor, that suggests a split by itself. */
const JUMP = 1.15;

/** The few that are worth trying in every pair: those of the whole index, and splits where a close jumps. */
export function isLikely({ holdings }: Paths, { kind, day, series }: Shift): boolean {
  if (series === undefined) return true;
  const worth = holdings[series]?.worth ?? [];
  const move = at(worth, day) / at(worth, day - 1);
  return kind === 'split' && Math.max(move, 1 / move) > JUMP;
}

/** Some shifts, and the sum of the squares that they and a basket leave of the levels. */
export interface Attempt {
  shifts: Shift[];
  squares: number;
}

interface Branch {
  chosen: number[];
  /** At right angles to each other, of length 1. */
  directions: Vector[];
  rest: Vector;
  /** For each column, the square of what is left of it beside the directions. */
  sizes: Float64Array;
}

/** Multiplications for each direction of one more shift. It sets how many branches are kept. */
const EFFORT = 3e6;
const [FEWEST_BRANCHES, MOST_BRANCHES] = [3, 200];
const TWIGS = 12;
/** A column with less than this left of its square adds nothing to the others. */
const NOTHING = 1e-16;

/**
 * The best attempts with one shift, then with two, and so on. It follows many branches at once, since with few
 * days to spare the best single shift is often none of the true ones.
 */
export function* searchShifts(
  paths: Paths,
  span: Span,
  possible: readonly Shift[],
): Generator<Attempt[], void> {
  const columns = possible.map((shift) => span.rest(columnOf(paths, shift)));
  const steps = possible.map((shift) => Math.abs(stepOf(paths, shift)));
  const whole = Float64Array.from(columns, squared);
  const width = Math.min(
    MOST_BRANCHES,
    Math.max(FEWEST_BRANCHES, EFFORT / columns.length / paths.levels.length),
  );

  const twigsOf = (branch: Branch, count: number): { branch: Branch; next: number; squares: number }[] => {
    const before = squared(branch.rest);
    const left = branch.sizes.map((size, i) => {
      const amount = dot(columns[i] ?? [], branch.rest) / size;
      const isNew = size > NOTHING + 1e-9 * (whole[i] ?? 0);
      return isNew && Math.abs(amount) * at(steps, i) < LARGEST_STEP ? before - amount ** 2 * size : Infinity;
    });
    const worst = left.toSorted()[Math.ceil(count) - 1] ?? Infinity;

    return [...left.keys()]
      .filter((next) => (left[next] ?? 0) <= Math.min(worst, before))
      .map((next) => ({ branch, next, squares: left[next] ?? 0 }));
  };
  const grow = ({ chosen, directions, rest, sizes }: Branch, next: number): Branch => {
    const column = columns[next] ?? [];
    const own = less(
      column,
      directions,
      directions.map((one) => dot(column, one)),
    );
    const length = Math.sqrt(squared(own));
    const direction = own.map((value) => value / length);
    return {
      chosen: [...chosen, next],
      directions: [...directions, direction],
      rest: less(rest, [direction], [dot(rest, direction)]),
      sizes: sizes.map((size, i) => size - dot(columns[i] ?? [], direction) ** 2),
    };
  };
  const shiftsOf = ({ chosen }: Branch): Shift[] =>
    chosen.toSorted((a, b) => a - b).flatMap((i) => possible[i] ?? []);

  const trunk: Branch = { chosen: [], directions: [], rest: span.rest(paths.levels), sizes: whole };
  /** One more shift changes the amounts of the others too. */
  const staysNear = (chosen: readonly number[]): boolean =>
    leastSquares(
      chosen.map((i) => columns[i] ?? []),
      trunk.rest,
    ).every((amount, j) => Math.abs(amount) * at(steps, at(chosen, j)) < LARGEST_STEP);
  /** A shift that was chosen early may be a day or a series off, so each is chosen again beside the others. */
  const improved = (branch: Branch): Branch => {
    for (const one of branch.chosen) {
      const others = branch.chosen.filter((other) => other !== one).reduce(grow, trunk);
      const twig = twigsOf(others, TWIGS)
        .sort((a, b) => a.squares - b.squares)
        .find(({ next }) => staysNear([...others.chosen, next]));
      const swapped = twig && twig.next !== one ? grow(others, twig.next) : branch;
      if (squared(swapped.rest) < 0.99 * squared(branch.rest)) return improved(swapped);
    }
    return branch;
  };

  let branches = [trunk];
  for (;;) {
    const twigs = branches.flatMap((branch) => twigsOf(branch, branch === trunk ? width : TWIGS));
    const grown = new Map<string, Branch>();
    for (const { branch, next } of twigs.sort((a, b) => a.squares - b.squares)) {
      const chosen = [...branch.chosen, next].sort();
      const key = chosen.join();
      if (grown.size < width && !grown.has(key) && staysNear(chosen)) grown.set(key, grow(branch, next));
    }
    branches = [...grown.values()]
      .map((branch, i) => (i < FEWEST_BRANCHES ? improved(branch) : branch))
      .sort((a, b) => squared(a.rest) - squared(b.rest));
    yield branches.map((branch) => ({ shifts: shiftsOf(branch), squares: squared(branch.rest) }));
  }
}
