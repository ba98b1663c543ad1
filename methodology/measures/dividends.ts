// Rentable's five-year dividend record.
import { notice } from '../../notices/notice.js';
import { addDays, addMonths, lastDayOf, LONG_AGO, monthNumber, yearOf, type Day } from '../dates.js';
import { dec, sum, ZERO, type Decimal } from '../decimal.js';
import type { CorporateEvent } from '../inputs.js';
import { isIndexDividend, ratioOf, splitRatio } from '../market/corporate-actions.js';
import type { Market } from '../market/market.js';
import type { Rebalance } from '../selection/rebalance.js';
import { define, flag } from './definition.js';
import type { Measures } from './measures.js';

const YEARS = 5;

interface DividendRecord {
  /** Of the five 12-month periods to the reference month, those with a payment. */
  years: number;
  /** The yearly mean of payments over the close before each. */
  yield: Decimal;
  /** The yearly mean of payments in pesos, per share of `day`. */
  perShare: Decimal;
}

const isPayment = (market: Market, event: CorporateEvent): boolean =>
  event.type === 'special_dividend' ||
  event.type === 'stock_dividend' ||
  isIndexDividend(event, market.sessionPolicy(event.date));

/** The close before an ex-date, per share after that day's splits. Before prices begin, the first close stands in. */
function closeBefore(
  { context: { market }, notes, referenceDate }: Rebalance,
  series: string,
  date: Day,
): Decimal | null {
  const eve = addDays(date, -1);
  const close = market.price(series, eve);
  if (close) return close.div(market.splitFactor(series, eve, date));
  const first = market.history(series, referenceDate).firstClose();
  if (!first || first > referenceDate) return null;
  notes.push(notice('old-dividends'));
  return market.price(series, first)?.times(market.splitFactor(series, date, first)) ?? null;
}

function dividendRecord(rebalance: Rebalance, series: string, day: Day): DividendRecord {
  const { context, dataMonth, referenceDate } = rebalance;
  const { market } = context;
  const after = lastDayOf(addMonths(dataMonth, -12 * YEARS));
  const payments = market
    .events(after, referenceDate, series)
    .filter((event) => isPayment(market, event))
    .map((event) => {
      const close = closeBefore(rebalance, series, event.date);
      // A stock dividend is worth its new shares at the price after it.
      const amount =
        event.type === 'stock_dividend'
          ? (close?.times(ratioOf(event)).div(splitRatio(event)) ?? ZERO)
          : market.amountInPesos(event);
      const monthsAgo =
        (yearOf(dataMonth) - yearOf(event.date)) * 12 + monthNumber(dataMonth) - monthNumber(event.date);
      return {
        year: Math.floor(monthsAgo / 12),
        yield: close && amount.div(close),
        perShare: amount.div(market.splitFactor(series, event.date, day)),
      };
    });
  return {
    years: new Set(payments.map(({ year }) => year)).size,
    yield: sum(payments.map((payment) => payment.yield)).div(YEARS),
    perShare: sum(payments.map(({ perShare }) => perShare)).div(YEARS),
  };
}

/** A cancellation stands until the series pays again. */
function hasCancelledDividend(market: Market, series: string, day: Day): boolean {
  const cancelled = market
    .capitalEvents(LONG_AGO, day, series)
    .findLast(({ type }) => type === 'dividend_cancelled');
  return !!cancelled && !market.events(cancelled.date, day, series).some((event) => isPayment(market, event));
}

const recordOf = (measures: Measures, series: string): DividendRecord =>
  measures.once(`dividends ${series} ${measures.day}`, () =>
    dividendRecord(measures.rebalance, series, measures.day),
  );

export const DIVIDENDS = define({
  dividendYears: {
    label: 'years with dividends out of 5',
    unit: 'count',
    needs: ['events'],
    value: (measures, series) => dec(recordOf(measures, series).years),
  },
  dividendYield: {
    label: '5-year mean dividend yield',
    unit: 'percent',
    needs: ['events'],
    value: (measures, series) => recordOf(measures, series).yield,
  },
  dividendsPaid: {
    label: '5-year mean dividends on floating shares',
    unit: 'money',
    needs: ['events'],
    value(measures, series) {
      const { market, day, policy } = measures;
      return market.floatShares(series, day, policy)?.times(recordOf(measures, series).perShare) ?? null;
    },
  },
  dividendCancelled: {
    label: 'dividend cancelled',
    unit: 'flag',
    needs: ['events'],
    value: ({ market, rebalance }, series) => flag(hasCancelledDividend(market, series, rebalance.priceDate)),
  },
});
