import type { Order, OrderList, Trade, TradeList } from '../../analysis/fund/terms.js';
import * as units from '../../analysis/units.js';
import type { Marks } from '../../ledger/reading/figures.js';
import type { Format } from '../options.js';
import { type Column, markWords, print } from '../output.js';
import { someOf } from '../prose.js';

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

const active = (weight: string): string => units.signed(units.grouped(Number(weight) * 10_000, 1));

const ORDER_COLUMNS: Column<Order>[] = [
  ...TRADE_COLUMNS.filter(({ key }) => !/^(weight|change)/.test(key)),
  { key: 'days', title: 'Days', readable: units.whole },
  { key: 'activeBefore', title: 'Active bp', readable: active },
  { key: 'activeAfter', title: 'After', readable: active },
  { key: 'change', title: '' },
];
const IN_CSV = [...TRADE_COLUMNS, { key: 'sharesBefore' }, { key: 'sharesAfter' }, { key: 'mdtv' }];

const reviewOf = ({ index, review, version, effectiveDate }: TradeList | OrderList): string =>
  `Trades for ${index} ${review} (version ${version}), effective after the close of ${effectiveDate}`;

function printOrders(format: Format, list: OrderList & Marks): void {
  const { index, date, fund, flow, buys, sells, cash, activeShare, participation, liquidityMonth } = list;
  const stuck = list.untraded.filter(({ reason }) => reason !== 'in-line');
  const flowing = `, with a ${Number(flow) > 0 ? 'subscription' : 'redemption'} of ${units.money(Math.abs(Number(flow)))}`;
  print<Order>(format, {
    json: list,
    columns:
      format === 'csv'
        ? [...IN_CSV, { key: 'activeBefore' }, { key: 'activeAfter' }, { key: 'days' }]
        : ORDER_COLUMNS,
    rows: list.trades,
    heading: [
      `${list.review ? reviewOf(list) : `Trades for ${index}, to its basket of the next open`}${markWords(list)}`,
      `A fund of ${units.money(fund)} at the closes of ${date}${Number(flow) === 0 ? '' : flowing}`,
    ],
    footer: [
      `${list.trades.length > 0 ? `Buy ${units.money(buys)}, sell ${units.money(sells)}` : 'Nothing to trade'}. Cash afterwards: MXN ${units.level(cash)}.`,
      `Active share: ${units.weight(activeShare.before)} before, ${units.weight(activeShare.after)} after.`,
      ...(stuck.length > 0
        ? [`No order for ${someOf(stuck.map(({ series, reason }) => `${series} (${reason})`))}.`]
        : []),
      `Days: at ${units.percent(participation)} a day of the 3-month median daily value to ${liquidityMonth}, without excess crosses.`,
      ...list.notes,
    ],
  });
}

export function printTrades(format: Format, list: (TradeList | OrderList) & Marks): void {
  if ('cash' in list) return printOrders(format, list);
  const { date, fund, buys, sells, turnover, liquidityMonth } = list;

  print(format, {
    json: list,
    columns: format === 'csv' ? IN_CSV : TRADE_COLUMNS,
    rows: list.trades,
    heading: [
      `${reviewOf(list)}${markWords(list)}`,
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
