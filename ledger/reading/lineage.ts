// The published results that a figure rests on, down to the month-ends.
import { cached } from '../../methodology/collections.js';
import { FAR_AHEAD, lastOnOrBefore, yearOf } from '../../methodology/dates.js';
import { underlyingOf } from '../../methodology/rules/rulebook.js';
import {
  type Entry,
  indexLedger,
  type Ledger,
  type LedgerKind,
  monthEndLedger,
} from '../../store/results.js';
import { readNamed } from '../inputs/reads.js';
import type { Figure } from './figures.js';
import type { Published } from './published.js';

/** A ledger's present state. A month-end's `index` is its year. */
export interface Shelf {
  scope: string;
  index: string;
  kind: LedgerKind | 'month-end';
  ledger: Ledger;
}

export interface Result extends Shelf {
  entry: Entry;
}

export class Lineage {
  private readonly shelves = new Map<string, Result[]>();
  private readonly sources = new Map<Result, Result[]>();

  constructor(private readonly published: Published) {}

  /** The results that the figures are, then those that these read, and so on. */
  of(figures: readonly Figure[]): Result[] {
    const all = new Set(figures.flatMap((figure) => this.resultsOf(figure)));
    for (const result of all) for (const source of this.sourcesOf(result)) all.add(source);
    return [...all];
  }

  /** The results that one read. */
  sourcesOf(result: Result): Result[] {
    return cached(this.sources, result, () => [
      ...(result.kind === 'levels' ? this.builtOn(result) : []),
      ...result.entry.reads.flatMap((name) => this.read(result.scope, name)),
    ]);
  }

  /** An earlier version that was asked for by its number is none of today's results. */
  private resultsOf(figure: Figure): Result[] {
    if (figure.kind === 'on-demand' || figure.kind === 'basket') return [];
    const { scope, index } =
      figure.kind === 'month-end'
        ? { scope: figure.scope, index: String(yearOf(figure.entry.name)) }
        : this.published.address(figure.name);
    const results = this.shelf(scope, index, figure.kind);
    if (figure.kind !== 'levels')
      return results.filter(({ entry }) => entry.content === figure.entry.content);
    const { to = FAR_AHEAD, version } = figure.days;
    // A period's first day has the level of the period before.
    return results.filter(
      ({ entry, ledger }, i) =>
        (i === 0 || entry.from < to) && ledger.version === (version ?? ledger.version),
    );
  }

  private builtOn({ scope, index, ledger, entry }: Result): Result[] {
    const reviews = this.shelf(scope, index, 'reviews');
    const underlying =
      reviews.length === 0 && underlyingOf(this.published.rulebookIn({ scope, index }, ledger));
    return (underlying ? this.shelf(scope, underlying, 'levels') : reviews).filter(
      (one) => one.entry.name === entry.name,
    );
  }

  private read(scope: string, name: string): Result[] {
    const read = readNamed(name);
    const named = (results: Result[], wanted: string): Result[] =>
      results.filter(({ entry }) => entry.name === wanted);
    if (read.kind === 'month-end')
      return named(this.shelf(scope, String(yearOf(read.month)), 'month-end'), read.month);
    if (read.kind === 'review') return named(this.shelf(scope, read.index, 'reviews'), read.review);
    if (read.kind !== 'reviews') return [];
    const reviews = this.shelf(scope, read.index, 'reviews');
    const [first, last] = [read.from, read.to].map((day) =>
      lastOnOrBefore(reviews, day, ({ entry }) => entry.to),
    );
    return reviews.slice(Math.max(0, first ?? 0), (last ?? 0) + 1);
  }

  private shelf(scope: string, index: string, kind: Shelf['kind']): Result[] {
    return cached(this.shelves, `${scope} ${index} ${kind}`, () => {
      const { store } = this.published;
      const ledger = this.published.find(
        kind === 'month-end'
          ? monthEndLedger(store, scope, Number(index))
          : indexLedger(store, scope, index, kind),
      );
      return ledger?.entries.map((entry) => ({ scope, index, kind, ledger, entry })) ?? [];
    });
  }
}
