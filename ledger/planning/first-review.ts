// Whether the loaded data reaches back far enough for a review. A gap within the data is not this file's
// business: the review itself refuses that.
import { addMonths, compareText, lastDayOf, monthOf, type Day } from '../../methodology/dates.js';
import type { MarketData } from '../../methodology/market/market-data.js';
import { MEASURES } from '../../methodology/measures/catalogue.js';
import { windowStart } from '../../methodology/measures/liquidity-inputs.js';
import { measuresOf, type Rules } from '../../methodology/rules/rulebook.js';
import type { ScheduledReview } from '../../methodology/schedule.js';

interface Need {
  what: string;
  /** The day by which the input must begin, and the day on which it does. */
  by: Day;
  first: Day | undefined;
}

function needsOf(data: MarketData, rules: Rules, { dataMonth, referenceDate }: ScheduledReview): Need[] {
  const { calendar, tables } = data;
  const types = rules.universe.types ?? ['equity'];
  const estimated = rules.bursatilidad === 'estimate';
  const measures = measuresOf(rules).map((measure) => MEASURES[measure]);
  const needs: Need[] = [{ what: 'shares', by: referenceDate, first: tables.shares[0]?.date }];
  for (const { window, monthEnds = 1, needs: inputs = [] } of measures) {
    const scored = inputs.includes('bursatilidad');
    const months = scored && estimated ? 6 : window;
    const oldest = addMonths(dataMonth, 1 - monthEnds);
    const start = months ? calendar.onOrAfter(windowStart(dataMonth, months)) : referenceDate;
    const onlyScores = scored && inputs.length === 1;
    const days = [start, ...(monthEnds > 1 && !onlyScores ? [calendar.lastBusinessDay(oldest)] : [])];
    for (const day of days) {
      if (types.some((type) => type !== 'adr'))
        needs.push({ what: 'prices', by: day, first: data.tradingDays(false)[0] });
      if (types.includes('adr'))
        needs.push({ what: 'ADR prices', by: lastDayOf(monthOf(day)), first: data.tradingDays(true)[0] });
    }
    if (scored && !estimated)
      needs.push({
        what: 'Bursatilidad scores',
        by: onlyScores ? oldest : dataMonth,
        first: tables.bursatilidad[0]?.month,
      });
    if (inputs.includes('rates'))
      needs.push({ what: 'rates', by: referenceDate, first: tables.rates[0]?.date });
  }
  if (types.includes('adr'))
    needs.push({ what: 'exchange rates', by: referenceDate, first: tables.fx[0]?.date });
  return needs;
}

/** What a reconstitution lacks because the data starts too late, in words; undefined if nothing. */
export function shortfallOf(data: MarketData, rules: Rules, review: ScheduledReview): string | undefined {
  const [longest] = needsOf(data, rules, review)
    .filter(({ by, first }) => first && first > by)
    .sort((a, b) => compareText(a.by, b.by));
  return (
    longest &&
    `its review of ${review.review} needs ${longest.what} from ${longest.by}, and they start on ${longest.first}`
  );
}
