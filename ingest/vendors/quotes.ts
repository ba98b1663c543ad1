// What the price histories of all vendors share.
import { basename } from 'node:path';
import { headersOf } from '../fields.js';
import { INDEX } from '../words.js';
import { position, type Download, type Extract } from './vendor.js';

/** `ALSEA.MX (1).csv`, `Peñoles_PE&OLES.csv`, `Datos históricos S&P_BMV IRT.csv` */
export function tickerInName(file: string): string | undefined {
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

/** Whether the file has each day's high and low, and no column to say of what. */
export function isOneHistory({ keys, request }: Download): boolean {
  const hasRange = position(keys, 'high', 'maximo') >= 0 && position(keys, 'low', 'minimo') >= 0;
  const hasOwner = position(keys, 'index', 'indice', ...headersOf('series')) >= 0;
  return hasRange && !hasOwner && !request.columns?.series;
}

/** The closes of a stock, an index or the dollar. */
export function history(
  { keys, request, named }: Download,
  ticker: string | undefined,
  close: number,
): Extract | undefined {
  const isIndex = /^(\^|S&P.?BMV|(MXX|IPC|IRT)$)/i.test(ticker ?? '') || (!request.series && request.index);
  const table = named ?? (/^(USD)?MXN=X$/i.test(ticker ?? '') ? 'fx' : isIndex ? 'official_levels' : 'daily');
  const field = { daily: 'close', official_levels: 'level', fx: 'rate' }[table as string];
  if (!field) return undefined;
  return {
    kind: 'prices',
    table,
    columns: { date: Math.max(0, position(keys, ...headersOf('date'))), [field]: close },
    constants: { series: ticker, index: request.index ?? (ticker && INDEX.read(ticker)) },
    extraRows: 0,
    // Yahoo writes a row of nulls for a day without a quote.
    skip: `cell(c${close}) IS NULL`,
    warnings: [],
  };
}
