import { expect, test } from 'vitest';
import { BILLION, codes, many, marketOf } from '../../support/rows/market.js';

const MARKET = { from: '2018-01', to: '2019-03' };
const screenOn = (measure) => `id: mine\nselection: [{ id: it, rule: screen, measure: ${measure}, min: 1 }]`;

// The reference date is 2019-01-31.
test('a sustainability score counts for 12 months from the day it became known', () => {
  const sustainability = [
    { date: '2018-01-31', issuer: 'A01', score: 50 },
    { date: '2018-01-30', issuer: 'A02', score: 90 },
  ];
  const market = marketOf({ ...MARKET, series: many('A', 3), sustainability });
  market.replayRules(screenOn('sustainability'), '2019-03', '2019-03');
  expect(market.members('mine', '2019-03')).toEqual(['A01']);
  expect(market.review('mine', '2019-03').warnings.join()).toMatch(/No sustainability score .* A02.* A03/);
});

test("a statement is current for 18 months from its period's end", () => {
  const fundamentals = [
    { date: '2018-12-03', issuer: 'A01', period: '2017-07-31', sales: BILLION },
    { date: '2018-12-03', issuer: 'A02', period: '2017-06-30', sales: BILLION },
  ];
  const market = marketOf({ ...MARKET, series: many('A', 3), fundamentals });
  market.replayRules(screenOn('hasStatement'), '2019-03', '2019-03');
  expect(market.members('mine', '2019-03')).toEqual(['A01']);
  expect(market.review('mine', '2019-03').warnings.join()).toMatch(/No statement .* A02.* A03/);
});

test("Rentable's March review sees a dividend cancelled in February, also under a former code", () => {
  const dividends = codes('A', 1, 4).flatMap((series) =>
    [2014, 2015, 2016, 2017, 2018].map((year) => ({
      date: `${year}-10-03`,
      series,
      type: 'dividend',
      amount: 1,
    })),
  );
  const market = marketOf({
    ...MARKET,
    series: { ...many('A', 4, () => ({ score: 5 })), NEW: { listed_on: '2019-01-15' } },
    events: [
      ...dividends,
      { date: '2019-02-15', series: 'A01', type: 'dividend_cancelled' },
      { date: '2018-12-03', series: 'A02', type: 'dividend_cancelled' },
      { date: '2019-01-15', series: 'A02', type: 'conversion', other: 'NEW', ratio: 1 },
    ],
  });
  market.runReview('2019-03', ['ipc', 'rentable']);
  expect(market.members('rentable', '2019-03')).toEqual(['A03', 'A04']);
});
