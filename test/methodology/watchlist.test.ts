import { beforeAll, expect, test } from 'vitest';
import { many, marketOf, MILLION, steps } from '../support/rows/market.js';

let market;
beforeAll(() => {
  const fromFebruary = (before, after) => ({
    value: steps(before * MILLION, { '2019-02-01': after * MILLION }),
  });
  const series = {
    ...many('S', 33, (n) => ({ cap: 1e11 - n * 1e9, value: 500 * MILLION })),
    S33L: { issuer: 'S33', cap: 1e11 - 33e9, value: 450 * MILLION },
    FADING: fromFebruary(100, 24),
    SLIPPING: fromFebruary(100, 33),
    RISING: fromFebruary(10, 80),
    NEARLY: fromFebruary(10, 45),
    FAR: fromFebruary(10, 10),
  };
  market = marketOf({ from: '2018-08', to: '2019-05', series });
  market.replay('2019-03', '2019-05', ['ipc']);
});

const brief = (rows) =>
  rows.map(({ series, check, distance }) => [
    series,
    check.measure,
    Number(check.threshold),
    Number(distance),
  ]);

test('each is marked as indicative', () => {
  for (const month of ['2019-03', '2019-04', '2019-05'])
    expect(market.watchlist('ipc', month)).toMatchObject({ month, indicative: true });
});

test('it names who would enter and who would leave, with the threshold that decides it', () => {
  const { entering, leaving } = market.watchlist('ipc', '2019-05');
  expect(entering.map(({ series }) => series)).toEqual(['RISING']);
  // 24 million against a member's 30.
  expect(brief(leaving)).toEqual([['FADING', 'mdtv3m', 30e6, -0.2]]);
});

test('borderline series on both sides show how far they are, and distant ones are left out', () => {
  const near = brief(market.watchlist('ipc', '2019-05').borderline).sort();
  expect(near).toEqual([
    ['NEARLY', 'mdtv3m', 50e6, -0.1],
    // Two series of one issuer trade 450 and 500 million on the same FMC.
    ['S33', 'mtvr6m', expect.any(Number), expect.closeTo(500 / 450 - 1, 9)],
    ['S33L', 'mtvr6m', expect.any(Number), expect.closeTo(-0.1, 9)],
    ['SLIPPING', 'mdtv3m', 30e6, 0.1],
  ]);
});
