// Every family of indices, from CSV files to published levels, on one market that is simple enough to work out by hand.
import { beforeAll, expect, test } from 'vitest';
import { BILLION, codes, many, marketOf, MILLION, sized, steps } from '../support/market.js';
import { capped, deviation, each, inProportion, mean, near } from '../support/weights.js';

const DAY = '2019-09-24';
const size = (code) => 60 - Number(code.slice(1));
/** The first series of each kind gains 10% after the reviews of September. */
const priceOf = (n) => steps(100, { [DAY]: n === 1 ? 110 : 100 });
/** In the same order by size, traded value and Bursatilidad. */
const nth = (n, more) =>
  sized(60 - n, 4 * (60 - n), { price: priceOf(n), score: 9 - n / 10, tier: 'alta', ...more });
const EQUITIES = codes('E', 1, 30);
const first = (count) => EQUITIES.slice(0, count);
const bySize = (series, cap = 1) => capped(each(series, size), cap);

// The first twelve build houses and pay dividends, and the rest are banks.
const MARKET = {
  from: '2018-02',
  to: DAY,
  series: {
    ...many('E', 30, (n) => nth(n, { industry: n <= 12 ? '3411' : '7111' })),
    ...many('F', 5, (n) => nth(n, { type: 'fibra' })),
    ...many('B', 12, (n) => nth(n, { type: 'adr', country: 'BR' })),
    ...many('C', 12, (n) => nth(n, { type: 'adr', country: 'CN' })),
  },
  events: first(12).flatMap((series) =>
    [2014, 2015, 2016, 2017, 2018].map((year) => ({
      date: `${year}-10-03`,
      series,
      type: 'dividend',
      amount: 1,
    })),
  ),
  fx: 20,
  market_makers: first(11).map((issuer) => ({ issuer, from: '2015-01-02' })),
  sustainability: EQUITIES.map((issuer, i) => ({ date: '2018-12-03', issuer, score: i < 15 ? 90 : 50 })),
  // Return on assets, earnings yield and growth of income are each a straight line in size.
  fundamentals: EQUITIES.flatMap((issuer) =>
    [2015, 2018].map((year) => ({
      date: `${year + 1}-02-27`,
      issuer,
      period: `${year}-12-31`,
      [first(12).includes(issuer) ? 'ebit' : 'financial_margin']:
        size(issuer) * (year === 2018 ? size(issuer) : 40) * MILLION,
      total_assets: size(issuer) * BILLION,
    })),
  ),
  rates: [{ date: '2019-04-30', rate: 0.08 }],
};

const roots = EQUITIES.slice(1, -1).map((code) => Math.sqrt(size(code)));
const midCaps = EQUITIES.filter(
  (code) => Math.abs(Math.sqrt(size(code)) - mean(roots)) <= deviation(roots) / 2,
);

/** All three of qvg's factors have the z-score of size, with the two largest and the two smallest winsorised. */
function multiFactor(code) {
  const held = (one) => Math.min(Math.max(size(one), size('E28')), size('E03'));
  const z = (held(code) - mean(EQUITIES.map(held))) / deviation(EQUITIES.map(held));
  return z > 0 ? 1 + z : 1 / (1 - z);
}

const EXPECTED = [
  ['ipc', '2019-09', bySize(EQUITIES)],
  ['inmex', '2019-09', bySize(first(20))],
  ['compmx', '2019-09', bySize(EQUITIES)],
  // By size alone the small caps would be two, so each segment is brought to ten.
  ['largecap', '2019-06', bySize(first(10))],
  ['midcap', '2019-06', bySize(codes('E', 11, 20))],
  ['smallcap', '2019-06', bySize(codes('E', 21, 30))],
  ['fibras', '2019-06', bySize(codes('F', 1, 5))],
  ['market-makers', '2019-06', bySize(first(11))],
  ['imc30', '2019-09', bySize(midCaps, 0.15)],
  ['rentable', '2019-09', bySize(first(12))],
  ['sustentable', '2019-09', bySize(first(15))],
  ['habita', '2019-09', bySize(first(12))],
  ['sector-industrials', '2019-09', bySize(first(12))],
  ['select-financials', '2019-09', bySize(codes('E', 13, 30))],
  ['activity-construction', '2019-09', bySize(first(12))],
  ['china-sx20', '2019-09', bySize(codes('C', 1, 12))],
  ['brasil-15', '2019-09', bySize(codes('B', 1, 12))],
  [
    'mexico-brasil',
    '2019-09',
    capped({ ...each(first(10), size), ...each(codes('B', 1, 10), (code) => 20 * size(code)) }, 0.1),
  ],
  ['qvg', '2019-06', inProportion(each(first(26), multiFactor))],
  // Marks for size and liquidity fall from 30/30 to 1/30, and no indicator tells the issuers apart.
  ['bursa-optimo', '2019-06', inProportion(each(EQUITIES, (code) => (0.6 * (size(code) - 29)) / 30 + 0.4))],
];

let market;
beforeAll(async () => {
  market = await marketOf(MARKET);
  // The IPC and CompMx are not named: they run because others draw on them.
  const named = EXPECTED.map(([index]) => index).filter((index) => index !== 'ipc' && index !== 'compmx');
  await market.replay('2019-03', '2019-09', [...named, 'ipc-2x', 'ipc-inverse', 'mxn-usd', 'usd-mxn']);
});

test.each(EXPECTED)('%s has its weights in %s, and moves by them', (index, review, weights) => {
  expect(market.weights(index, review)).toEqual(near(weights));
  const gaining = ['E01', 'F01', 'B01', 'C01'].reduce((sum, code) => sum + (weights[code] ?? 0), 0);
  expect(market.level(index, DAY)).toBeCloseTo(100 + 10 * gaining, 9);
});

test('the leveraged and inverse indices follow the IPC, and the currency indices the rate', () => {
  const gain = 10 * bySize(EQUITIES).E01;
  expect(['ipc-2x', 'ipc-inverse', 'mxn-usd', 'usd-mxn'].map((index) => market.level(index, DAY))).toEqual(
    [100 + 2 * gain, 100 - gain, 20_000, 5000].map((level) => expect.closeTo(level, 9)),
  );
});

test('each month-end has a watchlist, marked as indicative', () => {
  for (const month of ['2019-03', '2019-04', '2019-05'])
    expect(market.watchlist('ipc', month)).toMatchObject({ month, indicative: true });
});
