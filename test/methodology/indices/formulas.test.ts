import { beforeAll, describe, expect, test } from 'vitest';
import { marketOf, steps } from '../../support/rows/market.js';

let market;
beforeAll(() => {
  // The IPC starts on 2019-03-15, gains 10%, loses 20%, and then pays a dividend.
  market = marketOf({
    from: '2018-08',
    to: '2019-03',
    series: { ONLY: { price: steps(100, { '2019-03-19': 110, '2019-03-20': 88 }) } },
    events: [{ date: '2019-03-21', series: 'ONLY', type: 'dividend', amount: 4.4 }],
    fx: steps(12.191, { '2019-03-19': 20 }),
    official_levels: [{ index: 'ipc-inverse', date: '2019-03-15', level: 2000 }],
  });
  market.replay('2019-03', '2019-03', ['ipc', 'ipc-2x', 'ipc-inverse', 'mxn-usd', 'usd-mxn']);
});

describe('leveraged and inverse', () => {
  test("ipc-2x starts with the IPC at 100 and compounds twice each day's return", () => {
    expect(market.levels('ipc-2x')[0].date).toBe('2019-03-15');
    expect(market.level('ipc-2x', '2019-03-15')).toBe(100);
    expect(market.level('ipc-2x', '2019-03-19')).toBe(120);
    expect(market.level('ipc-2x', '2019-03-20')).toBe(72);
  });

  test("ipc-inverse starts at its official level and compounds the opposite of each day's return", () => {
    expect(market.level('ipc-inverse', '2019-03-15')).toBe(2000);
    expect(market.level('ipc-inverse', '2019-03-19')).toBe(1800);
    expect(market.level('ipc-inverse', '2019-03-20')).toBe(2160);
  });

  test('both follow the price index, so a dividend moves neither', () => {
    expect(market.move('ipc', '2019-03-21', 'tr')).toBeCloseTo(1.05, 10);
    expect(market.move('ipc-2x', '2019-03-21')).toBe(1);
    expect(market.move('ipc-inverse', '2019-03-21')).toBe(1);
  });
});

describe('currencies', () => {
  test('mxn-usd is 1,000 times the rate', () => {
    expect(market.level('mxn-usd', '2019-03-15')).toBe(12191);
    expect(market.level('mxn-usd', '2019-03-19')).toBe(20000);
  });

  test('usd-mxn is 100,000 over the rate', () => {
    expect(market.level('usd-mxn', '2019-03-15').toFixed(2)).toBe('8202.77');
    expect(market.level('usd-mxn', '2019-03-19')).toBe(5000);
  });

  test('a BMV holiday has no level, though it has a rate', () => {
    const days = market.levels('mxn-usd').map(({ date }) => date);
    expect(days.filter((day) => day >= '2019-03-15' && day <= '2019-03-19')).toEqual([
      '2019-03-15',
      '2019-03-19',
    ]);
  });
});

test('each of the four has a price level alone', () => {
  for (const index of ['ipc-2x', 'ipc-inverse', 'mxn-usd', 'usd-mxn'])
    expect(Object.keys(market.levels(index)[0])).toEqual(['date', 'pr']);
});
