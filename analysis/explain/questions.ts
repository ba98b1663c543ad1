// The three things that `explain` is asked about, told apart by what is given.
import type { Published } from '../../ledger/reading/published.js';
import {
  addDays,
  type Day,
  firstDayOf,
  isDay,
  isMonth,
  lastDayOf,
  type Month,
  toMonth,
} from '../../methodology/dates.js';
import { UsageError } from '../../methodology/errors.js';
import type { PeriodOptions } from '../fund/terms.js';
import type { SeriesExplanation } from './record.js';

export type ExplainQuestion =
  | { of: 'series'; review: Month; series: string; version?: number }
  | { of: 'day'; date: Day }
  | ({ of: 'period' } & PeriodOptions);

/** A year, a quarter as `2020-Q1` or a month. It starts at the close before its first day. */
function periodNamed(text: string): { from: Day; to: Day } | undefined {
  const [, year, quarter, month] = /^((?:19|20|21)\d\d)(?:-Q([1-4])|-(0[1-9]|1[0-2]))?$/i.exec(text) ?? [];
  if (!year) return undefined;
  const last = Number(month ?? Number(quarter ?? 4) * 3);
  const first = month ? last : quarter ? last - 2 : 1;
  return {
    from: addDays(firstDayOf(toMonth(Number(year), first)), -1),
    to: lastDayOf(toMonth(Number(year), last)),
  };
}

export function questionOf(
  when: string | undefined,
  series: string | undefined,
  { version, from, to, against }: PeriodOptions & { version?: number },
): ExplainQuestion {
  const named = when === undefined ? undefined : periodNamed(when);
  if (when === undefined ? (from ?? to) === undefined : !named && !isDay(when))
    throw new UsageError(
      'Name a review and a series, a day as 2019-03-15, or a period: 2020, 2020-Q1, 2020-03, or --from and --to.',
    );
  if (when !== undefined && (from ?? to) !== undefined)
    throw new UsageError(`Give either ${when}, or --from and --to.`);
  if (against && (series !== undefined || (when && !named)))
    throw new UsageError('--against goes with a period, such as 2020-Q1, or --from and --to.');
  if (when && isMonth(when) && series !== undefined) return { of: 'series', review: when, series, version };
  if ((series ?? version) !== undefined)
    throw new UsageError(
      'A series and --version go with a review, as in "2019-03 WALMEX*". For the earlier figures of a day or a period, use --as-of.',
    );
  if (from && to && from >= to) throw new UsageError(`--from ${from} is not before --to ${to}.`);
  return when && !named ? { of: 'day', date: when } : { of: 'period', from, to, against, ...named };
}

/** From the published review, or from a forecast of one that is still to come. */
export async function explainInReview(
  published: Published,
  index: string,
  { review, series, version }: Extract<ExplainQuestion, { of: 'series' }>,
): Promise<SeriesExplanation> {
  const { explainForecast, isStillToCome } = await import('../forecast/explain.js');
  if (!version && isStillToCome(published, index, review))
    return explainForecast(published, index, review, series);
  const { explainSeries } = await import('./series.js');
  return explainSeries(published, published.reviewedAs(index, review), review, series, version);
}
