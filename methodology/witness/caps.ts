// A size that was wrong at a review also misplaced the members that its caps held. They are part of the one fault.
import { enterLine, type Books } from './books.js';
import { fit, type Fault, type Fit } from './fit.js';
import { at, isNear, range } from './numbers.js';
import type { Reweigh } from './terms.js';

const ROUNDS = 4;

/** The multiple of a series' size at which the caps give it that multiple of its index shares. */
function sizeGiving(multipleAt: (factor: number) => number, wanted: number, error: number): number {
  if (isNear(multipleAt(wanted), wanted, error / 100)) return wanted;
  let [low, high] = [wanted / 20, wanted * 20];
  while (high / low > 1 + Math.max(1e-7, Math.min(1e-3, error / 10))) {
    const factor = Math.sqrt(low * high);
    // At its cap a series takes no more, so the least size that reaches the cap is given.
    if (multipleAt(factor) < wanted - error) low = factor;
    else high = factor;
  }
  return high;
}

/** Each fault in turn is given what it adds to the others' effect, so that together they are exact. */
function spill(
  books: Books,
  reweigh: Reweigh,
  faults: readonly Fault[],
  chosen: ReadonlySet<number>,
): Fault[] {
  const factors = new Map<string, number>();
  let before = new Map<string, number>();
  return faults.map((fault, i) => {
    const { guess, sizes, errors } = fault;
    const { line, shape, last } = guess;
    const [size, error] = [at(sizes, 0), at(errors, 0)];
    if (!line || !chosen.has(i) || size === 0 || !Number.isFinite(error)) return fault;
    const { series } = line;
    const wanted = size + (shape === 'held' ? (before.get(series) ?? 1) : 0);
    const isGone = wanted <= 0 || (shape === 'held' && isNear(size, -1, error));
    const multipleAt = (factor: number): number =>
      reweigh(new Map([...factors, [series, factor]])).get(series) ?? 0;
    factors.set(series, isGone ? 0 : sizeGiving(multipleAt, wanted, error));
    const after = reweigh(factors);
    const part = books.values(0, books.lastDay, (enter) => {
      for (const day of range(0, last)) enterLine(enter, line, day);
      for (const other of books.rows.members) {
        const change = (after.get(other.series) ?? 1) - (before.get(other.series) ?? 1);
        if (other === line || Math.abs(change) < 1e-10) continue;
        for (const day of range(0, books.lastDay))
          enterLine(enter, other, day, change / (isGone ? -1 : size));
      }
    });
    before = after;
    return { ...fault, guess: { ...guess, parts: [part], reweighed: factors.get(series) } };
  });
}

/** The fit with the review's caps set again for the faults at these places. */
export function recapped(books: Books, start: Fit, chosen: ReadonlySet<number>): Fit {
  const { reweigh } = books.rows;
  let current = start;
  for (let round = 0; reweigh && round < ROUNDS; round++) {
    const next = fit(books, spill(books, reweigh, current.faults, chosen));
    const settled = next.faults.every(({ sizes, errors }, i) =>
      isNear(at(sizes, 0), at(current.faults[i]?.sizes ?? [], 0), at(errors, 0) / 8),
    );
    current = next;
    if (settled) break;
  }
  return current;
}
