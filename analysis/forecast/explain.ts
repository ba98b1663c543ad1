// Why a series is in or out of a review that is still to come.
import type { Published } from '../../ledger/reading/published.js';
import { unique } from '../../methodology/collections.js';
import { monthOf, type Month } from '../../methodology/dates.js';
import { followedBy } from '../../methodology/official/rulebooks.js';
import { rulesOn } from '../../methodology/rules/rulebook.js';
import { distinct, notice } from '../../notices/notice.js';
import { lastLoadedDay } from '../../store/data/versions.js';
import { whyOutside } from '../explain/absence.js';
import { findSeries, recordOf, type SeriesExplanation } from '../explain/record.js';
import { workOutForecast } from './forecast.js';
import type { Forecast } from './terms.js';

/** Whether a review is unpublished, and late enough that it may not have taken effect. */
export function isStillToCome(published: Published, name: string, review: Month): boolean {
  const lastDay = lastLoadedDay(published.data());
  const indices = published.indices();
  const reviewed = published.reviewedAs(name, review);
  if (reviewed !== name || (indices.includes(name) && published.findReview(name, review))) return false;
  const known = indices.includes(name) || !followedBy(name).includes('@');
  return known && lastDay !== undefined && review >= monthOf(lastDay);
}

export async function explainForecast(
  published: Published,
  name: string,
  review: Month,
  typed: string,
): Promise<SeriesExplanation & Pick<Forecast, 'suspect'>> {
  const { forecast, snapshot, context } = await workOutForecast(published, name, { review });
  const { index, kind, asOf, effectiveDate, unjudged, suspect } = forecast;
  const { securities, constituents } = context.data.tables;
  const series = findSeries(typed, unique([...securities, ...constituents].map((row) => row.series)));
  const { caps, universe } = rulesOn(context.rulebook(index), effectiveDate);
  const record = recordOf(snapshot, context.market, caps, series);
  const lacking = unjudged.includes(series);
  const outside = (): string =>
    kind === 'reweight'
      ? 'it is no member, and a reweight adds nobody'
      : whyOutside(context.market, snapshot, universe, series, universe.parent);
  return {
    index: name,
    version: 0,
    asOf,
    ...record,
    outcome: lacking ? 'not a candidate' : record.outcome,
    reason: lacking
      ? 'it is a member, but lacks the prices, shares or volumes to be judged by'
      : (record.reason ?? outside()),
    excessCrosses: null,
    see: [],
    ...(suspect && { suspect }),
    notes: distinct([notice('forecast.explained', { dates: [asOf] }), ...forecast.notes, ...record.notes]),
    warnings: distinct([...forecast.warnings, ...record.warnings]),
  };
}
