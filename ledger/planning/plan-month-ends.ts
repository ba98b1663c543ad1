// Which month-ends a run measures before its reviews.
import { groupBy, unique } from '../../methodology/collections.js';
import { earliest, latest, monthOf, monthsBetween, yearOf, type Month } from '../../methodology/dates.js';
import {
  monthEndsOfLevels,
  monthEndsOfReviews,
  monthEndsOfWatchlists,
  type Outline,
} from '../../methodology/month-end-needs.js';
import { OFFICIAL } from '../../methodology/results.js';
import { lastLoadedDay } from '../../store/data/versions.js';
import { monthEndLedger, publishedYears } from '../../store/results.js';
import type { JobInputs } from '../inputs/job-inputs.js';
import type { CalculationRequest, IndexPlan, MonthEndPlan } from './plan.js';

/** A longer history is a backtest, whose month-ends and watchlists between reviews are worked out when they are read. */
export const MOST_MONTHS_IN_FULL = 36;

function monthsRead(inputs: JobInputs, indices: readonly IndexPlan[]): Month[] {
  const planned = new Map(
    indices.map(({ index, reviews }) => [
      index,
      reviews ? inputs.timetable.between(index, reviews.from, reviews.to) : [],
    ]),
  );
  const outline: Outline = {
    ...inputs.outline(),
    history: (index) =>
      planned.get(index)?.map(({ priceDate, effectiveDate }) => ({ from: priceDate, to: effectiveDate })) ??
      [],
  };
  return indices.flatMap(({ index, levels, watchlists }) => [
    ...monthEndsOfReviews(outline, index, planned.get(index) ?? []),
    ...(levels ? monthEndsOfLevels(outline, index, levels.from, levels.to) : []),
    ...(watchlists ? monthEndsOfWatchlists(outline, index, watchlists.from, watchlists.to) : []),
  ]);
}

/** Every month from the first review to the last day, or for a backtest only those two. */
function monthsShown(inputs: JobInputs, request: CalculationRequest, indices: readonly IndexPlan[]): Month[] {
  const { loaded, timetable } = inputs;
  const { calendar } = loaded.data;
  const ends = indices.flatMap(({ index, reviews, levels, watchlists }) => {
    const [first, last] = [reviews?.from, reviews?.to].map((review) =>
      review ? timetable.review(index, review) : undefined,
    );
    return [
      first && last
        ? [first.dataMonth, calendar.lastWholeMonth(latest(last.priceDate, levels?.to ?? ''))]
        : [],
      watchlists ? [watchlists.from, watchlists.to] : [],
    ].flat();
  });
  if (request.kind === 'replay') ends.push(request.from, request.to);
  const asked = request.kind === 'month-end' ? [request.month] : [];
  const [firstLoaded] = [loaded.data.tradingDays(false)[0], loaded.data.tradingDays(true)[0]]
    .filter(Boolean)
    .sort();
  const [first, ...rest] = [...ends, ...asked];
  const lastDay = lastLoadedDay(loaded.manifest);
  if (!first || !firstLoaded || !lastDay) return [];
  const all = monthsBetween(
    latest(earliest(first, ...rest), monthOf(firstLoaded)),
    earliest(latest(first, ...rest), calendar.lastWholeMonth(lastDay)),
  );
  return all.length > MOST_MONTHS_IN_FULL ? [...all.slice(0, 1), ...all.slice(-1), ...asked] : all;
}

export function planMonthEnds(
  inputs: JobInputs,
  request: CalculationRequest,
  indices: readonly IndexPlan[],
): MonthEndPlan[] {
  const { store, job } = inputs;
  // Published month-ends are kept in step with the data.
  const published = publishedYears(store, job.scope).flatMap(
    (year) =>
      monthEndLedger(store, job.scope, year)
        .latest()
        ?.entries.map(({ name }) => name) ?? [],
  );
  const lastMonth = inputs.lastWholeMonth();
  const months = unique([
    ...published.filter((month) => month <= lastMonth),
    ...monthsRead(inputs, indices),
    ...(job.scope === OFFICIAL ? monthsShown(inputs, request, indices) : []),
  ]);
  const gone = published.filter((month) => !months.includes(month));
  return [...groupBy([...months, ...gone].sort(), yearOf)].map(([year, inYear]) => {
    const withdrawn = inYear.filter((month) => gone.includes(month));
    return {
      year,
      months: inYear.filter((month) => !gone.includes(month)),
      ...(withdrawn.length > 0 && { withdrawn }),
    };
  });
}
