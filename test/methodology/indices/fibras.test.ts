import { beforeAll, expect, test } from 'vitest';
import { BILLION, codes, daysIn, many, marketOf, MILLION, steps } from '../../support/rows/market.js';
import { each, inProportion, near } from '../../support/weights.js';

const fibra = (millions, more = {}) => ({ type: 'fibra', value: millions * MILLION, ...more });

let market;
beforeAll(() => {
  market = marketOf({
    from: '2018-11',
    to: '2019-06',
    series: {
      ...many('F', 16, (n) => fibra(30 - n, { cap: n * BILLION })),
      GIANT: fibra(500, { cross: 0.9 }),
      // The median of its monthly medians is 20 million, and that of all its days 10 million.
      RISING: { type: 'fibra', value: steps(10 * MILLION, { '2019-02-01': 30 * MILLION }) },
      IDLE4: fibra(40, { idle: daysIn('2019-02', 4) }),
      IDLE5: fibra(40, { idle: daysIn('2019-02', 5) }),
      FEBRUARY1: fibra(40, { listed_on: '2019-02-01' }),
      FEBRUARY5: fibra(40, { listed_on: '2019-02-05' }),
      PAIRA: fibra(39, { issuer: 'PAIR' }),
      PAIRB: fibra(40, { issuer: 'PAIR' }),
      EQUITY: {},
      TRUST: { type: 'mortgage_trust' },
    },
  });
  market.runReview('2019-06', ['fibras']);
});

test.each([
  ['IDLE5', 'continuous-trading'],
  ['FEBRUARY5', 'history'],
  ['PAIRA', 'share-class'],
  ['F16', 'rank'],
])('%s is out on %s', (series, step) => {
  expect(market.failed('fibras', '2019-06', series)).toEqual([step]);
});

test('the 20 most traded, crosses included, are weighted by traded value under a cap of 25%', () => {
  const traded = each(codes('F', 1, 15), (code) => 30 - Number(code.slice(1)));
  const others = { ...traded, RISING: 20, IDLE4: 40, FEBRUARY1: 40, PAIRB: 40 };
  expect(market.weights('fibras', '2019-06')).toEqual(near({ GIANT: 0.25, ...inProportion(others, 0.75) }));
});
