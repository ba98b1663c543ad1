import { history, isOneHistory, tickerInName } from './quotes.js';
import { position, type Download, type Extract } from './vendor.js';

/** Investing.com's historical data, in Spanish or English. Only the file's name says of what. */
export function investing(download: Download): Extract | undefined {
  const { path, keys, request } = download;
  const close = position(keys, 'cierre', 'ultimo', 'price');
  if (close < 0 || keys.includes('close') || !isOneHistory(download)) return undefined;
  return history(download, request.series ?? tickerInName(path), close);
}
