import { Refusal } from '../../methodology/errors.js';
import { history, isOneHistory, tickerInName } from './quotes.js';
import type { Download, Extract } from './vendor.js';

const ADJUSTED =
  'There is no Adj Close column, so yfinance probably adjusted these closes for dividends. Download with auto_adjust=False.';

/** Yahoo Finance's own download, and what yfinance saves. */
export function yahoo(download: Download): Extract | undefined {
  const { path, header, keys, request } = download;
  const [second, third] = header.head.rows.slice(header.row + 1).map(({ cells }) => cells);
  // yfinance writes three rows: Price and the fields, Ticker and the symbol, then Date alone.
  const stacked = second?.[0] === 'Ticker';
  const close = keys.indexOf('close');
  if (close < 0 || !(stacked || isOneHistory(download))) return undefined;
  if (stacked && new Set(second.slice(1)).size > 1) {
    throw new Refusal('holds several tickers side by side. Download one file for each.');
  }
  const closes = history(download, request.series ?? (stacked ? second[1] : tickerInName(path)), close);
  if (!closes) return undefined;
  const adjusted =
    closes.table === 'daily' && !keys.includes('adjclose') && (stacked || keys.includes('dividends'));
  return {
    ...closes,
    extraRows: stacked ? (third?.[0] === 'Date' ? 2 : 1) : 0,
    warnings: adjusted ? [ADJUSTED] : [],
  };
}
