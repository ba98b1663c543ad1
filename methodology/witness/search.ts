// Looks for the cheapest account of a stretch's gaps: adds a guess, revises those made, and goes on while that pays.
import { groupBy } from '../collections.js';
import type { Books } from './books.js';
import { recapped } from './caps.js';
import { assess, fit, isScattered, unsized, without, type Fault, type Fit, type Guess } from './fit.js';
import { Guesses, isHolding, movesOneDay, type Hints } from './guesses.js';
import { cheapest } from './numbers.js';

/** Faults of like size hide each other, so a few guesses are made that do not pay yet. */
const PATIENCE = 3;
const MOST_FAULTS = 16;
const EDGE_DAYS = 5;
/** Days by which the start or end of a fault is moved. Weekly levels need up to four. */
const NUDGES = [-4, -3, -2, -1, 1, 2, 3, 4];

const isBetter = (one: Fit, other: Fit): boolean => one.cost < other.cost - 0.1;

/** Two holdings of a line that differ by a day would pass for a step, and a step would undo a review moved by one. */
function isTwin(a: Guess, b: Guess): boolean {
  const apart = Math.abs(a.first - b.first) + Math.abs(a.last - b.last);
  if (a.fixed ?? b.fixed) return (movesOneDay(a) || movesOneDay(b)) && apart === 0;
  return isHolding(a) && isHolding(b) && a.line === b.line && apart < 2;
}

class Search {
  readonly guesses: Guesses;

  constructor(
    private readonly books: Books,
    hints: Hints,
  ) {
    this.guesses = new Guesses(books, hints);
  }

  from(start: Fit): Fit {
    let best = this.revised(start);
    let current = best;
    for (
      let misses = 0;
      misses < (isScattered(best) ? PATIENCE : 1) && current.faults.length < MOST_FAULTS;
    ) {
      const next = this.extended(current, (one) => this.guesses.shortlist(one));
      if (!next) break;
      const worthRevising = isBetter(next, current) || misses === PATIENCE - 1;
      const revised = worthRevising ? this.revised(next) : next;
      if (isBetter(revised, best)) [best, current, misses] = [revised, revised, 0];
      else [current, misses] = [next, misses + 1];
    }
    const pushed = this.extended(best, (one, days) => this.guesses.atEdge(one, days));
    return pushed && isBetter(pushed, best) && pushed.faults.length < MOST_FAULTS ? this.from(pushed) : best;
  }

  /** With one more fault, or with a step and one more: an event that issues shares leaves both. */
  private extended(start: Fit, shortlist: (fit: Fit, days: number) => Fault[]): Fit | undefined {
    const found = this.bestWith(start.faults, shortlist(start, EDGE_DAYS));
    const single = found && this.withCaps(found);
    if (!single || !isScattered(single)) return single;
    const steps = shortlist(start, 0).filter(({ guess }) => movesOneDay(guess) && guess.shape !== 'close');
    const stepped = this.bestWith(start.faults, steps);
    const holdings = stepped ? shortlist(stepped, EDGE_DAYS).filter(({ guess }) => isHolding(guess)) : [];
    const pair = stepped && this.bestWith(stepped.faults, holdings);
    return pair && isBetter(pair, single) ? pair : single;
  }

  private bestWith(faults: readonly Fault[], more: readonly Fault[]): Fit | undefined {
    return cheapest(
      more
        .filter(({ guess }) => !faults.some((fault) => isTwin(fault.guess, guess)))
        .map((fault) => fit(this.books, [...faults, fault])),
      1,
    )[0];
  }

  /** Drops, swaps or moves each fault, for as long as any of that pays. */
  private revised(start: Fit): Fit {
    const current = this.withCaps(start);
    for (const fault of current.faults) {
      const rest = fit(this.books, without(current, fault));
      if (isBetter(rest, current)) return this.revised(rest);
      const swapped = this.bestWith(rest.faults, [
        ...this.nudged(fault.guess),
        ...this.guesses.shortlist(rest),
      ]);
      if (swapped && isBetter(swapped, current)) return this.revised(swapped);
    }
    // A fault that was found piece by piece is one.
    for (const pieces of groupBy(
      current.faults.filter(({ guess }) => isHolding(guess)),
      ({ guess }) => guess.line,
    ).values()) {
      const line = pieces[0]?.guess.line;
      if (!line || pieces.length < 2) continue;
      const days = pieces.flatMap(({ guess }) => [guess.first, guess.last]);
      const whole = this.guesses.holding(line, Math.min(...days), Math.max(...days));
      const joined = this.withCaps(fit(this.books, [...without(current, ...pieces), unsized(whole)]));
      if (isBetter(joined, current)) return this.revised(joined);
    }
    // One review on another day may stand for several holdings.
    const holdings = current.faults.filter(({ guess }) => isHolding(guess) || guess.fixed);
    const reviews =
      holdings.length > 1 ? this.guesses.shortlist(current).filter(({ guess }) => guess.fixed) : [];
    const moved = this.bestWith(without(current, ...holdings), reviews);
    return moved && isBetter(moved, current) ? this.revised(moved) : current;
  }

  private nudged(guess: Guess): Fault[] {
    const { line, first, last } = guess;
    const { lastDay } = this.books;
    if (!line || !isHolding(guess) || (first === 0 && last === lastDay)) return [];
    const ranges = NUDGES.flatMap((days) => [
      [first + days, last],
      [first, last + days],
    ]);
    return [...ranges, [0, last], [first, lastDay]]
      .filter(([from = 0, to = 0]) => from >= 0 && from < to && to <= lastDay)
      .map(([from = 0, to = 0]) => unsized(this.guesses.holding(line, from, to)));
  }

  /** A fault that is there from the first day may have been there when the caps were set. */
  private withCaps(start: Fit): Fit {
    if (!this.books.rows.reweigh) return start;
    const early = start.faults.flatMap(({ guess }, i) => (isHolding(guess) && guess.first === 0 ? i : []));
    if (early.length === 0) return start;
    const all = recapped(this.books, start, new Set(early));
    const isNew = early.some((i) => start.faults[i]?.guess.reweighed === undefined);
    return all.cost < start.cost + (isNew ? 0.05 : 0) ? all : start;
  }
}

/** The members are tried first, since the other baskets and the outsiders take time to work out. */
export function search(books: Books, hints: Hints): Fit {
  const searching = new Search(books, hints);
  const empty = assess(books, []);
  let best = searching.from(empty);
  const isDoubtful = (): boolean =>
    isScattered(best) ||
    best.faults.length > 2 ||
    best.faults.filter(({ guess }) => isHolding(guess)).length > 1 ||
    best.faults.some(({ guess }) =>
      Object.values(hints.capped)
        .flat()
        .includes(guess.line?.series ?? ''),
    ) ||
    best.faults.some(({ guess }) => !guess.line && (guess.first === 0 || guess.last === books.lastDay)) ||
    best.scatter.cost > books.spans.length * 1.3;
  for (const widen of ['addReviews', 'addOutsiders'] as const) {
    if (!isDoubtful()) break;
    searching.guesses[widen]();
    const afresh = searching.from(empty);
    const further =
      best.faults.length > 0 && (isScattered(afresh) || afresh.faults.length > 1)
        ? searching.from(best)
        : best;
    best = isBetter(afresh, further) ? afresh : further;
  }
  return best;
}
