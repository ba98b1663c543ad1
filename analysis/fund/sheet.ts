// A trade list as a table for a file, in either language. It has a row for all that the fund holds, and one for its cash.
import type { Marks } from '../../ledger/reading/figures.js';
import { en } from '../../notices/en.js';
import { es } from '../../notices/es.js';
import { notice } from '../../notices/notice.js';
import { Words } from '../../notices/words.js';
import type { MarkedTable, SqlValue } from '../typed-table.js';
import type { OrderList, TradeList } from './terms.js';

const [TEXT, COUNT, FIGURE] = ['VARCHAR', 'BIGINT', 'DECIMAL(38,12)'];
const COLUMNS = {
  series: TEXT,
  side: TEXT,
  shares: COUNT,
  price: FIGURE,
  pesos: FIGURE,
  sharesBefore: COUNT,
  sharesAfter: COUNT,
  weightBefore: FIGURE,
  weightAfter: FIGURE,
  activeBefore: FIGURE,
  activeAfter: FIGURE,
  mdtv: FIGURE,
  daysOfMdtv: FIGURE,
  days: COUNT,
  date: 'DATE',
  note: TEXT,
};
type Name = keyof typeof COLUMNS;
type Word = Name | 'buy' | 'sell' | 'added' | 'removed' | 'in-line' | 'suspended' | 'unpriced' | 'cash';
type Row = Partial<Record<Name, SqlValue>>;

const OF_HOLDINGS: readonly Name[] = ['activeBefore', 'activeAfter', 'days'];

export function sheetOf(list: (TradeList | OrderList) & Marks, language: 'en' | 'es'): MarkedTable {
  const words = new Words(language, { en, es }[language]);
  const word = (name: Word): string => words.say(notice(`fund.sheet.${name}`));
  const rows: Row[] = list.trades.map((trade) => ({
    ...trade,
    side: word(trade.side),
    note: trade.change && word(trade.change),
  }));
  if ('cash' in list) {
    for (const { shares, reason, ...rest } of list.untraded)
      rows.push({ ...rest, sharesBefore: shares, sharesAfter: shares, note: word(reason) });
    rows.push({ series: 'MXN', pesos: list.cash, note: word('cash') });
  }
  const names = (Object.keys(COLUMNS) as Name[]).filter(
    (name) => 'cash' in list || !OF_HOLDINGS.includes(name),
  );
  const { suspect, held, stale, date } = list;
  return {
    columns: names.map((name) => ({ name: word(name), type: COLUMNS[name] })),
    rows: rows.map((row) => names.map((name) => ({ ...row, date })[name] ?? null)),
    marks: rows.map(() => ({ suspect, held, stale })),
  };
}
