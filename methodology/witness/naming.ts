// A step on one day fits any member. What names one is its own price, its loaded events, and a round figure.
import { cached } from '../collections.js';
import { enterLine, type Books, type Values } from './books.js';
import { fit, unsized, weighted, without, type Fault, type Fit, type Guess, type Shape } from './fit.js';
import { changesOf, COST, oneDay, splitOn, stillRuns, type Hints } from './guesses.js';
import { at, cheapest, isNear, middle, range, REACH, total } from './numbers.js';
import type { Line } from './terms.js';

/** One account of a step, and its share of the likelihood of them all. */
export interface Rival {
  fit: Fit;
  fault: Fault;
  chance: number;
}

/** What each kind of evidence takes off the cost of naming a line. */
const FOR = { wholeEvent: 22, partOfEvent: 16, sameAmount: 14, sameDay: 7, noClose: 16, sameClose: 10 };
/** And what the rarer events add. */
const AGAINST = { special: 2, split: 3, rights: 8, nobody: 2 };
/** The chance that a true figure is a multiple of each unit. The rest have more decimals. */
const ROUND = { amount: [0.1, 0.25, 0.35], close: [0.03, 0.12, 0.75], ratio: [0.3, 0.2, 0.25] };

function costOfFigure(value: number, error: number, chances: readonly number[]): number {
  const reach = Math.max(REACH * error, 1e-5);
  const odds = chances.map((chance, decimals) => {
    const unit = 10 ** -decimals;
    if (2 * reach >= unit) return chance;
    return Math.abs(value - Number(value.toFixed(decimals))) <= reach ? (chance * unit) / (2 * reach) : 0;
  });
  return -2 * Math.log(Math.min(300, total(odds) + 1 - total(chances)));
}

const returnOf = (line: Line, day: number): number =>
  Math.log((at(line.close, day) + at(line.dividend, day)) / at(line.open, day));

export class Naming {
  private readonly market: number[];
  private readonly spreads = new Map<Line, number>();
  private readonly still = new Map<Line, number[]>();

  constructor(
    private readonly books: Books,
    private readonly hints: Hints,
  ) {
    const { days, members } = books.rows;
    this.market = days.map((_, day) =>
      middle(members.map((line) => returnOf(line, day)).filter(Number.isFinite)),
    );
  }

  /** Every account of a fault that has no line yet, the likeliest first. */
  rivals(current: Fit, fault: Fault): Rival[] {
    const { books } = this;
    const { guess } = fault;
    const rest = without(current, fault);
    // With weekly levels, any day of the week will do.
    const spans = books.spans.filter(
      ({ first, last, variant }) =>
        first <= guess.first && guess.first <= last && (guess.shape !== 'dividend' || variant !== 'pr'),
    );
    const days = range(
      Math.max(...spans.map(({ first }) => first)),
      Math.min(...spans.map(({ last }) => last)),
    );
    const share = 2 * Math.log(books.rows.members.length * days.length);
    const nobody = { ...guess, cost: () => COST.day + (guess.shape === 'close' ? 0 : AGAINST.nobody) };
    const fits = [fit(books, [...rest, { ...fault, guess: nobody }])];
    // Each starts at the size that makes the same step, since scatter elsewhere would lead it astray.
    const step = books
      .slopes(guess.parts[0] as Values, books.ours)
      .map((slope) => slope * at(fault.sizes, 0));
    const moved = step.map((size) => Number(Math.abs(size) > 1e-9));
    const sizedLike = (other: Guess): Fault => {
      const slopes = books.slopes(other.parts[0] as Values, books.ours);
      const size = weighted(slopes, step, moved) / weighted(slopes, slopes, moved);
      return { ...unsized(other), sizes: other.parts.map((_, i) => (i === 0 && size) || 0) };
    };
    for (const line of books.rows.members)
      for (const day of days.filter((one) => at(line.shares, one) > 0 && at(line.open, one) > 0)) {
        // A count that changes at the step is part of the same event.
        const counts = rest.filter(
          ({ guess: one }) =>
            one.line === line && one.shape === 'held' && one.last > day && one.first >= day - 5,
        );
        for (const one of this.guessesOf(guess, line, day, counts)) {
          const others =
            one.shape === 'split' || one.shape === 'rights' ? without(current, fault, ...counts) : rest;
          const cost: Guess['cost'] = (sizes, errors) =>
            sizes.every((size) => size === 0) ? Infinity : COST.day + share + one.cost(sizes, errors);
          fits.push(fit(books, [...others, sizedLike({ ...one, cost })]));
        }
      }
    const ranked = cheapest(fits, fits.length);
    const odds = ranked.map(({ cost }) => Math.exp(((ranked[0]?.cost ?? 0) - cost) / 2));
    return ranked.map((one, i) => ({
      fit: one,
      fault: one.faults.at(-1) as Fault,
      chance: at(odds, i) / total(odds),
    }));
  }

  private guessesOf(found: Guess, line: Line, day: number, counts: readonly Fault[]): Guess[] {
    const { variants, lastDay } = this.books;
    const undone = day === lastDay ? this.hints.undone : found.shape === 'close' && day === found.first;
    // Until the next level is in, a bad close looks like any step.
    const isLast = day === this.books.spans.at(-1)?.last && (day < lastDay || undone === undefined);
    const closes = undone || isLast ? [this.close(line, day)] : [];
    if (found.shape === 'close' && !isLast) return closes;
    const pays = at(line.dividend, day) + at(line.special, day) > 0;
    return [
      ...closes,
      this.payment('special', line, day),
      ...(variants.some((variant) => variant !== 'pr') ? [this.payment('dividend', line, day)] : []),
      ...(pays ? [this.payment('retyped', line, day)] : []),
      ...this.issues(line, day, counts),
    ];
  }

  /** What it costs that a line's return on a day is `change` more than we have it, in logarithms. */
  private costOfMove(line: Line, day: number, change: number): number {
    const unusual = (one: number): number => returnOf(line, one) - at(this.market, one);
    const spread = cached(this.spreads, line, () => {
      const moves = range(0, this.books.lastDay).map(unusual).filter(Number.isFinite);
      return moves.length < 10 ? 0.015 : Math.max(0.005, 1.4 * middle(moves.map(Math.abs)));
    });
    // Student's t with six degrees of freedom.
    const costOf = (move: number): number => 7 * Math.log(1 + (move / spread) ** 2 / 6);
    return Number.isFinite(unusual(day)) ? costOf(unusual(day) + change) - costOf(unusual(day)) : 0;
  }

  private close(line: Line, day: number): Guess {
    const close = at(line.close, day);
    const isStill = cached(this.still, line, () => stillRuns(line).flat()).includes(day);
    const record = line.carried[day] ? FOR.noClose : isStill ? FOR.sameClose : 0;
    const cost: Guess['cost'] = ([size = 0], [error = 0]) => {
      const change = Math.log(1 + size / close);
      const moves = this.costOfMove(line, day, change) + this.costOfMove(line, day + 1, -change);
      return moves + costOfFigure(close + size, error, ROUND.close) - record;
    };
    return {
      shape: 'close',
      line,
      first: day,
      last: day,
      parts: [oneDay(this.books, 'close', day, line)],
      cost,
    };
  }

  /** More or less of a payment, or some of it under the other type. */
  private payment(shape: Shape, line: Line, day: number): Guess {
    const [dividend, special, open] = [at(line.dividend, day), at(line.special, day), at(line.open, day)];
    const cost: Guess['cost'] = ([size = 0], [error = 0]) => {
      const loaded = shape === 'dividend' || (shape === 'retyped' && size > 0) ? dividend : special;
      const taken = shape === 'retyped' ? Math.abs(size) : -size;
      const isWhole = loaded > 0 && isNear(taken, loaded, error);
      if (taken > loaded && !isWhole) return Infinity;
      const move = shape === 'retyped' ? 0 : this.costOfMove(line, day, -Math.log(1 - size / open));
      if (isWhole) return move - FOR.wholeEvent;
      if (shape === 'retyped') return -FOR.partOfEvent;
      const figure = costOfFigure(loaded + size, error, ROUND.amount);
      const slipped = [0.01, 0.1, 0.5, 2, 10, 100].some((times) =>
        isNear(loaded + size, loaded * times, error),
      );
      if (loaded > 0) return move + figure - (slipped ? FOR.sameAmount : FOR.sameDay);
      const misdated = [...line.dividend, ...line.special].some(
        (amount) => amount > 0 && error < amount / 50 && isNear(size, amount, error),
      );
      return move + (misdated ? -FOR.sameAmount : figure) + (shape === 'special' ? AGAINST.special : 0);
    };
    return { shape, line, first: day, last: day, parts: [oneDay(this.books, shape, day, line)], cost };
  }

  /** Events that issue shares. Our next count may already have them. */
  private issues(line: Line, day: number, counts: readonly Fault[]): Guess[] {
    const { books } = this;
    const [open, loaded] = [at(line.open, day), splitOn(line, day)];
    const changes = changesOf(line);
    const part = (last: number): Values =>
      books.values(day, last, (enter) => {
        for (const one of range(day, last)) enterLine(enter, line, one);
        enter(day, -at(line.shares, day) * open, 0);
      });
    const costOfSplit: Guess['cost'] = ([size = 0], [error = 0]) => {
      const ratio = (1 + size) * loaded;
      const move = this.costOfMove(line, day, Math.log(1 + size));
      if (loaded !== 1) return move - (isNear(ratio, 1, error * loaded) ? FOR.wholeEvent : FOR.sameAmount);
      // Shares are not taken back by a few in a hundred.
      if (ratio < 1 && ratio > 0.8) return Infinity;
      return move + AGAINST.split + costOfFigure(ratio, error, ROUND.ratio);
    };
    const costOfRights: Guess['cost'] = ([ratio = 0, cash = 0], [error = 0]) => {
      const known = line.events[day]?.find(({ type }) => type === 'rights');
      if (known && isNear((1 + ratio) * (1 + Number(known.ratio)), 1, error)) return -FOR.wholeEvent;
      if (known || ratio <= 0 || cash >= 0 || -cash / ratio >= open) return Infinity;
      return AGAINST.rights + this.costOfMove(line, day, Math.log((open * (1 + ratio)) / (open - cash)));
    };
    const cash = oneDay(books, 'special', day, line);
    const about = { line, first: day };
    const ends = [books.lastDay, ...changes.filter((change) => change > day).map((change) => change - 1)];
    const guesses = ends
      .slice(0, 3)
      .flatMap((last): Guess[] => [
        { ...about, last, shape: 'split', parts: [part(last)], cost: costOfSplit },
        ...(counts.length > 0
          ? [{ ...about, last, shape: 'rights' as const, parts: [part(last), cash], cost: costOfRights }]
          : []),
      ]);
    if (!changes.includes(day) || loaded !== 1) return guesses;
    const jump = at(line.shares, day) / at(line.shares, day - 1);
    const cost: Guess['cost'] = ([size = 0], [error = 0]) =>
      isNear(size, open * (1 - 1 / jump), error + Math.abs(size) / 1e4)
        ? this.costOfMove(line, day, Math.log(jump)) - FOR.wholeEvent
        : Infinity;
    return [...guesses, { ...about, last: day, shape: 'counted-split', parts: [cash], cost }];
  }
}
