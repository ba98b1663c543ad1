// What a new ledger would take back of the one before it.
import { groupBy } from '../../methodology/collections.js';
import type { LevelPeriod, MonthEnd, Snapshot, Watchlist } from '../../methodology/results.js';
import { worded } from '../../notices/words.js';
import { DamagedFile } from '../../store/disk/files.js';
import { readResult, type Entry, type LedgerKind } from '../../store/results.js';
import type { Store } from '../../store/store.js';

/** What people act on in a result, for one day, review or month. The record of how it was reached is left out. */
interface Figure {
  /** Sets a day's dollar level apart from its peso level. */
  unit?: 'dollars';
  date: string;
  value: unknown;
}

const seriesOf = (rows: readonly { series: string }[]): string[] => rows.map(({ series }) => series).sort();

const FIGURES = {
  levels: ({ levels, carry }: LevelPeriod): Figure[] =>
    levels.flatMap(({ date, pr, tr, ntr, fx }): Figure[] => [
      { date, value: [pr, tr, ntr] },
      ...(fx && carry?.usdScale ? [{ unit: 'dollars' as const, date, value: [fx, carry.usdScale] }] : []),
    ]),
  reviews: ({ review, priceDate, effectiveDate, members }: Snapshot): Figure[] => {
    const basket = members.map(({ series, weight, indexShares }) => [series, weight, indexShares].join());
    return [{ date: review, value: [priceDate, effectiveDate, basket.sort()] }];
  },
  watchlists: (lists: Watchlist[]): Figure[] =>
    lists.map(({ month, entering, leaving }) => ({ date: month, value: [entering, leaving].map(seriesOf) })),
  'month-ends': (monthEnd: MonthEnd): Figure[] => [
    { date: monthEnd.month, value: worded({ ...monthEnd, notes: [], warnings: [] }) },
  ],
};

/** Published days, reviews or months that would have no result any more. */
export interface Withdrawal {
  unit?: Figure['unit'];
  /** In order. */
  dates: string[];
}

export interface Restatement {
  withdrawals: Withdrawal[];
  /** The published results with a figure that would change or go. */
  changed: Entry[];
}

const keyOf = ({ unit, date }: Figure): string => `${unit} ${date}`;

export function restatementOf(
  store: Store,
  kind: LedgerKind | 'month-ends',
  published: readonly Entry[],
  drafted: readonly Entry[],
): Restatement {
  const figuresOf = (entry: Entry): Figure[] => {
    try {
      return FIGURES[kind](readResult<never>(store, entry));
    } catch (error) {
      // Calculating it again is how a damaged result is mended.
      if (error instanceof DamagedFile) return [];
      throw error;
    }
  };
  const only = (entries: readonly Entry[], others: readonly Entry[]): Entry[] =>
    entries.filter(
      (one) => !others.some(({ name, content }) => name === one.name && content === one.content),
    );
  const before = only(published, drafted).map((entry) => ({ entry, figures: figuresOf(entry) }));
  const after = new Map(
    (before.length > 0 ? only(drafted, published) : [])
      .flatMap(figuresOf)
      .map((figure) => [keyOf(figure), JSON.stringify(figure.value)]),
  );
  // A day that goes altogether is named once.
  const gone = before
    .flatMap(({ figures }) => figures)
    .filter((one) => !after.has(keyOf(one)) && (!one.unit || after.has(keyOf({ ...one, unit: undefined }))));
  return {
    withdrawals: [...groupBy(gone, ({ unit }) => unit)].map(([unit, figures]) => ({
      unit,
      dates: figures.map(({ date }) => date),
    })),
    changed: before
      .filter(({ figures }) => figures.some((one) => after.get(keyOf(one)) !== JSON.stringify(one.value)))
      .map(({ entry }) => entry),
  };
}

/** For a run's list of what it restated. */
export function nameOfWithdrawal(label: string, { unit, dates }: Withdrawal): string {
  const span = dates.length > 1 ? `${dates[0]} to ${dates.at(-1)}` : dates.join();
  return `${label}${unit ? ` in ${unit}` : ''} ${span} (${dates.length > 1 ? `${dates.length} ` : ''}withdrawn)`;
}
