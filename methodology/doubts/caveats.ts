// Doubts about a whole kind of data, which have no size.
import { addDays, earliest, monthsAfter, type Day } from '../dates.js';
import type { Market } from '../market/market.js';

/** A market in which nobody pays for this long has had its dividends left out. */
const DRY_MONTHS = 6;

export const NO_DIVIDENDS =
  'No dividends are loaded for some of these days, so total and net return only repeat the price return there.';

export function caveatsOfCloses(market: Market, from: Day, to: Day): string[] {
  return market.hasLastTradeCloses(from, to)
    ? [
        `Some closes are last trades, where the exchange is reported to take the average price of the last 20 minutes. Load trades with --close vwap20 for that.`,
      ]
    : [];
}

export function caveatsOfDividends(market: Market, from: Day, to: Day): string[] {
  const events = market.events(earliest(addDays(from, -1), monthsAfter(to, -DRY_MONTHS)), to);
  return events.some(({ type, regular }) => type === 'dividend' || regular) ? [] : [NO_DIVIDENDS];
}
