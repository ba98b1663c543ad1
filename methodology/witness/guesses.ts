// The shapes that a gap can have, and which of them are worth fitting.
import { cached, groupBy } from '../collections.js';
import { dec } from '../decimal.js';
import { splitRatio } from '../market/corporate-actions.js';
import { enterLine, type Books, type Values } from './books.js';
import { unsized, weighted, type Fault, type Fit, type Guess } from './fit.js';
import { at, cell, cheapest, range, total } from './numbers.js';
import type { Line } from './terms.js';

/** What a guess must take off the cost of the gap. The more guesses of a kind there are, the more. */
export const COST = { day: 22, held: 18, outsider: 22, looseEnd: 7, review: 14, expected: 4, carried: 5 };
/** The usual move of a price from one price date to another. */
const REPRICED = 0.05;
/** Of each shape, so many are fitted in full. */
const SHORTLIST = 2;

/** What the stretches on either side say of this one. */
export interface Hints {
  /** The series whose index shares were wrong to the end of the one before, and by what multiple. */
  lasting: ReadonlyMap<string, number | undefined>;
  /** Whether the gap of the day before this stretch, and that of its last day, is undone on the day after. */
  undoes: boolean;
  undone: boolean | undefined;
  /** The members that caps hold on either side of this review, and of the next. */
  capped: Record<'late' | 'early', readonly string[]>;
  /** This review has been found to have come early. */
  moved: boolean;
}

/** Shares after per share before, by a day's splits and stock dividends. */
export const splitOn = ({ events }: Line, day: number): number =>
  (events[day] ?? []).reduce((ratio, event) => ratio.times(splitRatio(event)), dec(1)).toNumber();

/** The days on which a line's index shares change. */
export const changesOf = ({ shares }: Line): number[] =>
  range(1, shares.length - 1).filter((day) => at(shares, day) !== at(shares, day - 1));

export const movesOneDay = ({ shape }: Guess): boolean =>
  ['close', 'level', 'special', 'dividend', 'retyped'].includes(shape);

export const isHolding = ({ shape }: Guess): boolean => shape === 'held' || shape === 'outsider';

/** A peso a share of a line, or with no line, the whole basket's value. */
export function oneDay(
  books: Books,
  shape: Guess['shape'],
  day: number,
  line?: Line,
  only?: Guess['variant'],
): Values {
  const { opening, closing } = books.ours;
  const slot = Math.max(day, 0) * books.variants.length;
  const unit = line ? at(line.shares, day) : cell(day < 0 ? opening : closing, slot);
  if (shape !== 'close' && shape !== 'level')
    return books.values(day, day, (enter) =>
      enter(
        day,
        shape === 'dividend' ? 0 : -unit,
        0,
        { dividend: unit, retyped: -unit }[shape as string],
        line,
      ),
    );
  const after = line
    ? (at(line.shares, day + 1) * at(line.open, day + 1)) / (at(line.close, day) || 1)
    : unit;
  return books.values(
    day,
    day + 1,
    (enter) => {
      enter(day, 0, unit);
      enter(day + 1, after, 0);
    },
    only,
  );
}

/** The runs of days on which a line that usually moves has no close of its own, or the same one. */
export function stillRuns(line: Line): number[][] {
  const days = range(0, line.close.length - 1).filter((day) => at(line.shares, day) > 0);
  const same = days.filter((day) => at(line.close, day) === at(line.open, day));
  const moves = days.length - same.length >= Math.min(5, days.length / 2);
  const still = days.filter((day) => line.carried[day] || (moves && same.includes(day)));
  return [...groupBy(still.entries(), ([i, day]) => day - i).values()].map((run) =>
    run.map(([, day]) => day),
  );
}

export class Guesses {
  private readonly ready: Guess[];
  private readonly lines: Line[];
  private readonly whole = new Map<Line, Values>();
  private readonly anchors = new Map<Line, Set<number>>();

  constructor(
    private readonly books: Books,
    private readonly hints: Hints,
  ) {
    this.lines = [...books.rows.members];
    this.ready = [...this.ofDays(), ...this.ofStillRuns(), ...this.ofLasting()];
  }

  /** From now on, the baskets before and after are tried too. */
  addReviews(): void {
    const { books } = this;
    const { rows, lastDay } = books;
    for (const shape of ['late', 'early'] as const) {
      const other = shape === 'late' ? rows.outgoing() : rows.incoming();
      const held = range(0, lastDay).filter((day) => other.some(({ shares }) => at(shares, day) > 0));
      const swap = books.holding([
        ...other.map((line) => [line, 1] as const),
        ...rows.members.map((line) => [line, -1] as const),
      ]);
      // A review that moves is priced on another day, which shifts the members that its caps hold.
      const capped = (shape === 'late' ? rows.members : other)
        .filter(({ series }) => this.hints.capped[shape].includes(series))
        .map((line) => books.holding([[line, 1]]));
      const cost: Guess['cost'] = ([, ...shifts]) =>
        COST.review + total(shifts.map((shift) => 2 + (shift / REPRICED) ** 2));
      for (const day of held) {
        const [first, last] = shape === 'late' ? [0, day] : [day, lastDay];
        const repriced = capped.map((values) => books.cut(values, shape === 'late' ? day + 1 : day, lastDay));
        this.ready.push({
          shape,
          first,
          last,
          parts: [books.cut(swap, first, last), ...repriced],
          fixed: true,
          cost,
        });
      }
    }
  }

  addOutsiders(): void {
    this.lines.push(...this.books.rows.outsiders());
  }

  /** More or fewer index shares of a line over some days. */
  holding(line: Line, first: number, last: number): Guess {
    const { books } = this;
    const shape = books.rows.members.includes(line) ? 'held' : 'outsider';
    const cost = this.costOfHolding(line, shape, first, last);
    const parts = [books.holding([[line, 1]], first, last)];
    // Nobody holds fewer than no shares.
    const least = shape === 'held' ? -1.25 : 0;
    return { shape, line, first, last, parts, cost: ([size = 0]) => (size < least ? Infinity : cost) };
  }

  /** Where scatter begins, a small fault may lie before a larger one. These are judged on its first days alone. */
  atEdge(fit: Fit, days: number): Fault[] {
    const { books } = this;
    const { split, head, tail } = fit.scatter;
    if (split === 0 || tail <= head) return [];
    const end = (books.spans[split]?.last ?? 0) + days;
    const weights = books.spans.map(({ last }, i) =>
      last > end ? 0 : at(fit.weights, i) * (i < split ? 1 : tail / head),
    );
    return this.shortlist({ ...fit, weights }).map((fault) => {
      const [part, second] = fault.guess.parts;
      if (!part || second || fault.guess.fixed) return fault;
      const slopes = books.slopes(part, fit.values);
      return {
        ...fault,
        sizes: [-weighted(slopes, fit.left, weights) / weighted(slopes, slopes, weights) || 0],
      };
    });
  }

  /** The guesses that would take most off what a fit leaves, each judged alone and as if it were small. */
  shortlist(fit: Fit): Fault[] {
    const { books } = this;
    const { left, weights, values } = fit;
    const scored = this.ready.map((guess) => {
      let gain = 0;
      for (const part of guess.fixed ? guess.parts.slice(0, 1) : guess.parts) {
        const slopes = books.slopes(part, values);
        const [along, length] = [weighted(slopes, left, weights), weighted(slopes, slopes, weights)];
        if (length > 0)
          gain += guess.fixed ? -2 * along - length : along ** 2 / length / Math.min(2, guess.parts.length);
      }
      return { guess, cost: gain !== 0 ? -gain : Infinity };
    });
    const shapes = groupBy(scored, ({ guess }) => `${guess.shape} ${guess.parts.length > 1}`);
    const ranges = this.lines.map((line) => this.bestRange(line, fit));
    // A review is also tried on each day on which a fault begins or ends, since it may take that fault's place.
    const edges = fit.faults.flatMap(({ guess }) => [guess.first, guess.last + 1]);
    return [
      ...this.ready.filter(({ fixed, first, last }) => fixed && edges.includes(first || last + 1)),
      ...[...shapes.values()].flatMap((own) => cheapest(own, SHORTLIST).map(({ guess }) => guess)),
      ...cheapest(ranges, 2 * SHORTLIST).map(({ line, first, last }) => this.holding(line, first, last)),
    ].map(unsized);
  }

  /** Guesses of one day. Those that the loaded variants cannot tell apart are left to the naming. */
  private ofDays(): Guess[] {
    const { books, hints } = this;
    const { variants, lastDay } = books;
    const of = (shape: Guess['shape'], day: number, variant?: Guess['variant'], cost = COST.day): Guess => ({
      shape,
      variant,
      first: day,
      last: day,
      parts: [oneDay(books, shape, day, undefined, variant)],
      cost: () => cost,
    });
    const steps: Guess['shape'][] = variants.length > 1 ? ['special', 'dividend', 'retyped'] : ['special'];
    const guesses = range(0, lastDay).flatMap((day) => {
      const undone = day === lastDay ? hints.undone : undefined;
      return [
        ...(undone === true ? [] : steps.map((shape) => of(shape, day))),
        ...(undone === false ? [] : [of('close', day)]),
        ...(variants.length > 1 ? variants.map((variant) => of('level', day, variant, COST.day + 2)) : []),
      ];
    });
    return hints.undoes ? [...guesses, of('close', -1, undefined, COST.expected)] : guesses;
  }

  /** A count that was wrong before the review is tried as it was, since a cap may now hide it and move the others. */
  private ofLasting(): Guess[] {
    const { books, hints } = this;
    const { members, reweigh } = books.rows;
    return members.flatMap((line): Guess[] => {
      const factor = hints.lasting.get(line.series);
      if (!reweigh || !factor || factor === 1) return [];
      const multiples = reweigh(new Map([[line.series, factor]]));
      const lots = members.map(
        (one) => [one, ((multiples.get(one.series) ?? 1) - 1) / (factor - 1)] as const,
      );
      const cost: Guess['cost'] = ([size = 0]) =>
        Math.abs(size / (factor - 1) - 1) < 0.01 ? COST.expected + 1 : Infinity;
      return [
        {
          shape: 'held',
          line,
          first: 0,
          last: books.lastDay,
          parts: [books.holding(lots)],
          reweighed: factor,
          cost,
        },
      ];
    });
  }

  /** A feed that has stopped needs a close for each of its days. */
  private ofStillRuns(): Guess[] {
    return this.books.rows.members.flatMap((line) =>
      stillRuns(line)
        .filter(({ length }) => length > 1 && length <= 20)
        .map((days): Guess => ({
          shape: 'close',
          line,
          first: at(days, 0),
          last: at(days, days.length - 1),
          parts: days.map((day) => oneDay(this.books, 'close', day, line)),
          cost: (sizes) =>
            sizes.every((size, i) => Math.abs(size) < at(line.close, at(days, i)) / 3)
              ? COST.day - COST.looseEnd + COST.carried * days.length
              : Infinity,
        })),
    );
  }

  /** The days on which a fault of a line is likely to begin, or the day after it ends. */
  private anchorsOf(line: Line): Set<number> {
    return cached(this.anchors, line, () => new Set([0, ...changesOf(line), this.books.lastDay + 1]));
  }

  private costOfHolding(line: Line, shape: 'held' | 'outsider', first: number, last: number): number {
    const anchors = this.anchorsOf(line);
    const loose = Number(!anchors.has(first)) + Number(!anchors.has(last + 1));
    const expected = first === 0 && this.hints.lasting.has(line.series);
    // Of equal fits, the one that lasts is the simpler.
    const stops = last < this.books.lastDay ? 1 : 0;
    return (expected ? COST.expected : COST[shape]) + loose * COST.looseEnd + stops;
  }

  private bestRange(line: Line, { left, weights, values }: Fit) {
    const { books } = this;
    const end = books.lastDay + 1;
    const whole = cached(this.whole, line, () =>
      books.values(0, end, (enter) => line.shares.forEach((_, day) => enterLine(enter, line, day))),
    );
    // Running totals over the spans that end before each day.
    const [along, length] = [new Float64Array(end + 1), new Float64Array(end + 1)];
    books.slopes(whole, values).forEach((slope, i) => {
      const day = (books.spans[i]?.last ?? 0) + 1;
      along[day] = cell(along, day) + slope * at(left, i) * at(weights, i);
      length[day] = cell(length, day) + slope * slope * at(weights, i);
    });
    for (let day = 1; day <= end; day++) {
      along[day] = cell(along, day) + cell(along, day - 1);
      length[day] = cell(length, day) + cell(length, day - 1);
    }
    const anchors = this.anchorsOf(line);
    let best = { line, first: 0, last: 0, cost: Infinity };
    for (const anchor of anchors)
      for (let day = 0; day <= end; day++) {
        const [first, after] = [Math.min(anchor, day), Math.max(anchor, day)];
        const squares = cell(length, after) - cell(length, first);
        if (after - first < 2 || !(squares > 0)) continue;
        const cost = (anchors.has(day) ? 0 : 2) - (cell(along, after) - cell(along, first)) ** 2 / squares;
        if (cost < best.cost) best = { line, first, last: after - 1, cost };
      }
    return best;
  }
}
