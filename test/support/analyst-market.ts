// One small market for the analyst's commands. Every price is 100 unless it says otherwise.
import { BILLION, listOf, many, marketOf, MILLION, steps } from './market.js';

/** A series whose code a spreadsheet would run. */
export const FORMULA = '=2+2';

export const MARKET = {
  from: '2018-08',
  // The June reweight is priced on the 12th and takes effect on the 21st, so it is pending.
  to: '2019-06-17',
  fx: steps(20, { '2019-04-02': 25 }),
  series: {
    'BIG*': { cap: 400 * BILLION, value: 1000 * MILLION, price: steps(100, { '2019-04-02': 110 }) },
    ...many('A', 8, () => ({ cap: 40 * BILLION })),
    A01: {
      cap: 40 * BILLION,
      price: steps(100, { '2019-04-02': 96 }),
      cross: (day) => Number(day === '2019-01-15'),
    },
    A02: { cap: 40 * BILLION, price: steps(100, { '2019-04-10': 90 }) },
    A03: { cap: 40 * BILLION, price: steps(100, { '2019-04-10': 50 }) },
    A05: { cap: 40 * BILLION, price: steps(100, { '2019-06-18': 25 }) },
    [FORMULA]: { cap: 40 * BILLION },
    SMALL: { cap: 9 * BILLION },
    SLOW: { cap: 11 * BILLION, value: 10 * MILLION },
    OLD: {},
    NEW: { issuer: 'OLD', listed_on: '2019-02-12' },
    THIN: { cap: 400 * BILLION, float: 0.05 },
    TRUST: { type: 'fibra' },
    IPO: { listed_on: '2019-02-15' },
  },
  events: [
    { date: '2019-02-12', series: 'OLD', type: 'conversion', other: 'NEW', ratio: 1 },
    { date: '2019-04-10', series: 'A02', type: 'special_dividend', amount: 10 },
    { date: '2019-04-10', series: 'A03', type: 'split', ratio: 2 },
    { date: '2019-04-10', series: 'A04', type: 'dividend', amount: 2 },
    { date: '2019-05-07', series: 'A08', type: 'delisting' },
    { date: '2019-06-18', series: 'A05', type: 'split', ratio: 4 },
    { date: '2019-06-25', series: 'A06', type: 'dividend', amount: 1.25 },
    { date: '2019-06-25', series: 'THIN', type: 'dividend', amount: 1 },
  ],
  constituents: listOf('ipc', '2018-12-31', ['BIG*', 'SMALL', 'THIN']),
};

/**
 * The March basket in billions of pesos at 100 a share, 800 in all. BIG* is half of the FMC and is held at 25%,
 * so the other 400 of FMC share 600: each counts 1.5 times.
 */
export const MARCH = {
  'BIG*': 200,
  ...many('A', 8, () => 60),
  [FORMULA]: 60,
  NEW: 30,
  SLOW: 16.5,
  SMALL: 13.5,
};

export async function publishedMarket(indices = ['ipc']) {
  const market = await marketOf(MARKET);
  await market.replay('2019-03', '2019-06', indices);
  return market;
}

export const bySeries = (rows) => Object.fromEntries(rows.map((row) => [row.series, row]));
