import { checkFigures, distanceOf } from '../../analysis/explain/checks.js';
import type { Published } from '../../ledger/reading/published.js';
import type { Month } from '../../methodology/dates.js';
import type { WatchedSeries, Watchlist } from '../../methodology/results.js';
import { notice } from '../../notices/notice.js';
import type { Format } from '../options.js';
import { type Column, print } from '../output.js';

const MOVES = {
  enter: 'would enter',
  leave: 'would leave',
  'stay-in': 'in, borderline',
  'stay-out': 'out, borderline',
};

export function watchedColumns(format: Format): Column<WatchedSeries>[] {
  const figure =
    (part: 'value' | 'threshold') =>
    ({ check }: WatchedSeries) =>
      check && (format === 'csv' ? check[part] : checkFigures(check)[part]);
  return [
    { key: 'series', title: 'Series' },
    { key: 'move', title: 'Outlook', value: ({ move }) => (format === 'csv' ? move : MOVES[move]) },
    { key: 'title', title: 'Decided by' },
    { key: 'value', title: 'Value', value: figure('value'), readable: String },
    { key: 'threshold', title: 'Threshold', value: figure('threshold'), readable: String },
    {
      key: 'distance',
      title: 'Distance',
      value: (row) => (format === 'csv' ? row.distance : distanceOf(row)),
      readable: String,
    },
  ];
}

export async function askWatchlist(published: Published, index: string, month?: Month): Promise<Watchlist> {
  const list = month
    ? await (await import('../../analysis/deferred.js')).watchlistOf(published, index, month)
    : published.watchlist(index);
  if (list.warning) published.say(list.warning);
  if (list.unavailable)
    published.say(notice('no-watchlist', { month: list.month, reason: list.unavailable }));
  return list;
}

export function printWatchlist(format: Format, list: Watchlist, index: string): void {
  const rows = [...list.entering, ...list.leaving, ...list.borderline];
  print(format, {
    json: list,
    columns: watchedColumns(format),
    rows,
    heading: [
      `${index} watchlist at ${list.referenceDate}. Indicative: what a review on that day's data would do.`,
    ],
    footer:
      rows.length === 0 && !list.unavailable
        ? ['No series would enter or leave, and none is near a threshold.']
        : [],
  });
}
