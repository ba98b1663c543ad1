import { beforeAll, describe, expect, test } from 'vitest';
import {
  BILLION,
  calendar,
  codes,
  listOf,
  many,
  marketOf,
  MILLION,
  sized,
  steps,
} from '../../support/rows/market.js';
import { each, inProportion, near } from '../../support/weights.js';

// The windows of June 2019 have 59 business days from February and 251 from May 2018.
const SPAN = { from: '2018-05', to: '2019-06' };
const WINDOW = calendar.businessDays('2018-05-01', '2019-04-30');

describe('compmx', () => {
  const passing = {
    GIANT: sized(900, 1000),
    ...many('BIG', 3, () => sized(50, 100)),
    FLOAT12: sized(10, 100, { float: 0.12 }),
    FLOAT10LARGE: sized(100, 100, { float: 0.1 }),
    MTVR1: sized(19, 10), // 10 million x 59 / 3 / 19 billion = 1.04%
    MEMBERMTVR: sized(39, 10), // 0.504%
    MDTV4: sized(1, 4),
    MEMBERMDTV2: sized(1, 2),
    IDLE25: sized(20, 100, { idle: WINDOW.slice(0, 25) }), // 90.04%
    MEMBERIDLE50: sized(20, 100, { idle: [...WINDOW.slice(0, 48), ...WINDOW.slice(-2)] }), // 80.1% and 96.6%
    FIFTHIPO: sized(45, 100, { listed_on: '2018-11-01' }),
    OLDERIPO: sized(20, 100, { listed_on: '2018-10-31' }),
    PAIRA: sized(20, 100, { issuer: 'PAIR' }),
    PAIRB: sized(20, 100, { issuer: 'PAIR' }),
  };
  const failing = [
    ['FLOAT11', sized(90, 100, { float: 0.11 }), 'float'],
    ['MTVRLOW', sized(20, 10), 'liquidity'], // 0.98%
    ['MEMBERMTVRLOW', sized(40, 10), 'liquidity'], // 0.49%
    ['WOKE', { value: steps(MILLION, { '2019-02-01': 20 * MILLION }) }, 'liquidity'], // 0.6% over 12 months
    ['MDTV3', sized(1, 3.99), 'liquidity'],
    ['MEMBERMDTV1', sized(1, 1.99), 'liquidity'],
    ['IDLE26', { idle: WINDOW.slice(0, 26) }, 'days-traded'],
    ['MEMBERIDLE51', { idle: WINDOW.slice(0, 51) }, 'days-traded'],
    ['MEMBERIDLELATELY', { idle: [...WINDOW.slice(0, 30), ...WINDOW.slice(-3)] }, 'days-traded'], // 94.9%
    ['SIXTHIPO', sized(44, 100, { listed_on: '2018-11-01' }), 'ipo'],
  ];
  let market;
  beforeAll(() => {
    const series = { ...passing, ...Object.fromEntries(failing), FIBRA: { type: 'fibra' } };
    const current = Object.keys(series).filter((code) => code.startsWith('MEMBER'));
    market = marketOf({ ...SPAN, series, constituents: listOf('compmx', '2019-04-30', current) });
    market.runReview('2019-06', ['compmx']);
  });

  test.each(failing)('%s is just outside', (series, _, step) => {
    expect(market.failed('compmx', '2019-06', series)).toEqual([step]);
  });

  test('every series that passes is a member, by FMC under caps of 25% and 60% for five', () => {
    const fmc = (series) => (passing[series].cap * (passing[series].float ?? 1)) / BILLION;
    const [four, rest] = [['BIG01', 'BIG02', 'BIG03', 'FIFTHIPO'], Object.keys(passing).slice(4)];
    // After the single cap the next four have 195 of 366.2 billion, which takes the five to 64.9%.
    const five = { GIANT: 0.25, ...inProportion(each(four, fmc), (0.75 * 195) / 366.2) };
    const scaled = inProportion(five, 0.6);
    // MEMBERMTVR's share of the other 40% would pass the fifth weight, so it is held there.
    const free = rest.filter((series) => series !== 'FIFTHIPO' && series !== 'MEMBERMTVR');
    expect(market.weights('compmx', '2019-06')).toEqual(
      near({
        ...scaled,
        MEMBERMTVR: scaled.FIFTHIPO,
        ...inProportion(each(free, fmc), 0.4 - scaled.FIFTHIPO),
      }),
    );
  });
});

describe('size segments', () => {
  const SEGMENTS = ['largecap', 'midcap', 'smallcap'];

  describe('of 1,000 billion of FMC', () => {
    // Positions: L01 to L25 from 0 by 3 points, M01 to M16 from 75 by 1.25, S01 to S20 from 95 by 0.25.
    const fmc = (series) => ({ L: 30, M: 12.5, S: 2.5 })[series[0]];
    let market;
    beforeAll(() => {
      market = marketOf({
        ...SPAN,
        series: {
          ...many('L', 25, () => sized(30, 100)),
          ...many('M', 16, () => sized(12.5, 100)),
          ...many('S', 20, () => sized(2.5, 100)),
          // Together they are as large as the other L issuers; the second has the higher MTVR.
          L01: sized(20, 100),
          L01B: sized(10, 100, { issuer: 'L01' }),
        },
        constituents: [
          ...listOf('largecap', '2019-04-30', ['M03', 'M04']),
          ...listOf('midcap', '2019-04-30', ['L24', 'L25', 'S12', 'S13']),
          ...listOf('smallcap', '2019-04-30', ['M14', 'M15']),
        ],
      });
      market.runReview('2019-06', ['compmx', ...SEGMENTS]);
    });

    test("largecap is those below 75%, or 78% for its members, with each issuer's most liquid series", () => {
      const sizes = { L01B: 10, ...each([...codes('L', 2, 24), 'M03'], fmc) };
      expect(market.weights('largecap', '2019-06')).toEqual(near(inProportion(sizes)));
    });

    test('midcap runs from 75% to 95%, or 72% to 98% for its members, capped at twice the share of MDTV', () => {
      const others = each(['M01', 'M02', ...codes('M', 4, 14), 'M16', 'S12'], fmc);
      expect(market.weights('midcap', '2019-06')).toEqual(
        near({ L25: 2 / 16, ...inProportion(others, 14 / 16) }),
      );
    });

    test('smallcap starts at 95%, or 92% for its members', () => {
      const others = each([...codes('S', 1, 11), ...codes('S', 13, 20)], fmc);
      expect(market.weights('smallcap', '2019-06')).toEqual(
        near({ M15: 2 / 20, ...inProportion(others, 18 / 20) }),
      );
    });
  });

  test('a segment short of ten takes the largest of the next', () => {
    // By size alone: three large, nine mid and twenty small.
    const market = marketOf({
      ...SPAN,
      series: many('A', 32, (n) => (n <= 3 ? sized(250, 500) : sized(n <= 12 ? 23 : 2.15, 100))),
    });
    market.runReview('2019-06', ['compmx', ...SEGMENTS]);
    expect(SEGMENTS.map((index) => market.members(index, '2019-06'))).toEqual([
      codes('A', 1, 10),
      codes('A', 11, 20),
      codes('A', 21, 32),
    ]);
  });
});

describe('market-makers', () => {
  const contract = (issuer, from, to = undefined) => ({ issuer, from, to });
  let market;
  beforeAll(() => {
    const plain = ['SIGNED', 'SIGNEDLATE', 'LASTDAY', 'LAPSED', 'RETAINED', 'EXPIRED', 'NEVER'];
    market = marketOf({
      ...SPAN,
      series: {
        ...many('A', 5),
        ...each(plain, () => ({})),
        THIN: sized(20, 20),
        OUTSIDE: sized(20, 1),
        // The first has the higher MDTV and the second the higher MTVR.
        PAIRA: sized(20, 100, { issuer: 'PAIR' }),
        PAIRB: sized(5, 90, { issuer: 'PAIR' }),
      },
      market_makers: [
        ...[...codes('A', 1, 5), 'THIN', 'OUTSIDE', 'PAIR'].map((issuer) => contract(issuer, '2015-01-02')),
        contract('SIGNED', '2019-04-30'),
        contract('SIGNEDLATE', '2019-05-02'),
        contract('LASTDAY', '2015-01-02', '2019-04-30'),
        contract('LAPSED', '2015-01-02', '2019-04-29'),
        contract('RETAINED', '2015-01-02', '2018-11-01'),
        contract('EXPIRED', '2015-01-02', '2018-10-31'),
      ],
      constituents: listOf('market-makers', '2019-04-30', ['RETAINED', 'EXPIRED']),
    });
    market.runReview('2019-06', ['compmx', 'market-makers']);
  });
  const failed = (series) => market.failed('market-makers', '2019-06', series);

  test('a newcomer needs a contract in force on the reference date', () => {
    expect(['SIGNED', 'LASTDAY'].map(failed)).toEqual([[], []]);
    expect(['SIGNEDLATE', 'LAPSED', 'NEVER'].map(failed)).toEqual([['contract'], ['contract'], ['contract']]);
  });

  test('a member stays if its contract ended within the six months', () => {
    expect(failed('RETAINED')).toEqual([]);
    expect(failed('EXPIRED')).toEqual(['contract']);
  });

  test('CompMx series, one per issuer by MDTV, are weighted by FMC up to twice their share of MDTV', () => {
    const thin = (2 * 20) / (9 * 100 + 20);
    const others = [...codes('A', 1, 5), 'SIGNED', 'LASTDAY', 'RETAINED', 'PAIRA'];
    expect(market.weights('market-makers', '2019-06')).toEqual(
      near({ THIN: thin, ...each(others, () => (1 - thin) / 9) }),
    );
  });
});

test('thirty equal issuers make three segments of ten, although size alone would make 23, 6 and 1', () => {
  const market = marketOf({ from: '2018-05', to: '2019-06', series: many('E', 30) });
  market.runReview('2019-06', ['compmx', 'largecap', 'midcap', 'smallcap']);
  expect(['largecap', 'midcap', 'smallcap'].map((index) => market.members(index, '2019-06'))).toEqual([
    codes('E', 1, 10),
    codes('E', 11, 20),
    codes('E', 21, 30),
  ]);
});
