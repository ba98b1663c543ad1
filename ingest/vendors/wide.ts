// A table of closes with a row for each day and a column for each ticker.
import { instrumentOf, isMarked } from '../codes/instruments.js';
import { KNOWN_HEADERS } from '../fields.js';
import { EPOCH, looksDated, readDay } from '../read/days.js';
import { CLOSE_COLUMNS, closesOf, holdsCloses, noting } from './quotes.js';
import { columnOf, dateColumn, type Vendor } from './vendor.js';

const TICKER = /^[A-Z][A-Z\d&*. -]{0,19}$/;
/** Nothing in such a table says what its figures are, so its name must not say that they are something else. */
const NOT_CLOSES =
  /(?<![a-z])(vol(ume|umen)?(e?s)?|returns?|rend\w*|weights?|ponderaci\w*|shares|acciones|caps?|open|highs?|lows?|dividend\w*|splits?|importes?|values?)(?![a-z])/i;
const ADJUSTED = 'Its name says that these closes are adjusted. Load prices as they traded.';

const AT_THE_OPEN =
  "Yahoo's MXN=X may be stamped at the open, and so a day late. Its whole history, with Open, would show that.";

export const wide: Vendor = {
  marksHeader: (cell) => cell.length <= 60 && isMarked(cell),

  read(download) {
    const { name, header, keys, rows, request, named } = download;
    const { columns = {} } = request;
    if (
      request.series ||
      request.index ||
      ['close', 'series', 'level', 'rate'].some((column) => column in columns)
    )
      return undefined;
    if (named ? !holdsCloses(named) : NOT_CLOSES.test(name)) return undefined;
    if (named && columnOf(download, named, CLOSE_COLUMNS[named] ?? '') !== undefined) return undefined;
    const date = dateColumn(download);
    const quotes = header.cells.flatMap((ticker, close) =>
      close !== date && !/^(unnamed.*)?$/i.test(ticker) ? [{ ticker, close }] : [],
    );
    const marked = quotes.some(({ ticker }) => isMarked(ticker));
    const allTickers = quotes.every(
      ({ ticker, close }) =>
        isMarked(ticker) || (TICKER.test(ticker) && !KNOWN_HEADERS.has(keys[close] ?? '')),
    );
    const isAsNamed =
      !named || named === 'daily' || quotes.every(({ ticker }) => instrumentOf(ticker)?.table !== 'daily');
    const isDated = rows.some(
      ({ [date]: cell = '' }) => looksDated(cell) || EPOCH.test(cell) || readDay(cell, 'dmy'),
    );
    if (!allTickers || !isAsNamed || !isDated || quotes.length < (marked ? 1 : 2)) return undefined;
    const extraRows = /^date$/i.test(rows[0]?.[0] ?? '') ? 1 : 0;
    // LSEG also writes .MX, but has its own codes for indices and currencies.
    const has = (pattern: RegExp): boolean => quotes.some(({ ticker }) => pattern.test(ticker));
    const restatedBy = has(/\.MX$|^\^|=X$/) && !has(/^\.|=$/) ? 'Yahoo' : undefined;
    const { extracts, stocks, passed } = closesOf(download, quotes, false);
    const notes = [
      ...(stocks.length > 0 && /adj|ajust/i.test(name) ? [ADJUSTED] : []),
      ...(has(/^(USD)?MXN=X$/) ? [AT_THE_OPEN] : []),
    ];
    return noting(extracts, passed, ...notes).map((extract) => ({ ...extract, extraRows, restatedBy }));
  },
};
