import { beforeAll, expect, test } from 'vitest';
import { codes, many, marketOf, sized, steps } from '../../support/rows/market.js';
import { capped, each, highest, near, rankIn, total } from '../../support/weights.js';

const PAY_DAYS = ['2014-06-02', '2015-06-01', '2016-06-01', '2017-06-01', '2018-06-01'];
const yearly = (amount) => PAY_DAYS.map(() => amount);

// Every close is 100, so `paid`, the pesos per share on each pay day, is also the yield in percent.
const ELIGIBLE = {
  ...many('D', 20, (n) => sized(20, 100 + n, { score: 5 + n / 10, paid: yearly(2 + n / 10) })),
  // Low yields, with another strength or without.
  TOPSCORE: sized(20, 100, { score: 9, paid: yearly(1.5) }),
  TOPTURNOVER: sized(20, 900, { score: 1, paid: yearly(2.55) }),
  PLAIN: sized(20, 100, { score: 2, paid: yearly(2.55) }),
  FOURYEARS: sized(40, 100, { score: 3, float: 0.5, paid: [5, 0, 5, 5, 5] }),
  SPECIAL: sized(20, 100, { score: 4, paid: yearly(3), kind: 'special_dividend' }),
  GIANT: sized(400, 900, { score: 4.5, paid: yearly(4) }),
  RESUMED: sized(20, 100, { score: 4.6, paid: yearly(3) }),
};
const OTHERS = {
  THREEYEARS: { score: 9.1, paid: [9, 0, 0, 9, 9] },
  CANCELLED: { score: 9.2, paid: yearly(9) },
  UNSCORED: { paid: yearly(9) },
  NOTINIPC: { score: 9.3, paid: yearly(9), float: 0.05 },
};

const figures = (series) => ({ float: 1, ...ELIGIBLE[series] });
const meanDividend = (series) => total(figures(series).paid) / 5;
const floating = (series) => (figures(series).cap / 100) * figures(series).float;
const turnover = (series) => figures(series).value / 100 / floating(series);

const eligible = Object.keys(ELIGIBLE);
const ofBest = (valueOf, series) => valueOf(series) / Math.max(...eligible.map(valueOf));
const jointScore = (series) =>
  0.05 * ofBest(turnover, series) +
  0.25 / rankIn(eligible, (one) => figures(one).score, series) +
  0.7 * ofBest(meanDividend, series);
const members = highest(20, eligible, jointScore);
const weightsOf = (series) =>
  capped(
    each(series, (one) => meanDividend(one) * floating(one)),
    0.1,
  );

let market;
beforeAll(() => {
  const series = { ...ELIGIBLE, ...OTHERS };
  const dividends = Object.entries(series).flatMap(([code, { paid, kind = 'dividend' }]) =>
    PAY_DAYS.flatMap((date, i) => (paid[i] ? { date, series: code, type: kind, amount: paid[i] } : [])),
  );
  market = marketOf({
    from: '2018-02',
    to: '2019-06',
    // D19 splits after its last dividend, which changes neither its yield nor the pesos it paid.
    series: {
      ...series,
      D19: { ...series.D19, price: steps(100, { '2018-09-03': 50 }) },
    },
    events: [
      ...dividends,
      { date: '2018-09-03', series: 'D19', type: 'split', ratio: 2 },
      { date: '2014-01-31', series: 'THREEYEARS', type: 'dividend', amount: 9 },
      { date: '2019-02-01', series: 'THREEYEARS', type: 'dividend', amount: 9 },
      { date: '2018-01-15', series: 'RESUMED', type: 'dividend_cancelled' },
      { date: '2019-01-31', series: 'CANCELLED', type: 'dividend_cancelled' },
      { date: '2019-04-01', series: 'D20', type: 'dividend_cancelled' },
    ],
  });
  market.replay('2019-03', '2019-06', ['ipc', 'rentable']);
});

test.each([
  ['THREEYEARS', 'dividend-record'],
  ['CANCELLED', 'still-paying'],
  ['UNSCORED', 'scored'],
])('%s is out on %s', (series, step) => {
  expect(market.failed('rentable', '2019-03', series)).toEqual([step]);
});

test('the members are the best 20 by 5% turnover, 25% Bursatilidad place and 70% yield', () => {
  expect(eligible.filter((series) => !members.includes(series))).toEqual([...codes('D', 1, 6), 'PLAIN']);
  expect(market.members('rentable', '2019-03')).toEqual(members);
});

test('weights follow five years of dividends on the floating shares, capped at 10%', () => {
  expect(weightsOf(members).GIANT).toBe(0.1);
  expect(market.weights('rentable', '2019-03')).toEqual(near(weightsOf(members)));
});

test('a member that cancels its dividend stays until the next reweight, and is not replaced', () => {
  expect(market.changes('rentable')).toEqual([]);
  expect(market.review('rentable', '2019-06')).toMatchObject({ removed: ['D20'], added: [] });
  expect(market.weights('rentable', '2019-06')).toEqual(
    near(weightsOf(members.filter((series) => series !== 'D20'))),
  );
});
