import * as units from '../../analysis/units.js';
import type { Versioned } from '../../ledger/reading/published.js';
import type { Level, Member, Snapshot } from '../../methodology/results.js';
import { inEnglish } from '../../notices/words.js';
import type { Format } from '../options.js';
import { type Column, markWords, print } from '../output.js';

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
