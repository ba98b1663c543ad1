// A table of closes with a row for each day and a column for each ticker.
import { KNOWN_HEADERS } from '../fields.js';
import { readDay } from '../read/days.js';
import { dateColumn, histories } from './quotes.js';
import type { Vendor } from './vendor.js';

const MARKED = /\.MX$|=X$|^\^| MM( Equity)?$/i;
const TICKER = /^[A-Z][A-Z\d&*. -]{0,19}$/;
/** Nothing in such a table says what its figures are, so its name must not say that they are something else. */
const NOT_CLOSES =
  /(?<![a-z])(vol(ume|umen)?(e?s)?|returns?|rend\w*|weights?|ponderaci\w*|shares|acciones|caps?|open|highs?|lows?|dividend\w*|importes?|values?)(?![a-z])/i;

export const wide: Vendor = {
  headers: MARKED,

  read(download) {
    const { name, header, keys, rows, request, named } = download;
    if (request.series || request.index || request.columns?.close || request.columns?.series)
      return undefined;
    if (named ? named !== 'daily' : NOT_CLOSES.test(name)) return undefined;
    const date = dateColumn(download);
    const quotes = header.cells.flatMap((ticker, close) =>
      close !== date && !/^(unnamed.*)?$/i.test(ticker) ? [{ ticker, close }] : [],
    );
    const marked = quotes.some(({ ticker }) => MARKED.test(ticker));
    const allTickers = quotes.every(
      ({ ticker, close }) =>
        MARKED.test(ticker) || (TICKER.test(ticker) && !KNOWN_HEADERS.has(keys[close] ?? '')),
    );
    const extraRows = /^date$/i.test(rows[0]?.[0] ?? '') ? 1 : 0;
    const isDated = rows.some(
      (row) => readDay(row[date]?.split(/[ T]\d\d?:/)[0] ?? '', 'dmy') ?? readDay(row[date] ?? '', 'mdy'),
    );
    if (!allTickers || !isDated || quotes.length < (marked ? 1 : 2)) return undefined;
    const adjusted = /adj|ajust/i.test(name)
      ? ['Its name says that these closes are adjusted. Load prices as they traded.']
      : [];
    return histories({ ...download, named: undefined }, quotes)?.map((extract) => ({
      ...extract,
      extraRows,
      warnings: [...(extract.warnings ?? []), ...(extract.table === 'daily' ? adjusted : [])],
    }));
  },
};
