import { beforeAll, describe, expect, test } from 'vitest';
import { codes, daysIn, listOf, many, marketOf, MILLION, sized, steps } from '../../support/rows/market.js';
import { each, inProportion, near } from '../../support/weights.js';

// The windows of March 2019 have 61 business days from November and 127 from August.
const SPAN = { from: '2018-08', to: '2019-03' };

describe('ipc screens', () => {
  const passing = {
    FLOAT10: sized(200, 100, { float: 0.095 }),
    NOVEMBER1: { listed_on: '2018-11-01' },
    IDLE6: { idle: daysIn('2018-08', 6) }, // 121 / 127 = 95.3%
    SIZE10: sized(10, 100),
    MEMBERSIZE8: sized(8, 100),
    MDTV50: sized(20, 50),
    MEMBERMDTV30: sized(20, 30),
    MTVR25: sized(97, 100), // 100 million x 61 x 4 / 97 billion = 25.2%
    MEMBERMTVR15: sized(162, 100), // 15.06%
    PAIRB: sized(20, 100, { issuer: 'PAIR' }),
  };
  const failing = [
    ['FLOAT9', sized(200, 100, { float: 0.094 }), ['float']],
    ['NOVEMBER5', { listed_on: '2018-11-05' }, ['history']],
    ['IDLE7', { idle: daysIn('2018-08', 7) }, ['days-traded']],
    ['SIZE9', sized(9.99, 100), ['size']],
    ['MEMBERSIZE7', sized(7.99, 100), ['size']],
    ['MDTV49', sized(20, 49.9), ['mdtv-3m', 'mdtv-6m']],
    ['MEMBERMDTV29', sized(20, 29.9), ['mdtv-3m', 'mdtv-6m']],
    ['WOKE', { value: steps(40 * MILLION, { '2018-11-01': 100 * MILLION }) }, ['mdtv-6m']],
    ['FADED', { value: steps(100 * MILLION, { '2018-11-01': 40 * MILLION }) }, ['mdtv-3m']],
    ['CROSSED', sized(10, 100, { cross: 0.7 }), ['mdtv-3m', 'mdtv-6m']],
    ['MTVR24', sized(98, 100), ['mtvr-3m']], // 24.9% over three months, 25.9% over six
    ['MEMBERMTVR14', sized(163, 100), ['mtvr-3m']],
    ['PAIRA', sized(60, 200, { issuer: 'PAIR' }), ['share-class']],
  ];
  let market;
  beforeAll(() => {
    const series = { ...many('A', 25), ...passing, ...Object.fromEntries(failing), FIBRA: { type: 'fibra' } };
    const current = Object.keys(series).filter((code) => code.startsWith('MEMBER'));
    market = marketOf({ ...SPAN, series, constituents: listOf('ipc', '2019-01-31', current) });
    market.runReview('2019-03', ['ipc']);
  });

  test('the series on or just inside every threshold are members', () => {
    expect(market.members('ipc', '2019-03')).toEqual([...codes('A', 1, 25), ...Object.keys(passing)].sort());
  });

  test.each(failing)('%s is just outside', (series, _, failed) => {
    expect(market.failed('ipc', '2019-03', series)).toEqual(failed);
  });
});

describe('with more than 35 eligible', () => {
  const size = (code) => 60 - Number(code.slice(1));
  let market;
  beforeAll(() => {
    market = marketOf({
      ...SPAN,
      series: {
        ...many('A', 34, (n) => (n === 1 ? sized(800, 2000) : sized(60 - n, 200 - n))),
        // Ranks 35 + 36 and 36 + 35.
        LARGER: sized(25, 160),
        LIVELIER: sized(24, 161),
      },
      constituents: listOf('inmex', '2019-01-31', ['A01', 'A21', 'A22', 'A23']),
    });
    market.runReview('2019-03', ['ipc', 'inmex']);
  });

  test('ipc keeps the best 35, gives a tie to the higher MDTV and caps at 25%', () => {
    const others = { ...each(codes('A', 2, 34), size), LIVELIER: 24 };
    expect(market.weights('ipc', '2019-03')).toEqual(near({ A01: 0.25, ...inProportion(others, 0.75) }));
  });

  test('inmex keeps its members ranked 21 and 22, not 23, fills up to 20 and caps at 10%', () => {
    const others = each([...codes('A', 2, 18), 'A21', 'A22'], size);
    expect(market.weights('inmex', '2019-03')).toEqual(near({ A01: 0.1, ...inProportion(others, 0.9) }));
  });
});

describe('with fewer than 35 eligible', () => {
  const reviewOf = (eligible) => {
    const market = marketOf({
      ...SPAN,
      series: {
        ...many('A', eligible, (n) => (n <= 5 ? sized(300, 1000) : {})),
        ...many('THIN', 2, (n) => sized(15 - n, 10 - n)),
        ...many('SMALL', 2, (n) => sized(9 - n, 90 - n)),
        SECONDCLASS: sized(9.5, 500, { issuer: 'A06' }),
        UNFLOATED: sized(900, 500, { float: 0.05 }),
      },
    });
    market.runReview('2019-03', ['ipc']);
    return market;
  };

  test('ipc first adds the best of those short of liquidity, and holds the top five to 60%', () => {
    const market = reviewOf(34);
    // The five have 1,500 of 2,094 billion.
    const rest = { ...each(codes('A', 6, 34), () => 20), THIN01: 14 };
    expect(market.weights('ipc', '2019-03')).toEqual(
      near({ ...each(codes('A', 1, 5), () => 0.12), ...inProportion(rest, 0.4) }),
    );
  });

  test('ipc then adds the best of those short of size, from issuers not yet in', () => {
    const market = reviewOf(32);
    expect(market.members('ipc', '2019-03')).toEqual([...codes('A', 1, 32), 'SMALL01', 'THIN01', 'THIN02']);
  });
});
