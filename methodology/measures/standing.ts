// A series' standing on the exchange, and its issuer's.
import { addMonths, firstDayOf, lastDayOf, monthNumber, monthOf, yearOf, type Day } from '../dates.js';
import { dec, decOrNull } from '../decimal.js';
import { define, flag, type Value } from './definition.js';
import type { Measures } from './measures.js';

const MOST_HISTORY_MONTHS = 60;

/** The longest window on whose first trading day the series was already listed. */
function historyMonths({ market, rebalance: { dataMonth }, day }: Measures, series: string): number {
  const listedOn = market.listedOn(series, day);
  const later = (yearOf(dataMonth) - yearOf(listedOn)) * 12 + monthNumber(dataMonth) - monthNumber(listedOn);
  if (later >= MOST_HISTORY_MONTHS) return MOST_HISTORY_MONTHS;
  const month = monthOf(listedOn);
  const wholeFirstMonth = listedOn <= (market.firstTradingDay(series, month) ?? lastDayOf(month));
  return Math.max(0, later + Number(wholeFirstMonth));
}

function previousReferenceDate({ rebalance: { context, index, referenceDate } }: Measures): Day {
  const month = monthOf(referenceDate);
  const previous = context.timetable
    .between(index, addMonths(month, -24), addMonths(month, 2))
    .findLast((review) => review.kind === 'reconstitution' && review.referenceDate < referenceDate);
  return previous?.referenceDate ?? referenceDate;
}

function hadMarketMaker(measures: Measures, series: string, since: Day): Value {
  const contracts = measures.market.marketMakers(measures.issuerOf(series), measures.day);
  return flag(contracts.some(({ to }) => !to || to >= since));
}

export const STANDING = define({
  historyMonths: {
    label: 'months of history (60 at most)',
    unit: 'count',
    value: (measures, series) => dec(historyMonths(measures, series)),
  },
  newListing: {
    label: 'listed since the previous reference date',
    unit: 'flag',
    value(measures, series) {
      const previous = measures.once('previous reference date', () => previousReferenceDate(measures));
      return flag(measures.market.listedOn(series, measures.day) > previous);
    },
  },
  suspended: {
    label: 'suspended',
    unit: 'flag',
    value: ({ market, day }, series) => flag(market.history(series, day).suspensionOn(day) !== undefined),
  },
  marketMaker: {
    label: 'market maker under contract',
    unit: 'flag',
    needs: ['market_makers'],
    value: (measures, series) => hadMarketMaker(measures, series, measures.day),
  },
  marketMaker6m: {
    label: 'market maker within 6 months',
    unit: 'flag',
    needs: ['market_makers'],
    value: (measures, series) =>
      hadMarketMaker(measures, series, firstDayOf(addMonths(measures.rebalance.dataMonth, -5))),
  },
  sustainability: {
    label: 'sustainability score',
    unit: 'number',
    needs: ['sustainability'],
    value(measures, series) {
      const known = { to: measures.rebalance.referenceDate };
      return decOrNull(
        measures.market.rows('sustainability', known, ['issuer', measures.issuerOf(series)]).at(-1)?.score,
      );
    },
  },
});
