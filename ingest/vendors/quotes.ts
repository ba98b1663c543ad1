// What the price histories of all vendors share.
import { groupBy } from '../../methodology/collections.js';
import type { TableName } from '../../store/data/tables.js';
import { CURRENCY_PAIR, instrumentOf, isMarked, type Instrument } from '../codes/instruments.js';
import { FIELDS, QUOTE_HEADERS } from '../fields.js';
import { listSome } from '../reasons.js';
import { NotWhatItSeems } from '../read/cadence.js';
import { headerKey, unitOf } from '../read/units.js';
import { dateColumn, titlesOf, type Block, type Download, type Extract } from './vendor.js';

export type Role = keyof typeof QUOTE_HEADERS;

/** The positions of one instrument's columns. */
export type Quote = Partial<Record<Role, number>> & { ticker?: string };

export const ROLES = Object.keys(QUOTE_HEADERS) as Role[];

/** The columns of one instrument, from their folded headers. Those of other instruments are left undefined. */
export function quoteOf({ request }: Download, keys: readonly (string | undefined)[]): Quote {
  const places = ROLES.flatMap((role) => {
    const chosen = request.columns?.[role];
    const headers = [...(chosen ? [headerKey(chosen)] : []), ...QUOTE_HEADERS[role]];
    const at = headers.map((header) => keys.indexOf(header)).find((found) => found >= 0);
    return at === undefined ? [] : [[role, at] as const];
  });
  return Object.fromEntries(places);
}

export const CLOSE_COLUMNS: Partial<Record<TableName, string>> = {
  daily: 'close',
  official_levels: 'level',
  fx: 'rate',
};

export const holdsCloses = (table: TableName): boolean => table in CLOSE_COLUMNS;

/** `ALSEA.MX (1).csv`, `Peñoles_PE&OLES.csv`, `Datos históricos S&P_BMV IRT.csv`, `BMV_DLY_WALMEX, 1D.csv` */
function tickerInName(name: string): string | undefined {
  const stem = name
    .normalize()
    .replace(/(\.(?!mx\b)[a-z]+)?(\.gz)?$/i, '')
    .replace(/ ?\(\d+\)$|, 1?D(_\w+)?$/, '')
    .replace(/^(daily|official.levels|fx|events)(?![a-z])[-_ .]*/i, '')
    .replace(/datos[ _]hist[^ _]+([ _]del?\b)?|historical[ _]data|stock[ _]price[ _]history/i, '')
    .replace(/(?<![a-z])([dD]ividend(o?s)?|[sS]plits|[aA]ctions|[hH]istory)(?![a-z])/, '')
    .replace(/^[-_ ]+|[-_ ]+$/g, '');
  if (/^S&P.?BMV/i.test(stem) || /^(IPC|IRT|MEXBOL)(?![A-Za-z\d])/.test(stem))
    return stem.replace(/[ _]\d[-\d_ ]{3,}$/, '');
  const [, base, quoted] = CURRENCY_PAIR.exec(stem) ?? [];
  if (base) return `${base}${quoted}=X`;
  const listed = /^(BMV|BIVA|NYSE|NASDAQ|AMEX|BMFBOVESPA)(?:_DLY)?_([^_]+)$/.exec(stem);
  if (listed) return `${listed[1]}:${listed[2]}`;
  const last = /\(([^()]+)\)$/.exec(stem)?.[1] ?? stem.split('_').at(-1) ?? '';
  const isCode = /^([A-Z^][A-Z\d&*=. -]*( (Equity|Index|Curncy))?|\d+\.[A-Z]+)$/.test(last) || isMarked(last);
  return /([^_ ]+\.MX)(?![a-z])/i.exec(stem)?.[1] ?? (isCode ? last : undefined);
}

/** The instrument that a file's title or name says that it is about. */
export const tickerOf = ({ name, header }: Download): string | undefined =>
  titlesOf(header).find((cell) => /^\S+( \S+)? (Equity|Index|Curncy)$|^\S+\.MX$/.test(cell)) ??
  tickerInName(name);

/** The currency that a title gives, as Bloomberg's do in a row of their own. */
function currencyInTitle({ header: { head, row } }: Download): string | undefined {
  const isCurrency = ({ cells: [label = ''] }: { cells: string[] }): boolean =>
    QUOTE_HEADERS.currency.includes(headerKey(label));
  return head.rows.slice(0, row).find(isCurrency)?.cells[1]?.trim() || undefined;
}

/** What the user says of a file can only mean its one instrument, and gives way to a code that says more. */
function placeOf(
  { request, named }: Download,
  ticker: string | undefined,
  alone: boolean,
): Instrument | undefined {
  const found = instrumentOf(ticker);
  if (!alone) return found;
  if (named === 'official_levels' || (request.index && !request.series && !named))
    return { ...found, table: 'official_levels', ...(request.index && { index: request.index }) };
  if (named === 'fx' && (found?.table === 'daily' || request.table)) return found && { table: 'fx' };
  return found;
}

function blockOf(download: Download, quote: Quote, instrument: Instrument): Block {
  const { close, volume, value, open, high = -1, low = -1 } = quote;
  const date = quote.date ?? dateColumn(download);
  const currency = quote.currency ?? currencyInTitle(download);
  if (instrument.table === 'official_levels') {
    const { index, variant } = instrument;
    return { date, index, variant, level: close, currency: currency ?? instrument.currency };
  }
  if (instrument.table === 'daily')
    return { date, series: quote.ticker ?? quote.series, close, volume, value, currency };
  // Where the high and the low are the close, the open is too, and shows nothing.
  return { date, rate: close, open: download.rows.some((row) => row[high] !== row[low]) ? open : undefined };
}

/** The closes of stocks, indices and the dollar, as one extract for each table. `passed` are left out. */
export function closesOf(download: Download, quotes: readonly Quote[], alone = quotes.length === 1) {
  const placed = quotes.map((given) => {
    const quote = { ...given, ticker: (alone ? download.request.series : undefined) ?? given.ticker };
    return { quote, instrument: placeOf(download, quote.ticker, alone) };
  });
  const known = quotes.flatMap((quote) => ROLES.map((role) => quote[role]));
  const extracts = [...groupBy(placed, ({ instrument }) => instrument?.table)].flatMap(
    ([table, group]): Extract[] => {
      const blocks = group.flatMap(({ quote, instrument }) =>
        instrument ? [blockOf(download, quote, instrument)] : [],
      );
      return table ? [{ kind: 'history', table, blocks, known }] : [];
    },
  );
  return {
    extracts,
    stocks: placed.flatMap(({ quote, instrument }) => (instrument?.table === 'daily' ? quote : [])),
    passed: placed.flatMap(({ quote: { ticker = '' }, instrument }) => (instrument ? [] : ticker)),
  };
}

/** Says what was passed over, and refuses a file that has nothing else. */
export function noting(extracts: Extract[], passed: readonly string[], ...notes: string[]): Extract[] {
  const unread = `${listSome(passed, 10)}: only stocks, S&P/BMV indices and pesos per dollar are loaded.`;
  const [first, ...rest] = extracts;
  if (!first) throw new NotWhatItSeems(`holds ${unread}`);
  const warnings = [
    ...(first.warnings ?? []),
    ...(passed.length > 0 ? [`Passed over ${unread}`] : []),
    ...notes,
  ];
  return [{ ...first, warnings }, ...rest];
}

/** A day without a dividend has a zero, and one without a split a zero or a one. */
export const NO_AMOUNT = "regexp_full_match(concat(t_amount), '[0.,]*')";
export const NO_RATIO = "regexp_full_match(concat(t_ratio), '[0.,]*|1([.,]0*)?|1[:/]1')";

/** The dividends and splits that stand in columns of their own. */
export function eventsOf(download: Download, stocks: readonly Quote[]): Extract[] {
  const amount = FIELDS.events.find(({ name }) => name === 'amount');
  const blocks = stocks.flatMap(
    ({ ticker, series, date = dateColumn(download), dividend, dividendCurrency, split }) => {
      const event = { date, series: ticker ?? series };
      const inHeader =
        amount && unitOf('events', amount, download.header.cells[dividend ?? -1] ?? '').currency;
      const currency = dividendCurrency ?? inHeader;
      return [
        ...(dividend === undefined ? [] : [{ ...event, type: 'dividend', amount: dividend, currency }]),
        ...(split === undefined ? [] : [{ ...event, type: 'split', ratio: split, currency: '' }]),
      ];
    },
  );
  const has = (role: Role): boolean => stocks.some((stock) => stock[role] !== undefined);
  const skip = [...(has('dividend') ? [NO_AMOUNT] : []), ...(has('split') ? [NO_RATIO] : [])].join(' AND ');
  return blocks.length > 0 ? [{ kind: 'events', table: 'events', blocks, skip }] : [];
}
