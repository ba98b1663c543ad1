import { describe, expect, test } from 'vitest';
import { many, marketOf, steps } from '../support/rows/market.js';

// Ten members of 200 million shares at 100. June's reweight is priced on the 12th and takes effect after the 21st.
function marketWith(row, { series = {}, ...more } = {}) {
  const market = marketOf({
    from: '2018-08',
    to: '2019-06',
    series: { ...many('A', 10), ...series },
    shares: [{ date: '2019-06-24', series: 'A01', shares: 200e6, float: 0.5, ...row }],
    ...more,
  });
  market.replay('2019-03', '2019-06', ['ipc']);
  return market;
}
const turnover = (market) => Number(market.periods('ipc').at(-1).turnover);

describe('a float that halves at the open after a review', () => {
  test('sets its weights if it was announced by the price date', () => {
    const market = marketWith(
      { announced: '2019-06-12' },
      { series: { A01: { price: steps(100, { '2019-06-25': 119 }) } } },
    );
    expect(market.weights('ipc', '2019-06').A01).toBeCloseTo(1 / 19, 11);
    expect(turnover(market)).toBeCloseTo(1 / 10 - 1 / 19, 11);
    // It is not halved a second time when the row takes effect.
    expect(market.level('ipc', '2019-06-25')).toBeCloseTo(101, 9);
  });

  test('counts in its turnover, but sets no weight, if it is announced later', () => {
    const market = marketWith({ announced: '2019-06-18' });
    expect(market.weights('ipc', '2019-06').A01).toBe(0.1);
    expect(turnover(market)).toBeCloseTo(1 / 10 - 1 / 19, 11);
  });

  test('with no date of announcement sets no weight', () => {
    const market = marketWith({});
    expect(market.weights('ipc', '2019-06').A01).toBe(0.1);
  });

  test.each([
    ['announced only at that open', { announced: '2019-06-24' }],
    ['due a day later', { date: '2019-06-25', announced: '2019-06-03' }],
  ])('is no part of the review if %s', (_, row) => {
    const market = marketWith(row);
    expect([market.weights('ipc', '2019-06').A01, turnover(market)]).toEqual([0.1, 0]);
  });

  test('is counted in the shares of the price date when a split comes between', () => {
    const market = marketWith(
      { shares: 800e6, announced: '2019-06-07' },
      {
        series: { A01: { price: steps(100, { '2019-06-17': 25 }) } },
        events: [{ date: '2019-06-17', series: 'A01', type: 'split', ratio: 4 }],
      },
    );
    expect(market.weights('ipc', '2019-06').A01).toBeCloseTo(1 / 19, 11);
  });
});

test('a new count that was announced is capped with the review', () => {
  const market = marketWith({ shares: 1800e6, float: 1, announced: '2019-06-07' });
  expect(market.weights('ipc', '2019-06').A01).toBeCloseTo(0.25, 11);
});
