// An index's basket, from its official levels and the closes alone.
import { JobInputs } from '../../ledger/inputs/job-inputs.js';
import { checkIndexIds } from '../../ledger/inputs/rulebooks.js';
import { TracedContext } from '../../ledger/inputs/traced-context.js';
import { unique } from '../../methodology/collections.js';
import type { Context } from '../../methodology/context.js';
import { addMonths, isDay, monthOf, type Day } from '../../methodology/dates.js';
import { dec } from '../../methodology/decimal.js';
import { UsageError } from '../../methodology/errors.js';

import { isPriced } from '../../methodology/official/list-basket.js';
import { followedBy, followerOf } from '../../methodology/official/rulebooks.js';
import { refusal } from '../../methodology/refusal.js';
import { FOLLOWED } from '../../methodology/results.js';
import { rulesOn } from '../../methodology/rules/rulebook.js';
import { notice } from '../../notices/notice.js';
import { dataVersion } from '../../store/data/versions.js';
import type { Store } from '../../store/store.js';
import { fitBasket, isTight, nearest, SPARE_DAYS, type SolvedFit } from './fit.js';
import { followShares, pathsOf } from './holdings.js';
import { at } from './least-squares.js';
import { inBasisPoints, solutionOf, type Sample, type Solution } from './solution.js';

export interface SolveOptions {
  index: string;
  from: Day;
  to: Day;
  /** The possible members. By default, every series of the index's types that has a close on the first day. */
  series?: readonly string[];
  /** A data version; by default the latest. */
  asOf?: number;
}

/** Uncertainties above the first get a warning, and above the second a refusal. */
const [ROUGH, USELESS] = [0.001, 0.01];
/** No level is taken to be known to a smaller part of itself. */
const FINEST = 1e-8;

function typesOf(context: Context, index: string, day: Day): readonly string[] {
  const { types, parent } = rulesOn(context.rulebook(index), day).universe;
  return types ?? (parent ? typesOf(context, parent, day) : ['equity']);
}

function candidatesOf(context: Context, { index, series }: SolveOptions, day: Day): string[] {
  const { market } = context;
  if (series) {
    const members = series.filter((code) => !isPriced(market, code, day));
    if (members.length > 0) throw refusal('solve.refused.unpriced', { members, dates: [day] });
    return unique(series.map((code) => market.codeOn(code, day)));
  }

  const types = typesOf(context, index, day);
  // A series that came in with its closes alone has no type of its own.
  return market
    .listed(day)
    .filter((one) => (one.assumed || types.includes(one.type)) && isPriced(market, one.series, day))
    .map((one) => one.series);
}

/** The days that have a level and closes, which must all be of one basket. */
function sampleOf(context: Context, options: SolveOptions): Sample & { decimals: number } {
  const { market, timetable } = context;
  const { index, from, to } = options;
  const markets = typesOf(context, index, from).includes('adr') ? [false, true] : [false];
  const priced = new Set(markets.flatMap((adr) => market.daysWithRows(adr, from, to)));
  const rows = market
    .rows('official_levels', { from, to }, ['index', index])
    .filter(({ variant, currency }) => variant === 'pr' && currency === 'MXN')
    .filter(({ date }) => market.calendar.onOrBefore(date) === date && priced.has(date));
  const days = rows.map(({ date }) => date);
  const [first, last] = [days[0], days.at(-1)];
  if (!first || !last) throw refusal('solve.refused.no-levels', { index, from, to });
  const inside = timetable
    .between(index, addMonths(monthOf(first), -6), addMonths(monthOf(last), 1))
    .findLast(({ effectiveDate }) => effectiveDate > first && effectiveDate < last);
  if (inside)
    throw refusal('solve.refused.review', { index, review: inside.review, dates: [inside.effectiveDate] });
  const series = candidatesOf(context, options, first);
  return {
    index,
    days,
    series,
    levels: rows.map(({ level }) => Number(level)),
    decimals: Math.max(...rows.map(({ level }) => dec(level).decimalPlaces())),
    stakes: followShares(context, followerOf(index), series, days),
  };
}

/** With more series than days, the members stand out only if each is sharply known. */
const unsettled = ({ series }: Sample, { uncertainties, determined }: SolvedFit): string[] =>
  series.filter((_, i) => !(at(uncertainties, i) <= (determined ? USELESS : ROUGH)));

/** The context needs the rulebook of the index's follower. It is asked for no result. */
export function solveIn(context: Context, options: SolveOptions): Solution {
  const { index } = options;
  if (context.rulebook(index).formula) throw refusal('solve.refused.formula', { index });
  const sample = sampleOf(context, options);
  const { days, levels, series, stakes, decimals } = sample;
  const paths = pathsOf(levels, stakes);
  const rounding = Math.max(FINEST, 10 ** -decimals / Math.sqrt(12) / at(levels, 0));
  const fit = fitBasket(paths, rounding);
  const about = { index, from: days[0], to: days.at(-1), days: days.length, candidates: series.length };
  if (!fit) {
    const needed = series.length + SPARE_DAYS;
    if (days.length < needed) throw refusal('solve.refused.few-days', { ...about, needed });
    const miss = Math.sqrt(nearest(paths).squares / days.length);
    throw refusal('solve.refused.no-fit', { ...about, bp: inBasisPoints(miss) });
  }
  const members = unsettled(sample, fit);
  if (members.length > 0) throw refusal('solve.refused.uncertain', { ...about, members });

  const solution = solutionOf(sample, fit);
  const worst = Math.max(...fit.uncertainties);
  // Closes that a vendor kept in single precision leave a few times the rounding, and do no harm.
  if (!isTight(fit, Math.max(rounding, 10 * FINEST)))
    solution.warnings.push(notice('solve.loose', { bp: (fit.residual * 1e4).toPrecision(2) }));
  if (worst > ROUGH) solution.warnings.push(notice('solve.rough', { bp: inBasisPoints(worst) }));
  return solution;
}

/** It needs only loaded data, and writes nothing to the store. */
export async function solve(store: Store, options: SolveOptions): Promise<Solution> {
  const { from, to, asOf } = options;
  const [index = '', ...more] = checkIndexIds([followedBy(options.index)]);
  if (more.length > 0) throw new UsageError('Name one index to solve.');
  if (!isDay(from) || !isDay(to) || from > to)
    throw new UsageError(`The range must run from one day to a later one, not from ${from} to ${to}.`);
  const inputs = await JobInputs.open(
    store,
    { dataVersion: dataVersion(store, asOf).version, scope: FOLLOWED },
    asOf,
  );
  return solveIn(new TracedContext(inputs), { ...options, index });
}
