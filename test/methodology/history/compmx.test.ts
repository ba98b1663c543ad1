import { beforeAll, describe, expect, test } from 'vitest';
import { codes, daysIn, many, marketOf, sized } from '../../support/rows/market.js';
import { each, inProportion, near } from '../../support/weights.js';

const SEGMENTS = ['largecap', 'midcap', 'smallcap'];

describe('the same market under the rules of October 2016 and June 2017', () => {
  const size = (code) => 100 - Number(code.slice(1));
  /** In the same order by turnover, size and traded value. */
  const nth = (n, more = {}) => sized(100 - n, (100 - n) * (4 - n / 100), more);
  let market;
  beforeAll(() => {
    market = marketOf({
      from: '2015-10',
      to: '2017-06',
      series: {
        ...many('C', 68, nth),
        C01: nth(1, { issuer: 'PAIR', score: 6 }),
        SECONDCLASS: sized(10, 90, { issuer: 'PAIR', score: 5 }),
        // Thirtieth by FMC, and the largest by total market cap.
        C30: { ...nth(30), cap: 140e9, float: 0.5 },
        // The smallest, but 45th and 46th by turnover.
        ...many('SPRY', 2, (n) => sized(3 - n, (3 - n) * (3.56 - n / 300))),
        SLOW: sized(120, 120),
        GAPS: sized(50, 500, { idle: [...daysIn('2016-07', 5), ...daysIn('2017-02', 5)] }),
        // The members have 4,092 billion, and 0.5% of that is 20.46.
        IPO: sized(20.5, 80, { listed_on: '2016-10-03' }),
        SMALLIPO: sized(20.4, 80, { listed_on: '2016-10-03' }),
      },
    });
    market.replay('2016-10', '2017-06', ['compmx', ...SEGMENTS]);
  });
  const failures = (series) =>
    ['2016-10', '2017-06'].map((review) => market.failed('compmx', review, series));

  test('CompMx goes from 58 by three ranks and 2 by turnover to every series that passes', () => {
    expect(market.members('compmx', '2016-10')).toEqual([...codes('C', 1, 58), 'SPRY01', 'SPRY02']);
    // SPRY02 has an MDTV under 4 million, which does not matter yet.
    expect(market.members('compmx', '2017-06')).toEqual([
      ...codes('C', 1, 68),
      ...['GAPS', 'IPO', 'SECONDCLASS', 'SLOW', 'SPRY01', 'SPRY02'],
    ]);
  });

  test('an MTVR of 1% takes over from a place among the 70 best by turnover', () => {
    expect(failures('SLOW')).toEqual([['turnover', 'last-two'], []]);
  });

  test('90% of days traded takes over from fewer than five days without trades', () => {
    expect(failures('GAPS')).toEqual([['continuous-trading'], []]);
  });

  test("CompMx takes an issuer's second series from June 2017", () => {
    expect(failures('SECONDCLASS')).toEqual([['share-class'], []]);
  });

  test('an IPO of 0.5% of the index joins after January; from June 2017 it must be among the five largest', () => {
    expect(market.changes('compmx')).toEqual(['2017-02-01 add IPO']);
    expect(market.failed('compmx', '2017-06', 'SMALLIPO')).toEqual(['ipo']);
  });

  test('the old segments are 20, 20 and 20 by FMC, with no cap on liquidity', () => {
    expect(SEGMENTS.map((index) => market.weights(index, '2016-10'))).toEqual([
      near(inProportion(each(codes('C', 1, 20), size))),
      near(inProportion(each(codes('C', 21, 40), size))),
      near(inProportion({ ...each(codes('C', 41, 58), size), SPRY01: 2, SPRY02: 1 })),
    ]);
  });

  test('from June 2017 the large caps are the first 75% of the issuers by total market cap', () => {
    const order = ['C30', 'SLOW', ...codes('C', 1, 29), ...codes('C', 31, 50), 'GAPS', ...codes('C', 51, 68)];
    const cap = (code) => ({ C30: 140, SLOW: 120, C01: 109, GAPS: 50 })[code] ?? size(code);
    const sum = (series) => series.reduce((total, code) => total + cap(code), 0);
    const position = (code) => sum(order.slice(0, order.indexOf(code))) / (sum(order) + 20.5 + 3);
    const large = order.filter((code) => position(code) < 0.75);
    expect(market.members('largecap', '2017-06')).toEqual(
      large.map((code) => (code === 'C01' ? 'SECONDCLASS' : code)).sort(),
    );
    expect(market.members('midcap', '2016-10')).toContain('C30');
  });

  test("from June 2017 MTVR, not Bursatilidad, picks an issuer's series for its segment", () => {
    expect(market.members('largecap', '2016-10')).toContain('C01');
    expect(market.failed('largecap', '2017-06', 'C01')).toEqual(['share-class']);
  });
});

describe('the segments in December 2017 and June 2018', () => {
  let market;
  beforeAll(() => {
    market = marketOf({
      from: '2016-11',
      to: '2018-06',
      series: {
        // By total market cap the L issuers hold 80%. By FMC they hold 50%.
        ...many('L', 20, (n) => sized(40, n === 1 ? 8 : 100, { float: 0.25 })),
        ...many('M', 40, () => sized(5, 100)),
      },
    });
    for (const review of ['2017-12', '2018-06']) market.runReview(review, ['compmx', ...SEGMENTS]);
  });

  test('total market cap is accumulated until June 2018, and then FMC, with a buffer of 3 points', () => {
    // L19 is at 72% of total market cap and L20 at 76%.
    expect(market.members('largecap', '2017-12')).toEqual(codes('L', 1, 19));
    // M18 is at 71.25% of FMC. M19, at 72.5%, stays a mid cap by its buffer.
    expect(market.members('largecap', '2018-06')).toEqual([...codes('L', 1, 20), ...codes('M', 1, 18)]);
  });

  test('a segment has at least ten members, and no longer twenty', () => {
    // From 95% there are exactly ten issuers; the mid caps are L20 and thirty more.
    expect(market.members('smallcap', '2017-12')).toEqual(codes('M', 31, 40));
    // By FMC only six are small, with the buffer, so four come from the mid caps.
    expect(market.members('smallcap', '2018-06')).toEqual(codes('M', 31, 40));
    expect(market.members('midcap', '2018-06')).toEqual(codes('M', 19, 30));
  });

  test('a weight is held to a day of MDTV in 200 million until June 2018, and then to twice the share of MDTV', () => {
    const others = each(codes('L', 2, 19), () => 1);
    expect(market.weights('largecap', '2017-12')).toEqual(
      near({ L01: 8 / 200, ...inProportion(others, 0.96) }),
    );
    expect(market.weights('largecap', '2018-06').L01).toBeCloseTo((2 * 8) / (37 * 100 + 8), 10);
  });
});

test('the ADTV alternative gives way to a least MDTV in June 2018', () => {
  // Two of each: one joins in time for December 2017, and the other is first judged in June 2018.
  const late = { float: (day) => (day < '2017-11' ? 0.01 : 1) };
  const market = marketOf({
    from: '2016-11',
    to: '2018-06',
    series: {
      // A month has about 21 days, so these have an MTVR near 0.7%.
      ADTV10: sized(30, 10),
      ADTV9: sized(30, 9.9),
      LATEADTV10: sized(30, 10, late),
      UNDERHALF: sized(45, 10),
      // And these one of 2% or more.
      MDTV1: sized(1, 1),
      MDTV2: sized(1, 2),
      LATEMDTV3: sized(1, 3, late),
      LATEMDTV4: sized(1, 4, late),
    },
  });
  market.runReview('2017-12', ['compmx']);
  market.runReview('2018-06', ['compmx']);
  expect(market.members('compmx', '2017-12')).toEqual(['ADTV10', 'MDTV1', 'MDTV2']);
  expect(market.members('compmx', '2018-06')).toEqual(['ADTV10', 'LATEMDTV4', 'MDTV2']);
});
