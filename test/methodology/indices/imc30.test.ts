import { beforeAll, expect, test } from 'vitest';
import { BILLION, daysIn, listOf, many, marketOf, sized } from '../../support/rows/market.js';
import { capped, deviation, each, highest, mean, near, rankIn } from '../../support/weights.js';

const lively = (billions, more = {}) => sized(billions, 900, { score: 9, ...more });

const IN_RANGE = {
  ...many('M', 38, (n) => sized(85 + n, 100 + 7 * ((n * 11) % 39), { score: 2 + n / 10, float: 0.18 })),
  NEARTOP: lively(135),
  NEARBOTTOM: lively(78),
  FLOAT12: lively(115.5, { float: 0.12 }),
  SIZE: lively(90, { float: 0.15 }), // 13.5 billion is 0.15% of LARGEST, the only current member
  IDLE4: lively(104.5, { idle: daysIn('2019-05', 4) }),
  IDLE5: lively(103.5, { idle: daysIn('2019-05', 5) }),
};
const FAILING = [
  ['OVERTOP', lively(138), 'mid-cap-range'],
  ['UNDERBOTTOM', lively(74), 'mid-cap-range'],
  ['FLOAT11', lively(125, { float: 0.11 }), 'float'],
  ['SIZELOW', lively(89.9, { float: 0.15 }), 'size'],
  ['LARGEST', lively(9000), 'mid-cap-range'],
];
const SERIES = {
  ...IN_RANGE,
  ...Object.fromEntries(FAILING),
  ...many('TINY', 3, () => lively(4)),
  ...many('HUGE', 3, () => lively(360)),
  SMALLEST: lively(1),
};

const root = (series) => Math.sqrt(SERIES[series].cap / BILLION);
const roots = Object.keys(SERIES)
  .filter((series) => series !== 'LARGEST' && series !== 'SMALLEST')
  .map(root);
const distance = (series) => Math.abs(root(series) - mean(roots)) / deviation(roots);
const fmc = (series) => (SERIES[series].cap * (SERIES[series].float ?? 1)) / BILLION;
const turnover = (series) => SERIES[series].value / fmc(series);

const forty = highest(40, Object.keys(IN_RANGE), (series) => SERIES[series].score);
const rankSum = (series) => rankIn(forty, (one) => -distance(one), series) + rankIn(forty, turnover, series);
const members = highest(
  30,
  forty.filter((series) => series !== 'IDLE5'),
  (series) => fmc(series) / 1e4 - rankSum(series),
);

let market;
beforeAll(() => {
  market = marketOf({
    from: '2018-08',
    to: '2019-09',
    series: SERIES,
    constituents: listOf('imc30', '2019-07-31', ['LARGEST']),
  });
  market.runReview('2019-09', ['imc30']);
});
const failed = (series) => market.failed('imc30', '2019-09', series);

test('the range is half a deviation around the mean root of market cap, without the two extremes', () => {
  const edges = ['UNDERBOTTOM', 'NEARBOTTOM', 'NEARTOP', 'OVERTOP'];
  expect(edges.map((series) => distance(series) <= 0.5)).toEqual([false, true, true, false]);
  expect(edges.map((series) => failed(series).includes('mid-cap-range'))).toEqual([true, false, false, true]);
});

test.each(FAILING)('%s is outside', (series, _, step) => {
  expect(failed(series)).toEqual([step]);
});

test('only the 40 best by Bursatilidad are ranked', () => {
  expect(failed('M04')).toEqual(['liquidity']);
  expect(failed('M05')).not.toContain('liquidity');
});

test('five days without trades rule a series out after the ranking, and four do not', () => {
  expect(failed('IDLE5')).toEqual(['continuous-trading']);
  expect(failed('IDLE4')).toEqual([]);
});

test('the best 30 by nearness to the centre and turnover are weighted by FMC, capped at 15%', () => {
  const weights = capped(each(members, fmc), 0.15);
  expect(members).toEqual(expect.arrayContaining(['FLOAT12', 'SIZE']));
  expect(weights.IDLE4).toBe(0.15);
  expect(market.weights('imc30', '2019-09')).toEqual(near(weights));
});
