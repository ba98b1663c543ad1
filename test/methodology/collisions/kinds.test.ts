import { describe, expect, test } from 'vitest';
import { calendar, codes, many, marketOf, MILLION, steps } from '../../support/rows/market.js';

/** 37 series at 100, from A01 with 1,000 million shares down by 20 million each. The IPC holds 35, or 23,100 million. */
function ipcOf({ from = '2018-06', start = '2019-03', to, series = {}, ...tables }) {
  const all = many('A', 37, (n) => ({ shares: (1020 - 20 * n) * MILLION, value: (1020 - 20 * n) * MILLION }));
  for (const [code, own] of Object.entries(series)) all[code] = { ...all[code], ...own };
  const market = marketOf({ from, to, series: all, ...tables });
  market.replay(start, to.slice(0, 7), ['ipc']);
  return market;
}
const held = (market, day, code) =>
  Number(market.closing('ipc', day).find(({ series }) => series === code).indexShares);
const levels = (market, variant = 'pr') => [
  ...new Set(market.levels('ipc').map((row) => Number(Number(row[variant]).toFixed(8)))),
];
const near = (...values) => values.map((value) => expect.closeTo(value, 7));

describe('shares paid into a member count once', () => {
  test.each(['2019-04-10', '2019-04-12'])('after a conversion, with its row on %s', (rowDate) => {
    const market = ipcOf({
      to: '2019-04',
      series: {
        A02: { shares: steps(980e6, { [rowDate]: 1980e6 }), price: steps(100, { '2019-04-15': 110 }) },
      },
      events: [{ date: '2019-04-10', series: 'A01', type: 'conversion', other: 'A02', ratio: 1 }],
    });
    expect(held(market, '2019-04-12', 'A02')).toBe(1980e6);
    expect(levels(market)).toEqual(near(100, 100 + (10 * 1980) / 23100));
  });

  test('after a spin-off', () => {
    const market = ipcOf({
      to: '2019-04',
      series: {
        A01: { price: steps(100, { '2019-04-10': 50 }) },
        A02: { shares: steps(980e6, { '2019-04-10': 1480e6 }) },
      },
      events: [{ date: '2019-04-10', series: 'A01', type: 'spin_off', other: 'A02', ratio: 0.5 }],
    });
    expect(held(market, '2019-04-10', 'A02')).toBe(1480e6);
    expect(levels(market)).toEqual([100]);
  });
});

test('an event on the day of a ticker change counts under either code, and once under both', () => {
  const date = '2019-04-10';
  const renames = ['A01', 'A02', 'A03'].map((series) => ({ series, other: `N${series}` }));
  const successor = (price, shares) => ({ listed_on: date, price, shares });
  const market = ipcOf({
    to: '2019-04',
    series: { NA01: successor(50, 2000e6), NA02: successor(48, 1960e6), NA03: successor(96, 960e6) },
    events: [
      ...renames.map((one) => ({ date, type: 'conversion', ratio: one.series === 'A02' ? 2 : 1, ...one })),
      { date, series: 'NA01', type: 'split', ratio: 2 },
      { date, series: 'A02', type: 'dividend', amount: 4 },
      ...['A03', 'NA03'].map((series) => ({ date, series, type: 'dividend', amount: 4 })),
    ],
  });
  expect(levels(market)).toEqual(near(100, 100 - (4 * (980 + 960)) / 23100));
  expect(levels(market, 'tr')).toEqual([100]);
});

test.each([
  ['reweight', '2019-06-03', '2019-07-08', true],
  ['reconstitution', '2019-09-02', '2019-10-07', false],
])('a spin-off with no close yet outlasts a %s', (_, date, firstClose, stays) => {
  const market = ipcOf({
    to: '2019-10',
    series: {
      A01: { price: steps(100, { [date]: 60 }) },
      CHILD: { listed_on: firstClose, price: 40, shares: 1000e6, value: MILLION },
    },
    events: [{ date, series: 'A01', type: 'spin_off', other: 'CHILD', ratio: 1 }],
  });
  const eve = calendar.shift(firstClose, -1);
  expect([eve, firstClose].map((day) => market.level('ipc', day))).toEqual(
    near(100 - (40 * 1000) / 23100, 100),
  );
  expect(market.changes('ipc').includes(`${calendar.shift(firstClose, 1)} remove CHILD`)).toBe(!stays);
});

test('a long-suspended member leaves a review at zero, and a suspended series is not added', () => {
  const market = ipcOf({
    to: '2019-09',
    series: { A01: { idle: (day) => day >= '2019-05-15' }, A36: { idle: (day) => day >= '2019-08-26' } },
    suspensions: [
      { series: 'A01', from: '2019-05-15' },
      { series: 'A36', from: '2019-08-26' },
    ],
  });
  expect(market.review('ipc', '2019-09')).toMatchObject({ removed: ['A01'], added: ['A37'] });
  expect(market.failed('ipc', '2019-09', 'A36')).toEqual(['Trading']);
  expect(['2019-09-19', '2019-09-20', '2019-09-30'].map((day) => market.level('ipc', day))).toEqual(
    near(100, 100 - (100 * 1000) / 23100, 100 - (100 * 1000) / 23100),
  );
});

describe('under the old rules', () => {
  const OLD = { from: '2013-06', start: '2014-08', to: '2015-09' };

  test('a member lost between the price date and the effective date is replaced', () => {
    const market = ipcOf({
      ...OLD,
      events: [{ date: '2015-08-31', series: 'A05', type: 'delisting' }],
    });
    const closing = market.closing('ipc', '2015-09-01');
    expect(closing.map(({ series }) => series).sort()).toEqual([...codes('A', 1, 4), ...codes('A', 6, 36)]);
    expect(levels(market)).toEqual([100]);
  });

  test('a newcomer suspended before it takes effect raises an alert', () => {
    const market = ipcOf({
      ...OLD,
      series: { NEW: { listed_on: '2015-01-02', shares: 2000e6, value: 2000 * MILLION } },
      suspensions: [{ series: 'NEW', from: '2015-08-28', to: '2015-09-02' }],
    });
    expect(market.alerts('ipc')).toContainEqual({
      date: '2015-08-28',
      message: expect.stringMatching(/^NEW was selected to join on 2015-08-31, but is suspended/),
    });
  });
});

test('a dividend cancelled on its own date is not reinvested', () => {
  const both = ['dividend', 'dividend_cancelled'];
  const events = both.map((type) => ({
    date: '2019-04-10',
    series: 'A01',
    type,
    amount: type === 'dividend' ? 5 : '',
  }));
  expect(levels(ipcOf({ to: '2019-04', events }), 'tr')).toEqual([100]);
});
