import { describe, expect, test } from 'vitest';
import { addDays } from '../../methodology/dates.js';
import { dec } from '../../methodology/decimal.js';
import { contributionsOver } from '../../methodology/fund/contributions.js';
import { ordersFor } from '../../methodology/fund/orders.js';
import { runFund, tightestTrade, trackingOf } from '../../methodology/fund/simulation.js';

/** One day after another from 1 January, each given as its opening weights, with any returns and other fields. */
const daysOf = (...days) =>
  days.map(([weights, { returns = {}, yields = {}, ...more } = {}], i) => ({
    eve: addDays('2019-01-01', i),
    date: addDays('2019-01-01', i + 1),
    moves: Object.entries(weights).map(([series, opening]) => ({
      series,
      opening,
      closing: opening * (1 + (returns[series] ?? 0)),
      dividend: opening * (yields[series] ?? 0),
    })),
    endings: new Map(),
    spinOffs: [],
    ...more,
  }));

const venueOf = (mdtvs = {}, closing = 1) => ({
  mdtv: (series) => mdtvs[series],
  leftover: (series) => ({ moves: [{ series, opening: 1, closing, dividend: 0 }], unpriced: [] }),
  price: () => undefined,
});
const run = (days, terms, venue = venueOf()) =>
  runFund({ size: 1000, cost: 0, fee: 0, ...terms }, days, days.at(-1).date, venue);
const near = (...figures) => figures.map((figure) => expect.closeTo(figure, 9));
const values = ({ closes }) => closes.map(({ value }) => value);

/** The review puts C in the place of B, which is 400 of a fund of 1,000. */
const [OLD, NEW] = [
  { A: 0.6, B: 0.4 },
  { A: 0.6, C: 0.4 },
];
const review = (later) => daysOf([OLD], [NEW, { review: '2019-01' }], ...Array(later).fill([NEW]));

describe('a simulated fund', () => {
  test('pays its cost on each peso sold and bought, and buys only what the rest pays for', () => {
    const { closes, traded } = run(review(0), { cost: 0.01 });
    // 400 sold leaves 396, which buys 396 / 1.01.
    expect([traded, closes[1].value, closes[1].cash]).toEqual(near(400 + 396 / 1.01, 600 + 396 / 1.01, 0));
  });

  test('takes the days that its slowest series needs', () => {
    // B sells 0.2 x 1,000 a day and is gone in two. C buys 0.2 x 450 a day: 90 four times, and then 40.
    const { reviews, closes } = run(review(6), { participation: 0.2 }, venueOf({ A: 1e6, B: 1000, C: 450 }));
    expect(reviews).toEqual([{ review: '2019-01', traded: expect.closeTo(800, 9), days: 5 }]);
    expect(closes.slice(1, 6).map(({ cash }) => cash)).toEqual(near(110, 220, 130, 40, 0));
  });

  test('cuts purchases to its sales, and does not call a review done that the run outlasts', () => {
    const { reviews } = run(review(1), { participation: 0.1 }, venueOf({ A: 1e6, B: 1000, C: 1e6 }));
    expect(reviews).toEqual([{ review: '2019-01', traded: expect.closeTo(400, 9), days: null }]);
  });

  test('earns the return of what it has not yet sold', () => {
    // 300 of B is left after the first close, and falls by a tenth.
    const found = run(review(0), { participation: 0.1 }, venueOf({ A: 1e6, B: 1000, C: 1e6 }, 0.9));
    expect(values(found)).toEqual(near(1000, 1000, 970));
  });

  test('gets dividends and a delisted series as cash, with no cost or limit', () => {
    const days = daysOf([OLD, { yields: { A: 0.05 } }], [{ A: 1 }, { endings: new Map([['B', undefined]]) }]);
    const { closes, traded } = run(days, { participation: 0.1 }, venueOf({ A: 1000, B: 1 }));
    expect([traded, closes[1].value, closes[1].cash]).toEqual(near(100, 1030, 30 + 400 - 100));
  });

  test('accrues its fee by calendar day', () => {
    const days = daysOf([OLD], [OLD, { date: '2019-01-05' }]);
    expect(values(run(days, { fee: 0.365 }))).toEqual(near(1000, 999, 999 * 0.997));
  });

  test('is measured against the total return, a year', () => {
    const closes = [
      { date: '2019-01-01', value: 100 },
      { date: '2020-01-01', value: 110 },
      { date: '2020-12-31', value: 121 },
    ];
    // The daily differences are -0.1 and 0.1 - 0.2, and then -0.1 and 0.1.
    const even = trackingOf({ closes, afterCosts: 1, afterFee: 1.21 / 1.44 }, [100, 120, 144]);
    expect([even.fund, even.index, even.beforeFee, even.error]).toEqual(near(0.1, 0.2, 0.2, 0));
    const { error } = trackingOf({ closes, afterCosts: 1, afterFee: 1 }, [100, 120, 120]);
    expect(error).toBeCloseTo(Math.sqrt(0.02 * 252), 9);
  });

  test('can be as large as its tightest trade allows', () => {
    expect(tightestTrade(review(0), venueOf({ A: 1, B: 1000, C: 450 }))).toEqual({
      review: '2019-01',
      series: 'C',
      size: 450 / 0.4,
    });
  });
});

test("a day's contribution is scaled by the growth before it, and a company counts once", () => {
  const days = daysOf(
    [{ A: 0.5, B: 0.5 }, { returns: { A: 0.2 } }],
    [{ A2: 0.5, B: 0.5 }, { returns: { A2: 0.1, B: -0.2 } }],
  );
  const parts = contributionsOver(days, (series) => series[0]);
  expect([parts.size, parts.get('A'), parts.get('B')]).toEqual(near(2, 0.1 + 1.1 * 0.05, 1.1 * -0.1));
});

describe('orders', () => {
  /** Each line is its price, the shares held and its weight. */
  function orders(lines, cash, lot) {
    const given = Object.entries(lines).map(([series, [price, held, weight]]) => ({
      series,
      price: dec(price),
      held: dec(held),
      weight: dec(weight),
    }));
    const after = ordersFor(given, dec(cash), lot);
    return [...after.shares.values(), after.cash].map(Number);
  }

  test('are in whole lots, but a full exit sells all', () => {
    // 1,230 + 8,770 is 10,000, which is 1,000 shares of A: 970 more, or ten lots, would overspend.
    expect(orders({ A: [10, 30, 1], B: [10, 93, 0] }, 8770, 100)).toEqual([930, 0, 700]);
  });

  test('take the lot back from the position that is furthest above its aim', () => {
    // The aims are 1,600 and 2,400, or 1.6 and 0.8 lots. Two and one cost 5,000: A is 400 over and B 600.
    expect(orders({ A: [10, 0, 0.4], B: [30, 0, 0.6] }, 4000, 100)).toEqual([200, 0, 2000]);
  });

  test('meet a redemption, with odd lots if nothing else is left', () => {
    expect(orders({ A: [10, 550, 0.5], B: [10, 550, 0.5] }, -5000, 100)).toEqual([250, 250, 1000]);
    expect(orders({ A: [10, 150, 0.5], B: [10, 140, 0.5] }, -2400, 100)).toEqual([0, 40, 100]);
  });
});
