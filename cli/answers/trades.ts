import type { Trade } from '../../analysis/flows.js';
import type { TradeList } from '../../analysis/trade-list.js';
import * as units from '../../analysis/units.js';
import type { Marks } from '../../ledger/reading/figures.js';
import type { Format } from '../options.js';
import { type Column, markWords, print } from '../output.js';

export const TRADE_COLUMNS: Column<Trade>[] = [
  { key: 'series', title: 'Series' },
  { key: 'side', title: 'Side' },
  { key: 'shares', title: 'Shares', readable: units.whole },
  { key: 'price', title: 'Price', readable: units.level },
  { key: 'pesos', title: 'Pesos', readable: units.whole },
  { key: 'weightBefore', title: 'Weight now', readable: units.weight },
  { key: 'weightAfter', title: 'Pro forma', readable: units.weight },
  {
    key: 'daysOfMdtv',
    title: 'Days of MDTV',
    readable: (days) => (Number(days) < 0.005 ? '<0.01' : units.level(days)),
  },
  { key: 'change', title: '' },
];

export function printTrades(format: Format, list: TradeList & Marks): void {
  const { index, review, version, effectiveDate, date, fund, buys, sells, turnover, liquidityMonth } = list;

  print(format, {
    json: list,
    columns:
      format === 'csv'
        ? [...TRADE_COLUMNS, { key: 'sharesBefore' }, { key: 'sharesAfter' }, { key: 'mdtv' }]
        : TRADE_COLUMNS,
    rows: list.trades,
    heading: [
      `Trades for ${index} ${review} (version ${version}), effective after the close of ${effectiveDate}${markWords(list)}`,
      `A fund of ${units.money(fund)} at the closes of ${date}`,
    ],
    footer: [
      list.trades.length > 0
        ? `Buy ${units.money(buys)}, sell ${units.money(sells)}: ${units.weight(turnover)} one-way turnover.`
        : 'Nothing to trade: both baskets come to the same whole shares.',
      liquidityMonth
        ? `Days of MDTV: the trade over the 3-month median daily value to ${liquidityMonth}, without excess crosses.`
        : 'No month-end is published by that day, so there is no MDTV.',
      ...list.notes,
    ],
  });
}
