// What the price histories of all vendors share.
import { groupBy } from '../../methodology/collections.js';
import type { TableName } from '../../store/data/tables.js';
import { headersOf } from '../fields.js';
import { listSome } from '../reasons.js';
import { NotWhatItSeems } from '../read/cadence.js';
import { INDEX } from '../words.js';
import { position, type Download, type Extract } from './vendor.js';

/** The columns of one instrument. */
export interface Quote {
  ticker?: string;
  close: number;
  volume?: number;
}

const CLOSE_COLUMNS: Partial<Record<TableName, string>> = {
  daily: 'close',
  official_levels: 'level',
  fx: 'rate',
};

/** `ALSEA.MX (1).csv`, `Peñoles_PE&OLES.csv`, `Datos históricos S&P_BMV IRT.csv`, `USD_MXN Historical Data.csv` */
export function tickerInName(name: string): string | undefined {
  const stem = name
    .normalize()
    .replace(/(\.(?!mx\b)[a-z]+)?(\.gz)?$/i, '')
    .replace(/ ?\(\d+\)$/, '')
    .replace(/^(daily|official.levels|fx)(?![a-z])[-_ .]*/i, '')
    .replace(/datos[ _]hist[^ _]+([ _]del?\b)?|historical[ _]data|stock[ _]price[ _]history/i, '')
    .replace(/^[-_ ]+|[-_ ]+$/g, '');
  if (/^S&P.?BMV/i.test(stem)) return stem.replace(/ ?\(.*\)$/, '');
  const pair = /^(?:USD|MXN|EUR|GBP|CAD|JPY|BRL|CNY|CHF)[_ ](?:USD|MXN)\b/.exec(stem)?.[0];
  if (pair) return `${pair.replace(/[_ ]/, '')}=X`;
  const last = /\(([^()]+)\)$/.exec(stem)?.[1] ?? stem.split('_').at(-1) ?? '';
  return /([^_ ]+\.MX)\b/i.exec(stem)?.[1] ?? (/^[A-Z^][A-Z\d&*=. -]*$/.test(last) ? last : undefined);
}

/** Whether the file has each day's high and low, and no column to say of what. */
export function isOneHistory({ keys, request }: Download): boolean {
  const hasRange = [position(keys, 'high', 'maximo'), position(keys, 'low', 'minimo')].every(
    (at) => at !== undefined,
  );
  const owner = position(keys, 'index', 'indice', ...headersOf('series'));
  return hasRange && owner === undefined && !request.columns?.series;
}

export const dateColumn = ({ keys }: Download): number => position(keys, ...headersOf('date')) ?? 0;

/** Nothing for what no index reads: other currencies, futures and foreign indices. */
function tableOf(ticker = ''): TableName | undefined {
  if (/^(USD)?MXN(=X)?$/i.test(ticker)) return 'fx';
  if (/^(S&P.?BMV|(\^?MXX|IPC|IRT)$)/i.test(ticker)) return 'official_levels';
  return /^\^|=[XF]$/i.test(ticker) ? undefined : 'daily';
}

/** The closes of stocks, indices and the dollar, as one extract for each table. */
export function histories(download: Download, quotes: readonly Quote[]): Extract[] | undefined {
  const { request, named } = download;
  if (named && !CLOSE_COLUMNS[named]) return undefined;
  // What the user says of a file can only mean its one instrument.
  const alone = quotes.length === 1;
  const told = alone
    ? (named ?? (request.index && !request.series ? 'official_levels' : undefined))
    : undefined;
  const placed = quotes.map((quote) => {
    const ticker = (alone ? request.series : undefined) ?? quote.ticker;
    const isOtherPair = /=X$/i.test(ticker ?? '') && tableOf(ticker) !== 'fx';
    return { ...quote, ticker, table: isOtherPair ? undefined : (told ?? tableOf(ticker)) };
  });
  const others = listSome(placed.flatMap(({ ticker = '', table }) => (table ? [] : ticker)));
  const unread = `${others}: only stocks, S&P/BMV indices and pesos per dollar are loaded.`;
  const extracts = [...groupBy(placed, ({ table }) => table ?? '').values()].flatMap((group): Extract[] => {
    const table = group[0]?.table;
    const column = table && CLOSE_COLUMNS[table];
    if (!column) return [];
    const blocks = group.map(({ ticker, close, volume }) => ({
      date: dateColumn(download),
      series: ticker,
      index: (alone ? request.index : undefined) ?? (ticker && INDEX.read(ticker)),
      [column]: close,
      volume,
    }));
    // A day without a quote is a row of nulls, or an empty cell.
    return [{ kind: 'history', table, blocks, skip: `t_${column} IS NULL` }];
  });
  const [first] = extracts;
  if (!first) throw new NotWhatItSeems(`holds ${unread}`);
  if (others) first.warnings = [`Passed over ${unread}`];
  return extracts;
}
