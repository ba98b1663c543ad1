import * as units from '../../analysis/units.js';
import { noticesOfLevels, noticesOfReview } from '../../ledger/reading/notices.js';
import type { Published, Versioned } from '../../ledger/reading/published.js';
import type { Day, Month } from '../../methodology/dates.js';
import { isSeriesFinding } from '../../methodology/findings.js';
import type { Currency } from '../../methodology/inputs.js';
import { requireWindow } from '../../methodology/measures/month-end.js';
import type { Level, LiquidityRow, Member, Snapshot, WatchedSeries } from '../../methodology/results.js';
import { inEnglish } from '../../notices/words.js';
import type { Format } from '../options.js';
import { print, tell, warn, type Column } from '../output.js';

interface ShowOptions {
  format: Format;
  version?: number;
}

const MOST_FINDINGS = 5;

const LIQUIDITY_COLUMNS: Column<LiquidityRow>[] = [
  { key: 'series', title: 'Series' },
  { key: 'mdtv3m', title: 'MDTV 3m', readable: units.money },
  { key: 'mdtv6m', title: 'MDTV 6m', readable: units.money },
  { key: 'mtvr3m', title: 'MTVR 3m', readable: units.percent },
  { key: 'mtvr6m', title: 'MTVR 6m', readable: units.percent },
  { key: 'vwap3m', title: 'VWAP 3m', readable: units.level },
  { key: 'vwapFmc3m', title: 'VWAP FMC', readable: units.money },
  { key: 'tradedShare6m', title: 'Days traded', readable: units.percent },
];

export async function showLiquidity(
  published: Published,
  month: Month,
  { format, version, all }: ShowOptions & { all?: boolean },
): Promise<void> {
  const deferred = (version ?? 1) === 1 && published.deferredMonths().includes(month);
  const [monthEnd = published.monthEnd(month, version)] = deferred
    ? await (await import('../../analysis/deferred.js')).measureDeferred(published, [month])
    : [];
  requireWindow(monthEnd, 6);
  const { referenceDate, crossThreshold, notes, warnings } = monthEnd;
  // ADRs are measured in dollars and without the adjustment, so they appear only in the full JSON and CSV.
  const series = monthEnd.series.filter(({ type }) =>
    all ? type !== 'adr' || format !== 'table' : type === 'equity',
  );
  const everyColumn = Object.keys(series[0] ?? {}).map((key) => ({ key }));
  const folded = warnings.filter(isSeriesFinding).slice(MOST_FINDINGS);
  warnings.filter((warning) => !folded.includes(warning)).forEach(warn);
  if (folded.length > 0) warn(`And ${folded.length} more: "bmv findings --all" lists them.`);
  print(format, {
    json: { ...monthEnd, series },
    columns: all && format === 'csv' ? everyColumn : LIQUIDITY_COLUMNS,
    rows: series,
    heading: [
      `Liquidity at ${referenceDate}, as the IPC measures it (version ${monthEnd.version})`,
      `Crosses count up to ${units.weight(crossThreshold?.value ?? 0)} of a day's value and ${units.weight(crossThreshold?.volume ?? 0)} of its volume.`,
    ],
    footer: notes.map(inEnglish),
  });
}

const MEMBER_COLUMNS: Column<Member>[] = [
  { key: 'series', title: 'Series' },
  { key: 'weight', title: 'Weight', readable: units.weight },
  { key: 'indexShares', title: 'Index shares', readable: units.whole },
  { key: 'rawWeight', title: 'Before caps', readable: units.weight },
  { key: 'cappedBy', title: 'Capped by' },
  { key: 'price', title: 'Price', readable: units.level },
  { key: 'iwf', title: 'IWF', readable: units.percent },
  { key: 'awf', title: 'AWF', readable: (awf) => units.grouped(awf, 4) },
];

/** An official list tells nothing of caps and floats. */
const LISTED_COLUMNS = ['series', 'weight', 'indexShares', 'price'];

export function printReview(format: Format, snapshot: Versioned<Snapshot>): void {
  const { index, review, kind, version, members, added, removed, rules, decisions, notes } = snapshot;
  const list = (label: string, series: string[]): string[] =>
    series.length === 0
      ? []
      : [`${label}: ${series.length === members.length && removed.length === 0 ? 'all' : series.join(', ')}`];
  print(format, {
    json: snapshot,
    columns: snapshot.coverage
      ? MEMBER_COLUMNS.filter(({ key }) => LISTED_COLUMNS.includes(key))
      : MEMBER_COLUMNS,
    rows: members,
    heading: [
      `${index} ${review} ${kind}, version ${version}: ${snapshot.calculated ? `${members.length} members` : 'not calculated'}${snapshot.suspect ? ', SUSPECT' : ''}`,
      `Reference ${snapshot.referenceDate}, priced ${snapshot.priceDate}, effective after the close of ${snapshot.effectiveDate}`,
      `Rules: ${rules.source}`,
    ],
    footer: [
      ...list('Added', added),
      ...list('Removed', removed),
      ...decisions.map(
        ({ action, series, date, reason }) =>
          `Committee: ${action} ${series ?? 'to'} ${series ? 'on ' : ''}${date} (${reason})`,
      ),
      ...notes.map((note) => `Note: ${inEnglish(note)}`),
      ...rules.assumed.map((assumption) => `Assumed: ${assumption}`),
    ],
  });
}

export function showReview(
  published: Published,
  name: string,
  review: Month | undefined,
  { format, version }: ShowOptions,
): void {
  const index = published.reviewedAs(name, review);
  const snapshot = published.review(index, review, version);
  noticesOfReview(published, index, published.reviewEntry(index, review, version), snapshot.warnings).forEach(
    warn,
  );
  printReview(format, snapshot);
}

const VARIANT_TITLES = { pr: 'Price', tr: 'Total return', ntr: 'Net return' };

/** CSV keeps its columns, and its reader is warned on standard error. */
export const suspectColumn = <Row extends { suspect?: true }>(
  rows: readonly Row[],
  format: Format,
): Column<Row>[] =>
  format === 'table' && rows.some(({ suspect }) => suspect)
    ? [{ key: 'suspect', title: '', value: ({ suspect }) => suspect && 'SUSPECT' }]
    : [];

export const levelColumns = (levels: readonly Level[]): Column<Level>[] => [
  { key: 'date', title: 'Date' },
  ...Object.entries(VARIANT_TITLES)
    .filter(([key]) => key === 'pr' || levels[0]?.tr !== undefined)
    .map(([key, title]) => ({ key, title, readable: units.level })),
];

export function showLevels(
  published: Published,
  index: string,
  options: ShowOptions & { currency: Currency; from?: Day; to?: Day },
): void {
  const { format, version, currency, from = '', to = '9' } = options;
  const inRange = ({ date }: { date: Day }): boolean => date >= from && date <= to;
  const periods = published.periods(index, version);
  const levels = published.levels(index, currency, version).filter(inRange);
  const unconverted = periods.flatMap((period) => period.levels).filter(inRange).length - levels.length;
  for (const { message } of periods.flatMap(({ alerts }) => alerts).filter(inRange)) warn(message);
  noticesOfLevels(published, index, options).forEach(warn);
  if (unconverted > 0) warn(`${unconverted} day(s) have no level in USD, for lack of an exchange rate.`);
  if (periods.every((period) => period.levels.length === 0))
    tell(`${index} is not calculated: no series is eligible.`);
  const heading = [`${index} in ${currency}, version ${published.levelsLedger(index, version).version}`];
  print(format, {
    json: levels,
    columns: [...levelColumns(levels), ...suspectColumn(levels, format)],
    rows: levels,
    heading,
  });
}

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
      check && (format === 'csv' ? check[part] : units.checkFigures(check)[part]);
  return [
    { key: 'series', title: 'Series' },
    { key: 'move', title: 'Outlook', value: ({ move }) => (format === 'csv' ? move : MOVES[move]) },
    { key: 'title', title: 'Decided by' },
    { key: 'value', title: 'Value', value: figure('value'), readable: String },
    { key: 'threshold', title: 'Threshold', value: figure('threshold'), readable: String },
    {
      key: 'distance',
      title: 'Distance',
      value: (row) => (format === 'csv' ? row.distance : units.distanceOf(row)),
      readable: String,
    },
  ];
}

export async function showWatchlist(
  published: Published,
  index: string,
  month: Month | undefined,
  { format }: ShowOptions,
): Promise<void> {
  const list = month
    ? await (await import('../../analysis/deferred.js')).watchlistOf(published, index, month)
    : published.watchlist(index);
  const rows = [...list.entering, ...list.leaving, ...list.borderline];
  if (list.warning) warn(list.warning);
  if (list.unavailable) warn(`No watchlist for ${list.month}: ${inEnglish(list.unavailable)}`);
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
