import { beforeAll, expect, test } from 'vitest';
import { Random } from '../../../demo/random.js';
import { BILLION, calendar, codes, many, marketOf, wandering } from '../../support/rows/market.js';
import { deviation, each, inProportion, mean, near, rankIn, total } from '../../support/weights.js';

const YEARS = [2013, 2014, 2015, 2016, 2017, 2018];
const [PRICE_DATE, TIIE] = ['2019-06-12', 0.085];

const random = new Random(30);
const draw = (low, high) => Math.round(random.between(low, high) * BILLION);
const SERIES = many('B', 31, (n) => ({
  price: wandering(n, '2019-01-01', '2019-06-30'),
  shares: draw(0.1, 1),
  float: n % 2 ? 0.5 : 1,
  score: 9 - n / 10,
  years: YEARS.map((year) => ({
    close: year === 2018 ? 100 : Math.round(random.between(50, 150)),
    sales: draw(50, 90),
    ebit: draw(8, 16),
    net_income: draw(3, 7),
    debt: draw(20, 40),
    cash: draw(1, 9),
    equity: draw(30, 60),
  })),
}));
const members = codes('B', 1, 30);

const INDICATORS = [
  (year) => year.net_income,
  (year) => year.ebit,
  (year) => year.net_income / year.sales,
  (year) => (year.debt - year.cash) / year.equity,
  (year) => year.close / year.net_income,
];
const growthOf = (indicator) => (series) => {
  const values = SERIES[series].years.map(indicator);
  return mean(values.slice(1).map((value, i) => value / values[i] - 1));
};
/** From 30/30 for the highest to 1/30. */
const marksBy = (valueOf) => each(members, (series) => (31 - rankIn(members, valueOf, series)) / 30);
const indicatorMarks = INDICATORS.map((indicator) => marksBy(growthOf(indicator)));
const sizeMarks = marksBy(
  (code) => SERIES[code].shares * SERIES[code].float * SERIES[code].price(PRICE_DATE),
);
const liquidityMarks = marksBy((series) => SERIES[series].score);

function weightsAt(mix) {
  const fundamental = each(members, (series) =>
    total(mix.map((part, k) => part * indicatorMarks[k][series])),
  );
  const best = Math.max(...Object.values(fundamental));
  return inProportion(
    each(
      members,
      (code) => 0.3 * sizeMarks[code] + 0.3 * liquidityMarks[code] + (0.4 * fundamental[code]) / best,
    ),
  );
}

const DAYS = calendar.businessDays('2018-12-31', '2019-04-30');
const RETURNS = DAYS.slice(1).map((day, i) =>
  members.map((series) => SERIES[series].price(day) / SERIES[series].price(DAYS[i]) - 1),
);

function sharpeAt(mix) {
  const weights = Object.values(weightsAt(mix));
  const daily = RETURNS.map((returns) => total(returns.map((gain, i) => gain * weights[i])));
  return (252 * mean(daily) - TIIE) / (Math.sqrt(252) * deviation(daily));
}

/** Every mix of five weights of at least 0.05, in steps of 0.05, with the best Sharpe ratio first. */
function search() {
  const mixes = [];
  for (let a = 1; a < 20; a++)
    for (let b = 1; a + b < 20; b++)
      for (let c = 1; a + b + c < 20; c++)
        for (let d = 1; a + b + c + d < 20; d++)
          mixes.push([a, b, c, d, 20 - a - b - c - d].map((n) => n / 20));
  return mixes.map((mix) => ({ mix, sharpe: sharpeAt(mix) })).sort((x, y) => y.sharpe - x.sharpe);
}

const yearEnd = (year) => calendar.lastBusinessDay(`${year}-12`);
const FUNDAMENTALS = Object.entries(SERIES).flatMap(([issuer, { years }]) =>
  years.map(({ sales, ebit, net_income, debt, cash, equity }, i) => ({
    date: `${YEARS[i] + 1}-02-27`,
    issuer,
    period: `${YEARS[i]}-12-31`,
    ...{ sales, ebit, net_income, debt, cash, equity },
  })),
);
const MARKET = {
  from: '2018-12',
  to: '2019-06',
  series: {
    ...SERIES,
    UNSCORED: {},
    SECONDCLASS: { issuer: 'B31', score: 5.8 },
    FIBRA: { type: 'fibra', score: 10 },
  },
  fundamentals: FUNDAMENTALS,
  rates: [
    { date: '2019-04-30', rate: TIIE },
    { date: '2019-05-02', rate: 0.5 },
  ],
};

let market, tried;
beforeAll(() => {
  tried = search();
  const all = Object.entries(SERIES);
  market = marketOf({
    ...MARKET,
    shares: all.map(([series, { shares, float }]) => ({ date: '2013-01-02', series, shares, float })),
    daily: all.flatMap(([series, { years }]) =>
      years.slice(0, 5).map(({ close }, i) => ({ date: yearEnd(YEARS[i]), series, close, volume: 1000 })),
    ),
  });
  market.runReview('2019-06', ['bursa-optimo']);
});

test.each([
  ['B31', 'rank'],
  ['UNSCORED', 'scored'],
  ['SECONDCLASS', 'share-class'],
])('%s is out on %s', (series, step) => {
  expect(market.failed('bursa-optimo', '2019-06', series)).toContain(step);
});

test('the mix of indicators has the best Sharpe ratio of the whole grid over four months', () => {
  const { optimum } = market.review('bursa-optimo', '2019-06');
  const { netIncome, operatingIncome, profitMargin, netDebtToEquity, priceToEarnings } =
    optimum.indicatorWeights;
  expect([netIncome, operatingIncome, profitMargin, netDebtToEquity, priceToEarnings].map(Number)).toEqual(
    tried[0].mix,
  );
  expect(Number(optimum.sharpe)).toBeCloseTo(tried[0].sharpe, 8);
  expect(optimum.combinations).toBe(tried.length);
});

test('the 30 best by Bursatilidad are weighted 30% by size, 30% by liquidity and 40% by that mix', () => {
  expect(market.weights('bursa-optimo', '2019-06')).toEqual(near(weightsAt(tried[0].mix)));
});

test('without the closes of earlier year-ends, the snapshot warns about the P/E', () => {
  const recent = marketOf(MARKET);
  recent.runReview('2019-06', ['bursa-optimo']);
  expect(recent.review('bursa-optimo', '2019-06').warnings).toContainEqual(expect.stringMatching(/P\/E/));
  expect(market.review('bursa-optimo', '2019-06').warnings).not.toContainEqual(expect.stringMatching(/P\/E/));
});
