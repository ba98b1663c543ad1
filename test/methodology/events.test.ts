import { beforeAll, describe, expect, test } from 'vitest';
import { marketOf, steps } from '../support/rows/market.js';

const [EVE, DAY, NEXT] = ['2019-04-09', '2019-04-10', '2019-04-11'];
const RULES = {
  follow: 'id: follow\nuniverse: { series: [A, B] }',
  fixed: 'id: fixed\nuniverse: { series: [A, B] }\nmaintenance: { shares: fixed }',
};

/**
 * A and B are 1,000 shares at 100 each, so the index starts at 100 with a divisor of 2,000.
 * A closes at `price` on the ex-date. The next day B gains 10%, which shows the weights after the event.
 */
function after(price, events, { more = {}, a = {}, ...tables } = {}) {
  const series = {
    A: { shares: 1000, price: steps(100, { [DAY]: price }), ...a },
    B: { shares: 1000, price: steps(100, { [NEXT]: 110 }) },
    ...more,
  };
  const dated = events.map((event) => ({ date: DAY, series: 'A', ...event }));
  const market = marketOf({ from: '2019-01', to: NEXT, series, events: dated, ...tables });
  for (const rules of Object.values(RULES)) market.replayRules(rules, '2019-03', '2019-04');
  return market;
}
const near = (...values) => values.map((value) => expect.closeTo(value, 9));
const path = (market, index, variant = 'pr') => [DAY, NEXT].map((day) => market.level(index, day, variant));

test('a dividend is reinvested gross in total return, and less 10% in net return', () => {
  const market = after(96, [{ type: 'dividend', amount: 4 }]);
  expect(['pr', 'tr', 'ntr'].map((variant) => market.level('follow', DAY, variant))).toEqual(
    near(98, 100, 99.8),
  );
  expect(market.move('follow', NEXT, 'tr')).toBeCloseTo(206 / 196, 12);
});

test("a series' own withholding replaces the default, and a dollar dividend is converted on its ex-date", () => {
  const fx = steps(19, { [DAY]: 20 });
  const market = after(96, [{ type: 'dividend', amount: 0.2, currency: 'USD' }], {
    a: { withholding: 0.25 },
    fx,
  });
  expect(['tr', 'ntr'].map((variant) => market.level('follow', DAY, variant))).toEqual(near(100, 99.5));
  // The dollar version starts at 100 too, and the peso has lost 1/20.
  expect(market.level('follow', DAY, 'pr', 'USD')).toBeCloseTo(98 * 0.95, 9);
});

test('on one ex-date the split comes first, and the dividend is per share after it', () => {
  const market = after(48, [
    { type: 'dividend', amount: 2 },
    { type: 'split', ratio: 2 },
  ]);
  expect([market.level('follow', DAY), market.level('follow', DAY, 'tr')]).toEqual(near(98, 100));
  expect(market.divisorChanges('follow')).toEqual([]);
});

test.each(['special_dividend', 'capital_return'])(
  'a %s lowers the previous close and is no index dividend',
  (type) => {
    const market = after(80, [{ type, amount: 20 }]);
    expect(path(market, 'follow', 'tr')).toEqual(near(100, (100 * 190) / 180));
    expect(market.divisorChanges('follow')).toMatchObject([
      { date: DAY, series: 'A', before: '2000.000000000000', after: '1800.000000000000' },
    ]);
  },
);

test('a regular capital return is a dividend', () => {
  const market = after(80, [{ type: 'capital_return', amount: 20, regular: true }]);
  expect([market.level('follow', DAY), market.level('follow', DAY, 'tr')]).toEqual(near(90, 100));
});

describe('rights', () => {
  test('below the close add capital to a cap-weighted index and keep the weight in a fixed-share one', () => {
    // (100 + 0.25 x 50) / 1.25 = 90, so A is worth 112,500 on 1,250 shares.
    const market = after(90, [{ type: 'rights', ratio: 0.25, price: 50 }]);
    expect(path(market, 'follow')).toEqual(near(100, (100 * 222.5) / 212.5));
    expect(path(market, 'fixed')).toEqual(near(100, 105));
  });

  test('at the close are not exercised', () => {
    expect(path(after(100, [{ type: 'rights', ratio: 0.25, price: 100 }]), 'follow')).toEqual(near(100, 105));
  });
});

test('a new share count moves the divisor of a cap-weighted index only', () => {
  const market = after(100, [], { a: { shares: steps(1000, { [DAY]: 3000 }) } });
  expect(path(market, 'follow')).toEqual(near(100, 102.5));
  expect(path(market, 'fixed')).toEqual(near(100, 105));
});

test('a series with no close keeps its last one, adjusted for the event', () => {
  const market = after(25, [{ type: 'split', ratio: 4 }], { a: { idle: [DAY, NEXT] } });
  expect(path(market, 'follow')).toEqual(near(100, 105));
});

test('a spin-off joins at price zero, with no change of divisor', () => {
  const more = { CUB: { listed_on: DAY, shares: 500, price: 70 } };
  const market = after(70, [{ type: 'spin_off', ratio: 0.5, other: 'CUB' }], { more });
  expect(path(market, 'follow')).toEqual(near(102.5, 107.5));
  expect(market.divisorChanges('follow')).toEqual([]);
});

test("a conversion gives the holder's return on the new series", () => {
  const more = { HEIR: { listed_on: DAY, shares: 250, price: 440 } };
  const market = after(100, [{ type: 'conversion', ratio: 0.25, other: 'HEIR' }], { more });
  expect(path(market, 'fixed')).toEqual(near(105, 110));
  expect(market.changes('follow')).toEqual([`${DAY} conversion A`]);
});

describe('a series that goes', () => {
  test('leaves at its last close', () => {
    expect(path(after(100, [{ type: 'merger' }]), 'follow')).toEqual(near(100, 110));
  });

  test("has the event's price in the level of the day before", () => {
    const market = after(100, [{ type: 'delisting', price: 0 }]);
    expect([market.level('follow', EVE), ...path(market, 'follow')]).toEqual(near(50, 50, 55));
  });
});

test.each(['special_dividend', 'dividend'])('a %s above the previous close is refused by name', (type) => {
  expect(() => after(1, [{ type, amount: 150 }])).toThrow(`The ${type} of A on 2019-04-10`);
});

describe('between the price date and the effective date', () => {
  let market;
  beforeAll(() => {
    const series = {
      A: { shares: 1000, price: steps(100, { '2019-03-12': 50, '2019-03-19': 55 }) },
      B: { shares: 1000 },
      C: { shares: 1000 },
    };
    const events = [
      { date: '2019-03-12', series: 'A', type: 'split', ratio: 2 },
      { date: '2019-03-13', series: 'C', type: 'merger' },
    ];
    const official_levels = [{ index: 'all', date: '2019-03-15', level: 40_000 }];
    market = marketOf({ from: '2019-01', to: '2019-03-19', series, events, official_levels });
    market.replayRules('id: all\nmaintenance: { shares: fixed }', '2019-03', '2019-03');
  });

  test('the snapshot keeps the index shares of the price date', () => {
    expect(market.review('all', '2019-03').members.map(({ indexShares }) => Number(indexShares))).toEqual([
      1000, 1000, 1000,
    ]);
  });

  test('the basket splits and loses a member unreplaced, and starts at the official level', () => {
    expect(market.levels('all').map(({ pr }) => Number(pr))).toEqual([40_000, 42_000]);
  });
});
