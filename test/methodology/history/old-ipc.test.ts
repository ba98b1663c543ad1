import { beforeAll, describe, expect, test } from 'vitest';
import { calendar, codes, daysIn, listOf, many, marketOf, sized, steps } from '../../support/rows/market.js';
import { capped, each, inProportion, near } from '../../support/weights.js';

/** A series with this FMC at its reported float, which trades this many thousandths of it a day. */
const turning = (billions, thousandths, { float = 1, ...more } = {}) =>
  sized(billions / float, billions * thousandths, { float, ...more });

const iwfs = (market, review, series) =>
  series.map((code) => Number(market.review('ipc', review).members.find((one) => one.series === code).iwf));

describe('the IRT note, and the 2014 note after it', () => {
  const FLOATS = { 2: 0.13, 3: 0.15, 4: 0.151, 5: 0.21, 6: 0.5, 7: 0.91, 8: 0.05 };
  // By turnover T01 is first and T45 last. By size T36 is first and T01 last.
  const size = (n) => ({ 1: 20, 36: 90 })[n] ?? 80 - n;
  let market;
  beforeAll(() => {
    market = marketOf({
      from: '2010-08',
      to: '2012-08',
      series: {
        ...many('T', 45, (n) => turning(size(n), n === 1 ? 30 : 5 - n / 20, { float: FLOATS[n] })),
        SLOW: turning(500, 2.7),
        FLOAT4: turning(70, 9, { float: 0.049 }),
        SPECK: turning(0.49, 9),
        NEW: turning(70, 9, { listed_on: '2011-05-03', idle: (day) => day > '2011-09' }),
      },
      constituents: listOf('ipc', '2011-07-29', ['SLOW']),
    });
    market.replay('2011-08', '2012-08', ['ipc']);
  });
  const failed = (series) => market.failed('ipc', '2011-08', series);

  test('in 2011 a series needs a float of 5%, 0.1% of the index, three months and a place among 45 by turnover', () => {
    expect(failed('FLOAT4')).toContain('float');
    expect(['SPECK', 'NEW', 'SLOW'].map(failed)).toEqual([['size'], ['history'], ['turnover']]);
  });

  test('in 2011 places up to 35 all score 1, so the best turnover does not make up for the least size', () => {
    // T02 to T35 score 1 + 1, T36 scores 2 + 1, and T01 scores 1 + 11.
    expect(market.members('ipc', '2011-08')).toEqual(codes('T', 2, 36));
  });

  test('floats above 15% round up to ten points until 11 April 2012, and to five from then', () => {
    const series = codes('T', 2, 8);
    expect(iwfs(market, '2012-02', series)).toEqual([0.13, 0.15, 0.2, 0.3, 0.5, 1, 0.05]);
    expect(iwfs(market, '2012-05', series)).toEqual([0.13, 0.15, 0.2, 0.25, 0.5, 0.95, 0.05]);
    const changes = market.divisorChanges('ipc').filter(({ series }) => series);
    expect(changes.map(({ date, series }) => `${date} ${series}`).sort()).toEqual([
      '2012-04-11 T05',
      '2012-04-11 T07',
    ]);
    expect(market.level('ipc', '2012-04-11')).toBe(100);
  });

  test('in 2012 the three ranks of the 2014 note decide instead', () => {
    expect(market.members('ipc', '2012-08')).toEqual(expect.arrayContaining(['T01', 'SLOW', 'FLOAT4']));
    expect(market.review('ipc', '2011-08').rules).toMatchObject({
      from: null,
      assumed: expect.arrayContaining([expect.stringMatching(/does not define turnover/)]),
    });
    expect(market.review('ipc', '2012-08').rules.from).toBe('2012-04-11');
  });
});

describe('the 2014 note', () => {
  const PASSING = {
    MAY4: turning(90, 4, { listed_on: '2015-05-04' }), // the first business day of May
    IDLE4: turning(91, 4, { idle: daysIn('2015-05', 4) }),
    FLOAT12: turning(9, 100, { float: 0.12 }),
    FLOAT10LARGE: turning(10, 100, { float: 0.1 }),
    SIZE: turning(1, 1000), // 0.1% of SLOW, the only current member
    PAIRB: turning(92, 4, { issuer: 'PAIR', score: 6 }),
    GIANT: turning(400, 4),
  };
  const FAILING = [
    ['MAY5', turning(90, 4, { listed_on: '2015-05-05' }), 'history'],
    ['IDLE5', turning(90, 4, { idle: daysIn('2015-05', 5) }), 'continuous-trading'],
    ['SUSPENDED', turning(90, 4), 'not-suspended'],
    ['SIZELOW', turning(0.99, 1000), 'size'],
    ['PAIRA', turning(93, 5, { issuer: 'PAIR', score: 5 }), 'share-class'],
    ['SLOW', turning(1000, 0.2), 'turnover'],
    ['CROSSED', turning(89, 4, { cross: 0.99 }), 'turnover'],
    ['A49', turning(31, 3), 'turnover'],
    ['A48', turning(32, 3), 'rank'],
  ];
  const nthDay = (n) => calendar.shift('2015-10-01', n - 1);
  let market;
  beforeAll(() => {
    market = marketOf({
      from: '2014-08',
      to: '2015-08',
      series: {
        // In the same order by turnover factor, size and traded value.
        ...many('A', 47, (n) => turning(80 - n, 3)),
        ...PASSING,
        ...Object.fromEntries(FAILING),
        FLOAT11: turning(9.9, 100, { float: 0.11 }),
      },
      constituents: listOf('ipc', '2015-07-31', ['SLOW']),
      suspensions: [{ series: 'SUSPENDED', from: '2015-07-31', to: '2015-08-03' }],
    });
    market.runReview('2015-08', ['ipc', 'inmex']);
  });

  test.each(FAILING)('%s is out of the IPC of August 2015', (series, _, step) => {
    expect(market.failed('ipc', '2015-08', series)).toEqual([step]);
  });

  test('a float under 12% counts only with 10 billion of FMC', () => {
    expect(market.failed('ipc', '2015-08', 'FLOAT11')).toContain('float');
    expect(iwfs(market, '2015-08', ['FLOAT12', 'FLOAT10LARGE'])).toEqual([0.12, 0.1]);
  });

  // Rank sums: under 21 for the four large ones, 57 for FLOAT10LARGE, 58 for SIZE, 61 for FLOAT12, 3n + 18 for An.
  const sizes = { MAY4: 90, IDLE4: 91, PAIRB: 92, GIANT: 400, FLOAT10LARGE: 10, SIZE: 1 };
  const size = (code) => 80 - Number(code.slice(1));

  test('the IPC is the best 35 of 55 by the ranks of turnover factor, VWAP FMC and traded value', () => {
    expect(market.weights('ipc', '2015-08')).toEqual(
      near(inProportion({ ...sizes, FLOAT12: 9, ...each(codes('A', 1, 28), size) })),
    );
  });

  test('the old INMEX is the best 20 by the same ranks, capped at 10%', () => {
    expect(market.weights('inmex', '2015-08')).toEqual(
      near(capped({ ...sizes, ...each(codes('A', 1, 14), size) }, 0.1)),
    );
  });

  describe('between reviews', () => {
    let kept;
    beforeAll(() => {
      kept = marketOf({
        from: '2014-08',
        to: '2015-11',
        series: {
          ...many('A', 38, (n) => turning(80 - n, 3)),
          // Too new for the review of August, and first on the monthly lists from then.
          NEW: turning(100, 3, { listed_on: '2015-06-01', price: steps(100, { '2015-09-10': 110 }) }),
        },
        events: [{ date: '2015-09-10', series: 'A01', type: 'merger' }],
        suspensions: [
          { series: 'A02', from: nthDay(1), to: nthDay(19) },
          { series: 'A03', from: nthDay(1), to: nthDay(20) },
        ],
      });
      kept.replay('2015-08', '2015-11', ['ipc']);
    });

    test("a member that goes is replaced by the best outsider of the last month's list", () => {
      expect(kept.changes('ipc').slice(0, 2)).toEqual(['2015-09-10 remove A01', '2015-09-10 add NEW']);
      // A02 to A35 have 2,091 billion.
      expect(kept.level('ipc', '2015-09-10')).toBeCloseTo((100 * (2091 + 110)) / (2091 + 100), 9);
    });

    test('a member suspended for 20 business days is replaced after that close, and one of 19 stays', () => {
      expect(kept.changes('ipc').slice(2)).toEqual([`${nthDay(21)} remove A03`, `${nthDay(21)} add A36`]);
      expect(kept.move('ipc', nthDay(20))).toBe(1);
      expect(kept.members('ipc', '2015-11')).toEqual(['A02', ...codes('A', 4, 36), 'NEW']);
    });
  });

  describe('the top five above 60%', () => {
    const day = (n) => calendar.shift('2015-08-31', n);
    /** Five of ten equal members hold two thirds while their price is 200. Gives the move when they gain 10%. */
    const moveAfter = (prices, last) => {
      const price = steps(100, { ...prices, [day(last + 1)]: 220 });
      const market = marketOf({
        from: '2014-08',
        to: day(last + 1),
        series: many('A', 10, (n) => (n <= 5 ? { price } : {})),
      });
      market.replay('2015-08', '2015-11', ['ipc']);
      return market.move('ipc', day(last + 1));
    };

    test('are capped again after 45 business days in a row', () => {
      expect(moveAfter({ [day(1)]: 200 }, 45)).toBeCloseTo(1 + 0.1 * 0.6, 10);
    });

    test('are left alone after 44 in a row, whatever came before', () => {
      const prices = { [day(1)]: 200, [day(6)]: 100, [day(7)]: 200 };
      expect(moveAfter(prices, 50)).toBeCloseTo(1 + 0.1 * (2 / 3), 10);
    });
  });
});
