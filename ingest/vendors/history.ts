// Histories of prices, with any dividends and splits beside them. Their columns are known by their headers alone, so
// this reads Yahoo, Alpha Vantage, Tiingo, Bloomberg, R and their like.
import { groupBy, unique } from '../../methodology/collections.js';
import { quoteText } from '../../store/duckdb/database.js';
import { instrumentOf, isMarked } from '../codes/instruments.js';
import { NEEDLESS_HEADERS } from '../fields.js';
import { NotWhatItSeems } from '../read/cadence.js';
import { listSome } from '../reasons.js';
import { fieldKey, labelsOf, splitLabel, type Labels } from './labels.js';
import { closesOf, eventsOf, holdsCloses, noting, quoteOf, ROLES, tickerOf, type Quote } from './quotes.js';
import { allColumns, columnOf, unlabelledDates, type Download, type Extract, type Vendor } from './vendor.js';

/** Bloomberg's and LSEG's. */
const VENDORS_CLOSES = ['pxlast', 'trdprc1', 'priceclose'];

const hasRange = ({ high, low }: Quote): boolean => high !== undefined && low !== undefined;
const hasEvents = ({ dividend, split }: Quote): boolean => (dividend ?? split) !== undefined;

/** Yahoo's figures are restated for later splits. Other vendors give prices as traded, and call their splits otherwise. */
function restatedBy(fields: readonly (string | undefined)[], isYahoos: boolean): string | undefined {
  const has = (...keys: string[]): boolean => keys.some((key) => fields.includes(key));
  if (has('stocksplits') || (has('splits') && has('adjclose', 'dividends'))) return 'Yahoo';
  return has('adjopen', 'splitcoefficient', 'splitfactor', 'split', 'splitratio', ...VENDORS_CLOSES) ||
    !isYahoos
    ? undefined
    : 'Yahoo';
}

/** Asked to adjust its closes, yfinance leaves out Adj Close, or fills it only for a ticker that failed. */
function loweredCloses({ rows }: Download, stocks: readonly Quote[]): string[] {
  const isFilled = (at = -1): boolean =>
    rows.some((row) => /^\s*\d/.test(row[at] ?? '') && /\d/.test(row[0] ?? ''));
  const lowered = stocks.some(
    ({ close, adjusted }) => adjusted === undefined || (isFilled(close) && !isFilled(adjusted)),
  );
  return lowered
    ? [
        'There is no Adj Close column, so yfinance probably adjusted these closes for dividends, ' +
          'which a total return would then count twice. Download with auto_adjust=False.',
      ]
    : [];
}

/** Several instruments side by side. */
function labelled(download: Download, { columns, extraRows }: Labels): Extract[] {
  const quotes = [...groupBy(columns, ({ ticker }) => ticker)].flatMap(([ticker, own]): Quote[] => {
    const keys: (string | undefined)[] = [];
    for (const { field, at } of own) keys[at] = fieldKey(field);
    const quote = { ...quoteOf(download, keys), series: undefined, ticker };
    return quote.close !== undefined || hasEvents(quote) ? [quote] : [];
  });
  if (quotes.length === 0)
    throw new NotWhatItSeems(
      `has no closes as traded, dividends or splits, only ${listSome(unique(columns.map(({ field }) => field)))}.`,
    );
  const { extracts, stocks, passed } = closesOf(
    download,
    quotes.filter(({ close }) => close !== undefined),
  );
  const events = eventsOf(download, [...stocks, ...quotes.filter(({ close }) => close === undefined)]);
  const read = new Set(quotes.flatMap((quote) => ROLES.map((role) => quote[role])));
  const unknown = columns.filter(
    ({ field, at }) => !read.has(at) && !NEEDLESS_HEADERS.has(fieldKey(field) ?? ''),
  );
  const fields = columns.map(({ field }) => fieldKey(field));
  const isYahoos = fields.includes('close') && quotes.every(({ ticker = '' }) => !/ |^\.|=$/.test(ticker));
  const names = unique(unknown.map(({ field }) => field));
  const notes = [
    ...(isYahoos ? loweredCloses(download, stocks) : []),
    ...(names.length > 0 ? [`Columns not used: ${listSome(names, 30)}.`] : []),
  ];
  const known = extraRows > 0 || download.header.row > 0 ? allColumns(download) : columns.map(({ at }) => at);
  const common = {
    extraRows,
    known,
    restatedBy: restatedBy(fields, isYahoos),
    marksMexico: isYahoos && extraRows > 0,
  };
  return noting([...extracts, ...events], passed, ...notes).map((extract) => ({
    ...extract,
    ...common,
  }));
}

function finish(
  download: Download,
  extracts: Extract[],
  stocks: readonly Quote[],
  passed: string[],
): Extract[] {
  const { keys } = download;
  const vendor = restatedBy(keys, keys.includes('adjclose') || keys.includes('adjusted'));
  const notes = vendor && keys.includes('dividends') ? loweredCloses(download, stocks) : [];
  return noting(extracts, passed, ...notes).map((extract) => ({ ...extract, restatedBy: vendor }));
}

/** The history of the one instrument that the file's name or an option gives. */
export function oneHistory(download: Download): Extract[] | undefined {
  const { request, named } = download;
  const quote = { ...quoteOf(download, download.keys), ticker: tickerOf(download) };
  const index = columnOf(download, 'official_levels', 'index');
  const hasOwner = quote.series !== undefined || (index !== undefined && index !== unlabelledDates(download));
  if (quote.close === undefined || hasOwner || (named && !holdsCloses(named))) return undefined;
  const isTold = Boolean(request.series ?? request.index);
  const isNoStock = instrumentOf(request.series)?.table !== 'daily';
  const isKnown = named
    ? isNoStock || (!isTold && named !== 'fx' && isMarked(quote.ticker ?? ''))
    : isTold || quote.ticker !== undefined;
  if (!hasRange(quote) && !hasEvents(quote) && !isKnown) return undefined;
  const { extracts, stocks, passed } = closesOf(download, [quote]);
  const closes = extracts.map((extract) => ({ ...extract, findsColumns: true }));
  return finish(download, [...closes, ...eventsOf(download, stocks)], stocks, passed);
}

/** A row for each series and day. It needs help only with events, with what is no stock, or for lack of a name. */
function longHistory(download: Download): Extract[] | undefined {
  const { named, others } = download;
  const quote = quoteOf(download, download.keys);
  if (quote.close === undefined || quote.series === undefined || (named && named !== 'daily'))
    return undefined;
  const isQuotes =
    !named &&
    (hasRange(quote) ||
      quote.adjusted !== undefined ||
      download.keys.some((key) => VENDORS_CLOSES.includes(key)));
  if (!hasEvents(quote) && others.length === 0 && !isQuotes) return undefined;
  const isOneOf = (codes: readonly string[]): string =>
    `list_contains([${codes.map(quoteText).join(', ')}]::VARCHAR[], clean(c${quote.series}))`;
  const closes: Extract = { kind: 'history', table: 'daily', blocks: [{}], findsColumns: true };
  const ofStocks = [closes, ...eventsOf(download, [quote])].map((extract) => ({
    ...extract,
    skip: `(${extract.skip ?? 'false'}) OR ${isOneOf(others)}`,
  }));
  const apart = others.map((ticker) => ({ ticker, ...closesOf(download, [{ ...quote, ticker }], false) }));
  const ofOthers = apart.flatMap(({ ticker, extracts }) =>
    extracts.map((extract) => ({ ...extract, skip: `NOT ${isOneOf([ticker])}` })),
  );
  const passed = apart.flatMap((one) => one.passed);
  return finish(download, [...ofStocks, ...ofOthers], [quote], passed).map((extract) => ({
    ...extract,
    isOwn:
      named !== undefined &&
      extract.restatedBy === undefined &&
      (extract.table === 'daily' || extract.kind === 'events'),
  }));
}

export const history: Vendor = {
  marksHeader: (cell) => /\.(Close|Adjusted)$/.test(cell) && splitLabel(cell) !== undefined,

  read(download) {
    const labels = !download.named || holdsCloses(download.named) ? labelsOf(download) : undefined;
    return labels ? labelled(download, labels) : (oneHistory(download) ?? longHistory(download));
  },
};
