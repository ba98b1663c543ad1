import { basename } from 'node:path';
import { daysBetween, weekday, type Day } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';
import type { TableName } from '../../store/tables.js';
import { FIELDS } from '../fields.js';
import type { LoadRequest } from '../request.js';
import { INDEX } from '../words.js';
import { readDay } from './days.js';
import { headerKey, type Header } from './header.js';

/** What a known download leaves unsaid. */
export interface Vendor {
  /** `prices` is one instrument's history, as from Yahoo Finance or Investing.com. */
  kind: 'prices' | 'holdings';
  table: TableName;
  /** Fields by position, and fields with one value for the whole file. */
  columns: Record<string, number>;
  constants: Record<string, string | undefined>;
  /** Rows of the header below its first. */
  extraRows: number;
  /** An SQL condition for rows that are not data. */
  skip: string;
  warnings: string[];
}

/** The file is sound, but is not what it would be loaded as. The rest of its folder can still load. */
export class NotDailyCloses extends Refusal {}

const headersOf = (field: string): string[] => FIELDS.daily.find(({ name }) => name === field)?.headers ?? [];

const position = (keys: readonly string[], ...names: string[]): number =>
  names.map((name) => keys.indexOf(name)).find((found) => found >= 0) ?? -1;

/** iShares holdings: the date is in a title row, and the fund's own share counts are not index shares. */
function holdings(file: string, { head, row, cells }: Header, request: LoadRequest): Vendor | undefined {
  const keys = cells.map(headerKey);
  const series = position(keys, 'ticker');
  const weight = position(keys, 'peso', 'weight');
  const assetClass = position(keys, 'clasedeactivo', 'assetclass');
  if (Math.min(series, weight, assetClass) < 0 || position(keys, ...headersOf('date')) >= 0) return undefined;
  const title = head.rows.slice(0, row).flatMap((above) => above.cells.map((cell) => cell.trim()));
  const date = title.find((cell) => /\D/.test(cell) && (readDay(cell, 'dmy') ?? readDay(cell, 'mdy')));
  const index = request.index ?? (/naftrac/i.test([file, ...title].join()) ? 'ipc' : undefined);
  return {
    kind: 'holdings',
    table: 'constituents',
    columns: { series, weight },
    constants: { date, index },
    extraRows: 0,
    skip: `regexp_matches(c${assetClass}, '(?i)cash|efectivo|liquidez|money|dinero|futur|forward|^fx$')`,
    warnings: [],
  };
}

/** `ALSEA.MX (1).csv`, `Peñoles_PE&OLES.csv`, `Datos históricos S&P_BMV IRT.csv` */
function tickerInName(file: string): string | undefined {
  const stem = basename(file)
    .replace(/(\.(?!mx\b)[a-z]+)?(\.gz)?$/i, '')
    .replace(/ ?\(\d+\)$/, '')
    .replace(/^(daily|official.levels)[-_ .]*/i, '')
    .replace(/datos hist\S+|historical data/i, '')
    .trim();
  if (/^S&P.?BMV/i.test(stem)) return stem;
  const last = stem.split('_').at(-1) ?? '';
  return /([^_ ]+\.MX)\b/i.exec(stem)?.[1] ?? (/^[A-Z^][A-Z\d&*=. -]*$/.test(last) ? last : undefined);
}

function prices(file: string, header: Header, request: LoadRequest, named?: TableName): Vendor | undefined {
  const keys = header.cells.map(headerKey);
  const [second, third] = header.head.rows.slice(header.row + 1).map(({ cells }) => cells);
  // yfinance writes three rows: Price and the fields, Ticker and the symbol, then Date alone.
  const stacked = second?.[0] === 'Ticker';
  const hasRange = position(keys, 'high', 'maximo') >= 0 && position(keys, 'low', 'minimo') >= 0;
  const hasOwner = position(keys, 'index', 'indice', ...headersOf('series')) >= 0;
  if (!stacked && (!hasRange || hasOwner || request.columns?.series)) return undefined;
  const close = position(keys, 'close', 'cierre', 'ultimo', ...(stacked ? [] : ['price']));
  if (close < 0) return undefined;
  if (stacked && new Set(second.slice(1)).size > 1) {
    throw new Refusal('holds several tickers side by side. Download one file for each.');
  }
  const ticker = request.series ?? (stacked ? second[1] : tickerInName(file));
  const isIndex = /^(\^|S&P.?BMV|(MXX|IPC|IRT)$)/i.test(ticker ?? '') || (!request.series && request.index);
  const table = named ?? (/^(USD)?MXN=X$/i.test(ticker ?? '') ? 'fx' : isIndex ? 'official_levels' : 'daily');
  const field = { daily: 'close', official_levels: 'level', fx: 'rate' }[table as string];
  if (!field) return undefined;
  const adjusted =
    table === 'daily' && position(keys, 'adjclose') < 0 && (stacked || keys.includes('dividends'));
  return {
    kind: 'prices',
    table,
    columns: { date: Math.max(0, position(keys, ...headersOf('date'))), [field]: close },
    constants: { series: ticker, index: request.index ?? (ticker && INDEX.read(ticker)) },
    extraRows: stacked ? (third?.[0] === 'Date' ? 2 : 1) : 0,
    // Yahoo writes a row of nulls for a day without a quote.
    skip: `cell(c${close}) IS NULL`,
    warnings: adjusted
      ? [
          'There is no Adj Close column, so yfinance probably adjusted these closes for dividends. Download with auto_adjust=False.',
        ]
      : [],
  };
}

/** `named` is the table that --table or the file's name gives. */
export function findVendor(
  file: string,
  header: Header,
  request: LoadRequest,
  named?: TableName,
): Vendor | undefined {
  const fund = (named ?? 'constituents') === 'constituents' ? holdings(file, header, request) : undefined;
  return fund ?? prices(file, header, request, named);
}

/** Weekly and monthly downloads date each row by the start of its period, so its close is of another day. */
export function checkDaily(days: readonly Day[], vendor: boolean): void {
  const gaps = days.slice(1).map((day, i) => daysBetween(days[i] ?? day, day));
  const spaced = gaps.length >= 2 && gaps.filter((gap) => gap >= 7).length > gaps.length * 0.8;
  const sundays = days.length > 0 && days.every((day) => weekday(day) === 0);
  if (!(vendor ? spaced || sundays : spaced && sundays)) return;
  const period = gaps.every((gap) => gap >= 28) && !sundays ? 'monthly' : 'weekly';
  throw new NotDailyCloses(
    `holds ${period} rows, not daily closes: each is dated the start of its period (${days.slice(0, 3).join(', ')}...). ` +
      'Download the daily history instead.',
  );
}
