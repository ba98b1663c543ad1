// Lists of dividends or splits, whose headers or names say what a column of types would.

import { eventsOf, NO_AMOUNT, NO_RATIO, quoteOf, tickerOf } from './quotes.js';
import { columnOf, unlabelledDates, type Extract, type Vendor } from './vendor.js';

const RESTATED =
  'Yahoo restates dividends for later splits. These were stored as written, so check any that comes before a split. ' +
  'A history with its closes is stored as traded.';

export const actions: Vendor = {
  read(download) {
    const { name, keys, request, named } = download;
    const at = (column: string): number | undefined => columnOf(download, 'events', column);
    const quote = quoteOf(download, keys);
    const date = at('date') ?? unlabelledDates(download);
    if ((named && named !== 'events') || date === undefined) return undefined;
    const ticker = quote.series === undefined ? (request.series ?? tickerOf(download)) : undefined;
    const isOwn = named !== undefined && ticker === undefined;
    const isTyped = at('type') !== undefined;
    if (isTyped && isOwn) return undefined;

    const says = (pattern: RegExp): boolean => pattern.test(name) || keys.some((key) => pattern.test(key));
    const told = request.set?.type;
    const hasDividends = at('amount') !== undefined && (quote.dividend !== undefined || says(/dividend/i));
    const hasSplits = at('ratio') !== undefined && (quote.split !== undefined || says(/split/i));
    const list: Extract = { kind: 'events', table: 'events', blocks: [], findsColumns: true, isOwn };
    const block = { date, series: ticker };
    if (isTyped) return hasDividends || hasSplits || named ? [{ ...list, blocks: [block] }] : undefined;
    if (hasDividends && hasSplits) {
      const both = {
        ...quote,
        date,
        ticker,
        dividend: at('amount'),
        dividendCurrency: at('currency'),
        split: at('ratio'),
      };
      const warnings = keys.includes('stocksplits') ? [RESTATED] : [];
      return eventsOf(download, [both]).map((extract) => ({ ...extract, isOwn, warnings }));
    }
    if (!hasDividends && !hasSplits)
      return told && !named && (at('amount') ?? at('ratio')) !== undefined
        ? [{ ...list, blocks: [block] }]
        : undefined;
    const type = told ?? (hasDividends ? 'dividend' : 'split');
    const skip = hasDividends
      ? `t_amount IS NOT NULL AND ${NO_AMOUNT}`
      : `t_ratio IS NOT NULL AND ${NO_RATIO}`;
    return [{ ...list, blocks: [{ ...block, type }], skip }];
  },
};
