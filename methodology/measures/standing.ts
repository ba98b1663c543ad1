// A series' standing on the exchange, and its issuer's.
import { notice } from '../../notices/notice.js';
import {
  addMonths,
  compareText,
  firstDayOf,
  lastDayOf,
  monthNumber,
  monthOf,
  monthsAfter,
  yearOf,
  type Day,
} from '../dates.js';
import { dec, decOrNull } from '../decimal.js';
import type { Numeric } from '../inputs.js';
import { define, flag } from './definition.js';
import type { Measures, Value } from './measures.js';

const MOST_HISTORY_MONTHS = 60;
const SCORE_LIFE_MONTHS = 12;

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
  const contracts = measures
    .issuersOf(series)
    .flatMap((issuer) => measures.market.marketMakers(issuer, measures.day));
  return flag(contracts.some(({ to }) => !to || to >= since));
}

function currentScore(measures: Measures, series: string): Numeric | undefined {
  const { referenceDate } = measures.rebalance;
  const days = { from: monthsAfter(referenceDate, -SCORE_LIFE_MONTHS), to: referenceDate };
  const rows = measures
    .issuersOf(series)
    .flatMap((issuer) => measures.market.rows('sustainability', days, ['issuer', issuer]));
  return rows.sort((a, b) => compareText(b.date, a.date))[0]?.score;
}

function warnOfUnscored(measures: Measures): void {
  const unscored = measures.peers.filter((series) => !currentScore(measures, series));
  if (unscored.length > 0)
    measures.rebalance.warnings.push(
      notice('no-sustainability', { months: SCORE_LIFE_MONTHS, members: unscored }),
    );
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
      measures.once('warned of scores', () => warnOfUnscored(measures));
      return decOrNull(currentScore(measures, series));
    },
  },
});
