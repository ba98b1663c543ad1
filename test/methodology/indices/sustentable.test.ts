import { beforeAll, expect, test } from 'vitest';
import { BILLION, daysIn, listOf, many, marketOf, sized, steps } from '../../support/rows/market.js';
import { capped, each, highest, mean, near, rankIn } from '../../support/weights.js';

const strong = (billions, more = {}) => sized(billions, 10 * billions, { score: 9, rating: 95, ...more });

const ELIGIBLE = {
  // Three rankings that disagree.
  ...many('A', 28, (n) =>
    sized(20 + n / 100, 50 + 2 * ((n * 11) % 29), { score: 1 + ((n * 5) % 29) / 10, rating: 90 + n / 10 }),
  ),
  GIANT: strong(1000),
  FLOAT12: strong(50, { float: 0.12 }),
  FLOAT10LARGE: strong(100, { float: 0.1 }),
  SIZE1: strong(1), // 0.1% of the CompMx, whose only member is GIANT
  IDLE4: strong(20, { idle: daysIn('2018-11', 4) }),
  PAIRB: strong(20, { issuer: 'PAIR' }),
  ABOVEMEAN: strong(20, { rating: 92 }),
};
const FAILING = [
  ['FLOATEDLATE', strong(20, { float: steps(0.11, { '2018-04-02': 1 }) }), 'float-last-march'],
  ['FLOATFELL', strong(20, { float: steps(1, { '2019-01-02': 0.11 }) }), 'float'],
  ['SIZELOW', strong(0.99), 'size'],
  ['IDLE5', strong(20, { idle: daysIn('2018-11', 5) }), 'continuous-trading'],
  ['PAIRA', strong(20, { issuer: 'PAIR', score: 8 }), 'share-class'],
  ['BELOWMEAN', strong(20, { rating: 87 }), 'sustainability'],
  ['UNRATED', strong(20, { rating: undefined }), 'sustainability'],
];
const SERIES = { ...ELIGIBLE, ...Object.fromEntries(FAILING), ...many('POOR', 11, () => ({ rating: 10 })) };
const RATINGS = Object.entries(SERIES)
  .filter(([code, { rating }]) => rating && code !== 'PAIRA')
  .map(([code, { issuer = code, rating }]) => ({ date: '2018-12-03', issuer, score: rating }));

const fmc = (series) => (ELIGIBLE[series].cap * (ELIGIBLE[series].float ?? 1)) / BILLION;
const eligible = Object.keys(ELIGIBLE);
const RANKED_BY = [
  (series) => ELIGIBLE[series].rating,
  (series) => ELIGIBLE[series].score,
  (series) => Math.round(ELIGIBLE[series].value / fmc(series)),
];
const rankSum = (series) => RANKED_BY.reduce((sum, valueOf) => sum + rankIn(eligible, valueOf, series), 0);
// FMC breaks ties.
const members = highest(30, eligible, (series) => fmc(series) / 1e4 - rankSum(series));

let market;
beforeAll(() => {
  market = marketOf({
    from: '2018-02',
    to: '2019-03',
    series: SERIES,
    sustainability: [...RATINGS, { date: '2019-02-01', issuer: 'BELOWMEAN', score: 99 }],
    constituents: listOf('compmx', '2018-12-31', ['GIANT']),
  });
  market.runReview('2019-03', ['sustentable']);
});

test("the bar is the mean rating of the best 80% of the universe's issuers", () => {
  const ratings = RATINGS.filter(({ issuer }) => issuer !== 'FLOATEDLATE').map(({ score }) => score);
  expect(ratings).toHaveLength(50);
  const { verdicts } = market.review('sustentable', '2019-03').candidates[0];
  const [{ threshold }] = verdicts.find(({ step }) => step === 'sustainability').checks;
  expect(Number(threshold)).toBeCloseTo(mean(ratings.sort((a, b) => b - a).slice(0, 40)), 9);
});

test.each(FAILING)('%s is just outside', (series, _, step) => {
  expect(market.failed('sustentable', '2019-03', series)).toEqual([step]);
});

test('the best 30 by the ranks of rating, Bursatilidad and turnover are weighted by FMC, capped at 15%', () => {
  expect(members).toEqual(expect.arrayContaining(eligible.slice(28)));
  expect(market.weights('sustentable', '2019-03')).toEqual(near(capped(each(members, fmc), 0.15)));
});

test('without CompMx members to set the least size against, the snapshot warns', () => {
  const alone = marketOf({
    from: '2018-02',
    to: '2019-03',
    series: { SIZELOW: SERIES.SIZELOW },
    sustainability: [{ date: '2018-12-03', issuer: 'SIZELOW', score: 95 }],
  });
  alone.runReview('2019-03', ['sustentable']);
  const warning = expect.stringMatching(/minimum size/);
  expect(alone.review('sustentable', '2019-03').warnings).toContainEqual(warning);
  expect(market.review('sustentable', '2019-03').warnings).not.toContainEqual(warning);
});
