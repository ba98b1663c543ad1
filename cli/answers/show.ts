import * as units from '../../analysis/units.js';
import type { Marks } from '../../ledger/reading/figures.js';
import type { Published, Versioned } from '../../ledger/reading/published.js';
import type { Month } from '../../methodology/dates.js';
import { isSeriesFinding } from '../../methodology/findings.js';
import { requireWindow } from '../../methodology/measures/month-end.js';
import type {
  Level,
  LiquidityRow,
  Member,
  MonthEnd,
  Snapshot,
  WatchedSeries,
  Watchlist,
} from '../../methodology/results.js';
import { notice } from '../../notices/notice.js';
import { inEnglish } from '../../notices/words.js';
import type { Format } from '../options.js';
import { type Column, markWords, print } from '../output.js';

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

/** The month-end, whose own findings are told here since they have no size. */
export async function askLiquidity(
  published: Published,
  month: Month,
  version?: number,
): Promise<Versioned<MonthEnd>> {
  const monthEnd = published.deferredMonths().includes(month)
    ? await (await import('../../analysis/deferred.js')).liquidityOf(published, month, version)
    : published.monthEnd(month, version);
  requireWindow(monthEnd, 6);
  const folded = monthEnd.warnings.filter(isSeriesFinding).slice(MOST_FINDINGS);
  published.say(...monthEnd.warnings.filter((warning) => !folded.includes(warning)));
  if (folded.length > 0) published.say(notice('findings.more', { count: folded.length }));
  return monthEnd;
}

export function printLiquidity(format: Format, monthEnd: Versioned<MonthEnd> & Marks, all?: boolean): void {
  const { referenceDate, crossThreshold, notes } = monthEnd;
  // ADRs are measured in dollars and without the adjustment, so they appear only in the full JSON and CSV.
  const series = monthEnd.series.filter(({ type }) =>
    all ? type !== 'adr' || format !== 'table' : type === 'equity',
  );
  const everyColumn = Object.keys(series[0] ?? {}).map((key) => ({ key }));

  print(format, {
    json: { ...monthEnd, series },
    columns: all && format === 'csv' ? everyColumn : LIQUIDITY_COLUMNS,
    rows: series,
    heading: [
      `Liquidity at ${referenceDate}, as the IPC measures it (version ${monthEnd.version})${markWords(monthEnd)}`,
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
      `${index} ${review} ${kind}, version ${version}: ${snapshot.calculated ? `${members.length} members` : 'not calculated'}${markWords(snapshot)}`,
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

export function printLevels(format: Format, levels: readonly Level[], title: string): void {
  print(format, {
    json: levels,
    columns: [...levelColumns(levels), ...suspectColumn(levels, format)],
    rows: levels,
    heading: [title + markWords({ ...levels.at(-1), suspect: undefined })],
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
