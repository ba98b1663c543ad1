import {
  type Diff,
  diffLevelVersions,
  diffReviews,
  diffReviewVersions,
  diffRuleSets,
  type Side,
} from '../../analysis/diff/diff.js';
import {
  growthOf,
  type LevelDifference,
  type LevelGap,
  type MemberDifference,
} from '../../analysis/diff/figures.js';
import type { ChangedInput, ChangedRow } from '../../analysis/diff/rows.js';
import * as units from '../../analysis/units.js';
import type { Published } from '../../ledger/reading/published.js';
import { isMonth, listDays } from '../../methodology/dates.js';
import { UsageError } from '../../methodology/errors.js';
import { VARIANTS } from '../../methodology/inputs.js';
import { type Format, parseIndex } from '../options.js';
import { type Column, print, renderTable } from '../output.js';
import { counted, sayBlocks, sentences, someOf, trimmed, wrap } from '../prose.js';

export interface DiffOptions {
  format: Format;
  versions?: [number, number];
  all?: boolean;
}

const MOST_WEIGHTS = 10;
const MOST_ROWS = 8;

/** What the arguments after the index are decides what is compared. */
export async function chooseDiff(
  published: Published,
  index: string,
  rest: string[],
  versions?: [number, number],
): Promise<Diff> {
  const odd = rest.find((word) => /^\d{4}-\d/.test(word) && !isMonth(word));
  if (odd) throw new UsageError(`"${odd}" is not a review. Write its month, as 2019-03.`);
  const [[month, secondMonth, ...moreMonths], [other, ...moreIndices]] = [
    rest.filter(isMonth),
    rest.filter((word) => !isMonth(word)),
  ];
  if (moreMonths.length + moreIndices.length > 0 || (other && secondMonth))
    throw new UsageError(
      'Compare two reviews of one index, or two indices at one review. "bmv diff --help" has examples.',
    );
  if (versions && (other ?? secondMonth))
    throw new UsageError('--versions compares one review, or the levels, of one index.');
  if (other) return diffRuleSets(published, [index, parseIndex(other)], month);
  if (month && secondMonth) return diffReviews(published, index, [month, secondMonth]);
  return month
    ? diffReviewVersions(published, index, month, versions)
    : diffLevelVersions(published, index, versions);
}

const gapText = (gap: string): string => units.signed(`${units.grouped(Number(gap) * 10_000, 2)} bp`);

const MEMBER_COLUMNS: Column<MemberDifference>[] = [
  { key: 'series', title: 'Series' },
  { key: 'change', title: 'Change' },
  { key: 'before', title: 'Before', readable: units.weight },
  { key: 'after', title: 'After', readable: units.weight },
  { key: 'difference', title: 'Difference', readable: gapText },
  { key: 'reason', title: 'Why' },
];

const LEVEL_COLUMNS: Column<LevelGap>[] = [
  { key: 'date', title: 'Date' },
  { key: 'variant', title: 'Variant' },
  { key: 'before', title: 'Before', readable: (value) => units.grouped(value, 4) },
  { key: 'after', title: 'After', readable: (value) => units.grouped(value, 4) },
  { key: 'gap', title: 'Gap', readable: gapText },
];

function memberBlock(
  { members, added = [], removed = [], weightMoved = '0' }: Diff,
  all?: boolean,
): string | undefined {
  if (!members) return undefined;
  if (members.length === 0) return 'Members and weights are the same.';
  const moves = added.length + removed.length;
  const shown = all ? members : members.slice(0, moves + MOST_WEIGHTS);
  return [
    `Members: ${added.length} added, ${removed.length} removed, ${members.length - moves} reweighted; ${units.weight(weightMoved)} of the weight moved.`,
    renderTable(
      MEMBER_COLUMNS.filter(({ key }) => key !== 'reason' || moves > 0),
      shown.map((row) => ({ ...row, reason: row.reason && wrap(row.reason, 54) })),
    ),
    ...(shown.length < members.length
      ? [`and ${counted(members.length - shown.length, 'smaller change')}; --all lists them.`]
      : []),
  ].join('\n');
}

function levelBlock(title: string, levels: LevelDifference, all?: boolean): string {
  const { from, to, days, differingDays, unmatchedDays, returns, differences } = levels;
  const unmatched = unmatchedDays.length > 0 && `Only one side has a level on ${listDays(unmatchedDays, 5)}.`;
  if (differingDays === 0)
    return sentences(`${title}: the same on all ${counted(days, 'day')} from ${from} to ${to}.`, unmatched);
  const variant = VARIANTS.find((one) => differences.some((gap) => gap.variant === one));
  const gaps = differences.filter((gap) => gap.variant === variant);
  const widest = gaps.reduce((a, b) => (Math.abs(Number(b.gap)) > Math.abs(Number(a.gap)) ? b : a));
  const marks = Object.entries({ first: gaps[0], widest, last: gaps.at(-1) });
  const rows = (all ? differences : gaps)
    .map((gap) => ({ ...gap, mark: marks.flatMap(([mark, one]) => (one === gap ? mark : [])).join(', ') }))
    .filter(({ mark }) => all ?? mark);
  return [
    sentences(
      `${title}: ${units.whole(differingDays)} of ${counted(days, 'day')} from ${from} to ${to} differ. Price return ${units.change(returns.before ?? 0)} before, ${units.change(returns.after ?? 0)} after.`,
      unmatched,
    ),
    renderTable([...LEVEL_COLUMNS, { key: 'mark', title: '' }], rows),
  ].join('\n');
}

function describeRow({ change, key, values }: ChangedRow): string {
  const shown = (value: string | null): string => trimmed(value ?? 'empty');
  const cells = values.map(({ column, before, after }) =>
    change === 'changed'
      ? `${column} ${shown(before)} → ${shown(after)}`
      : `${column} ${shown(after ?? before)}`,
  );
  return wrap(
    `  ${Object.values(key).filter(Boolean).join(' ')}${change === 'changed' ? '' : ` ${change}`}: ${cells.join(', ')}`,
    undefined,
    '    ',
  );
}

function inputBlock(
  { table, dataVersion, files, readBy, rowCount, rows }: ChangedInput,
  all?: boolean,
): string {
  const shown = all ? rows : rows.slice(0, MOST_ROWS);
  return [
    sentences(
      `Cause: ${counted(rowCount, 'row')} of ${table}, from ${someOf(files, 3)} (data version ${dataVersion}), read by ${someOf(readBy, 4)}`,
    ),
    ...shown.map(describeRow),
    ...(shown.length < rowCount ? [`  and ${counted(rowCount - shown.length, 'more row')}`] : []),
  ].join('\n');
}

export function printDiff(diff: Diff, { format, all }: DiffOptions): void {
  const { kind, before, after, members, levels, rules } = diff;
  if (format !== 'table') {
    return members
      ? print(format, { json: diff, columns: MEMBER_COLUMNS, rows: members })
      : print(format, { json: diff, columns: LEVEL_COLUMNS, rows: levels?.differences ?? [] });
  }
  const label = ({ index, review, version, dataVersion }: Side): string =>
    `${index} ${review ?? 'levels'}, version ${version}${kind.endsWith('versions') ? ` (data version ${dataVersion})` : ''}`;
  const [was, now] = [before.level, after.level];
  const ruleText = (value: string | null): string => wrap(value ?? 'none', 34);
  sayBlocks(
    `Before: ${label(before)}\nAfter:  ${label(after)}`,
    memberBlock(diff, all),
    levels &&
      levelBlock(kind === 'review-versions' ? 'Levels on the two data versions' : 'Levels', levels, all),
    was &&
      now &&
      `Level: ${units.level(was.pr)} on ${was.date}, ${units.level(now.pr)} on ${now.date} (${units.change(growthOf(was.pr, now.pr) ?? 0)}).`,
    ...diff.inputs.map((input) => inputBlock(input, all)),
    rules.length > 0
      ? renderTable(
          [
            { key: 'rule', title: 'Rule that differs' },
            { key: 'before', title: 'Before', value: (rule) => ruleText(rule.before) },
            { key: 'after', title: 'After', value: (rule) => ruleText(rule.after) },
          ],
          rules,
        )
      : !kind.endsWith('versions') && 'The rules are the same.',
    sentences(...diff.notes),
  );
}
