// What a run prints when it ends.
import { backtest, type Backtest } from '../../analysis/backtest.js';
import * as units from '../../analysis/units.js';
import type { CalculationRequest, Plan } from '../../ledger/planning/plan.js';
import { indicesOf, isCompanion, nameIn, plansOf } from '../../ledger/planning/steps.js';
import { effectsOnLevels } from '../../ledger/reading/effects.js';
import type { Published } from '../../ledger/reading/published.js';
import { type Day, FAR_AHEAD, firstDayOf, lastDayOf, LONG_AGO } from '../../methodology/dates.js';
import { askLiquidity, printLiquidity } from '../answers/liquidity.js';
import { levelColumns, printReview, suspectColumn } from '../answers/show.js';
import type { Format } from '../options.js';
import { type Column, print, renderTable } from '../output.js';

const signedPercent = (value: string): string => units.signed(units.percent(value));

const BACKTEST_COLUMNS: Column<Backtest>[] = [
  { key: 'index', title: 'Index' },
  { key: 'from', title: 'From' },
  { key: 'level', title: 'Level', readable: units.level },
  { key: 'priceReturn', title: 'Price', readable: signedPercent },
  { key: 'totalReturn', title: 'Total', readable: signedPercent },
  { key: 'annualReturn', title: 'A year', readable: signedPercent },
  { key: 'volatility', title: 'Volatility', readable: units.percent },
  { key: 'maxDrawdown', title: 'Drawdown', readable: units.percent },
  { key: 'meanTurnover', title: 'Turnover', readable: units.percent },
];
/** With more indices than this, turnover by review is left to the JSON. */
const MOST_TURNOVER_COLUMNS = 6;

function turnoverTable(tests: Backtest[]): string[] {
  const turning = tests.filter(({ turnover }) => turnover.length > 0);
  const reviews = [
    ...new Set(turning.flatMap(({ turnover }) => turnover.map(({ review }) => review))),
  ].sort();
  if (turning.length === 0) return [];
  if (turning.length > MOST_TURNOVER_COLUMNS)
    return ['Turnover is the mean by review; --format json lists each review.'];
  const columns = turning.map(({ index, turnover }): Column<string> => ({
    key: index,
    value: (month) => turnover.find(({ review }) => review === month)?.turnover,
    readable: units.percent,
  }));
  return [renderTable([{ key: 'Turnover by review', value: (month) => month }, ...columns], reviews)];
}

/** Beside other scopes, a what-if's copies of built-in indices would pass for the official ones. */
const isShown = (plan: Plan, name: string): boolean => !plan.others || !isCompanion(name);

async function backtestsOf(published: Published, plan: Plan, asked: { from: Day; to: Day }) {
  const results: { index: string; test?: Backtest & { suspect?: true } }[] = [];
  for (const part of plansOf(plan)) {
    const { rules, scope } = part.job;
    const range = rules ? { from: LONG_AGO, to: FAR_AHEAD } : asked;
    const base =
      rules &&
      (await import('../../ledger/inputs/what-ifs.js')).whatIfRulebook(published.store, rules).extends;
    const withLevels = part.indices
      .filter(({ index, levels }) => levels && published.entries(nameIn(part, index), 'levels').length > 0)
      .map(({ index }) => index);
    const builtIn =
      base && withLevels.includes(base)
        ? { index: base, levels: published.behind.levels(nameIn(part, base)) }
        : undefined;
    for (const index of withLevels) {
      const name = nameIn(part, index);
      if (!isShown(plan, name)) continue;
      const test = backtest(index, published.periods(name), range, index === scope ? builtIn : undefined);
      const suspect = effectsOnLevels(published, name, { ...range, currency: 'MXN' }).some(
        (one) => one.suspect,
      );
      results.push({ index, test: test && { ...test, ...(suspect && { suspect }) } });
    }
  }
  return results;
}

async function printBacktest(
  published: Published,
  plan: Plan,
  range: { from: Day; to: Day },
  format: Format,
): Promise<void> {
  const results = await backtestsOf(published, plan, range);
  const tests = results.flatMap(({ test }) => test ?? []);
  const notCalculated = results.filter(({ test }) => !test).map(({ index }) => index);
  const gaps = tests.flatMap(({ index, gap }) => {
    if (!gap) return [];
    const points = (value: string | null): string =>
      value ? units.signed(units.grouped(Number(value) * 100, 2)) : 'n/a';
    const error = gap.trackingError ? units.weight(gap.trackingError) : 'n/a';
    return [
      `${index} against ${gap.against}: ${points(gap.priceReturn)} points of price return, ${points(gap.totalReturn)} of total return, tracking error ${error}.`,
    ];
  });
  const last = tests
    .map(({ to }) => to)
    .sort()
    .at(-1);
  const footer = [
    ...gaps,
    ...turnoverTable(tests),
    ...(notCalculated.length > 0
      ? [`Not calculated, with no eligible series: ${notCalculated.join(', ')}.`]
      : []),
  ];
  print(format, {
    json: { indices: tests, notCalculated, skipped: plan.skipped },
    columns: [...BACKTEST_COLUMNS, ...suspectColumn(tests, format)],
    rows: tests,
    heading: last ? [`Backtest to ${last}, in MXN`] : [],
    footer: [footer.join('\n\n')],
  });
}

function printReviews(
  published: Published,
  plan: Plan,
  request: Extract<CalculationRequest, { kind: 'review' }>,
  format: Format,
): void {
  const wanted = plan.job.rules && !plan.others ? [plan.job.scope] : request.indices;
  const snapshots = indicesOf(plan).flatMap(({ name, reviews }) => {
    const entry = reviews && isShown(plan, name) && published.findReview(name, request.review);
    return entry ? [published.review(name, entry.name)] : [];
  });
  const only = wanted?.length === 1 ? snapshots.find(({ index }) => index === wanted[0]) : undefined;
  if (only && format === 'table') return printReview(format, only);
  const rows = snapshots.map(
    ({ index, review, kind, version, effectiveDate, members, added, removed, suspect }) => ({
      index,
      review,
      kind,
      version,
      effectiveDate,
      members: members.length,
      added,
      removed,
      suspect,
    }),
  );
  const count = (key: 'added' | 'removed', title: string): Column<(typeof rows)[number]> => ({
    key,
    title,
    value: (row) => row[key].length,
    readable: String,
  });
  print(format, {
    json: rows,
    rows,
    columns: [
      { key: 'index', title: 'Index' },
      { key: 'review', title: 'Review' },
      { key: 'kind', title: 'Kind' },
      { key: 'effectiveDate', title: 'Effective' },
      { key: 'version', title: 'Version', readable: String },
      { key: 'members', title: 'Members', readable: String },
      count('added', 'Added'),
      count('removed', 'Removed'),
      ...suspectColumn(rows, format),
    ],
  });
}

function printClose(published: Published, plan: Plan, date: Day, format: Format): void {
  const rows = indicesOf(plan).flatMap(({ name, levels }) => {
    const level = levels && !isCompanion(name) && published.lastLevel(name, date);
    return level ? [{ index: name, ...level }] : [];
  });
  const columns = levelColumns(rows.filter(({ tr }) => tr));
  print(format, {
    json: rows,
    rows,
    columns: [{ key: 'index', title: 'Index' }, ...columns, ...suspectColumn(rows, format)],
  });
}

export async function printRunSummary(
  published: Published,
  request: CalculationRequest,
  plan: Plan,
  format: Format,
): Promise<void> {
  switch (request.kind) {
    case 'replay':
      return printBacktest(
        published,
        plan,
        { from: firstDayOf(request.from), to: lastDayOf(request.to) },
        format,
      );
    case 'month-end':
      return plan.job.rules
        ? undefined
        : printLiquidity(format, await askLiquidity(published, request.month));
    case 'review':
      return printReviews(published, plan, request, format);
    case 'close':
      return printClose(published, plan, request.date, format);
  }
}
