import { beforeAll, describe, expect, test } from 'vitest';
import { BILLION, codes, daysIn, many, marketOf, steps } from '../../support/rows/market.js';
import { each, inProportion, near } from '../../support/weights.js';

describe('analytical sectors', () => {
  const SECTORS = {
    'sector-materials': 2,
    'sector-industrials': 3,
    'sector-consumer-discretionary': 4,
    'sector-consumer-staples': 5,
    'sector-health-care': 6,
    'sector-financials': 7,
    'sector-telecom': 9,
  };
  let market;
  beforeAll(() => {
    const pairs = Object.values(SECTORS).flatMap((digit) => [
      [`BIG${digit}`, { industry: `${digit}111`, score: 1, cap: 30 * BILLION, float: 0.05 }],
      [`SMALL${digit}`, { industry: `0${digit}221`, score: 1, cap: 10 * BILLION }],
    ]);
    const series = Object.fromEntries(pairs);
    series.BIG2.float = steps(0.05, { '2019-03-20': 0.5 });
    series.BIG2.price = steps(100, { '2019-03-21': 110 });
    series.BIG3.cap = steps(30 * BILLION, { '2019-03-20': 90 * BILLION });
    series.BIG3.price = steps(100, { '2019-03-21': 110 });
    market = marketOf({
      from: '2019-01',
      to: '2019-03',
      series: {
        ...series,
        ENERGY: { industry: '1111', score: 9 },
        SOFTWARE: { industry: '8111', score: 9 },
        UTILITY: { industry: '10111', score: 9 },
        UNSCORED: { industry: '2111' },
        SCOREDLATE: { industry: '3111', score: steps(undefined, { '2019-02-01': 9 }) },
        SECONDCLASS: { industry: '4111', issuer: 'BIG4', score: 0.5 },
        FIBRA: { industry: '7111', type: 'fibra', score: 9 },
        TRUST: { industry: '7111', type: 'mortgage_trust', score: 9 },
      },
    });
    market.replay('2019-03', '2019-03', Object.keys(SECTORS));
  });

  test.each(Object.entries(SECTORS))(
    "%s weighs each scored issuer's best series by total market cap, uncapped",
    (index, digit) => {
      expect(market.weights(index, '2019-03')).toEqual({ [`BIG${digit}`]: 0.75, [`SMALL${digit}`]: 0.25 });
    },
  );

  test('between reviews a new share count moves a weight, and a new float does not', () => {
    expect(market.move('sector-industrials', '2019-03-21')).toBeCloseTo(1 + 0.1 * (90 / 100), 10);
    expect(market.move('sector-materials', '2019-03-21')).toBeCloseTo(1 + 0.1 * (30 / 40), 10);
  });
});

describe('select sectors', () => {
  const inSector = (digit, more = {}) => ({ industry: `${digit}111`, score: 5, tier: 'media', ...more });
  let market;
  beforeAll(() => {
    market = marketOf({
      from: '2018-11',
      to: '2019-03',
      series: {
        ...many('MAT', 6, () => inSector(2)),
        GIANT: inSector(2, { cap: 400 * BILLION, tier: 'alta' }),
        IDLE4: inSector(2, { idle: daysIn('2018-11', 4) }),
        IDLE5: inSector(2, { idle: daysIn('2018-11', 5) }),
        FLOAT12: inSector(2, { float: 0.115, cap: 100 * BILLION }),
        FLOAT11: inSector(2, { float: 0.114, cap: 900 * BILLION }),
        PAIRA: inSector(2, { issuer: 'PAIR', score: 4 }),
        PAIRB: inSector(2, { issuer: 'PAIR', score: 6 }),
        LOWMAT: inSector(2, { tier: 'baja' }),
        ...many('IND', 9, () => inSector(3)),
        ...many('LOWIND', 2, () => inSector(3, { tier: 'baja' })),
        LEASTIND: inSector(3, { tier: 'minima' }),
        ...many('FOOD', 8, () => inSector(5)),
        BIGFOOD: inSector(5, { cap: 240 * BILLION }),
        BANK: inSector(7, { cap: 60 * BILLION }),
        LOWBANK: inSector(7, { tier: 'baja' }),
        FIBRA: inSector(7, { type: 'fibra' }),
      },
    });
    market.runReview('2019-03', [
      'select-materials',
      'select-industrials',
      'select-consumer-staples',
      'select-financials',
    ]);
  });

  test.each([
    ['IDLE5', 'continuous-trading'],
    ['FLOAT11', 'float'],
    ['PAIRA', 'share-class'],
    ['LOWMAT', 'tier'],
  ])('%s is out of select-materials on %s', (series, step) => {
    expect(market.failed('select-materials', '2019-03', series)).toEqual([step]);
  });

  test('select-materials weighs its ten by FMC under a cap of 12%', () => {
    const others = { ...each([...codes('MAT', 1, 6), 'IDLE4', 'PAIRB'], () => 20), FLOAT12: 12 };
    expect(market.weights('select-materials', '2019-03')).toEqual(
      near({ GIANT: 0.12, ...inProportion(others, 0.88) }),
    );
  });

  test('select-industrials has nine, so it takes the whole low tier', () => {
    const members = [...codes('IND', 1, 9), ...codes('LOWIND', 1, 2)];
    expect(market.weights('select-industrials', '2019-03')).toEqual(near(each(members, () => 1 / 11)));
  });

  test('select-consumer-staples has nine in all, so it has no cap', () => {
    expect(market.weights('select-consumer-staples', '2019-03')).toEqual(
      near({ BIGFOOD: 240 / 400, ...each(codes('FOOD', 1, 8), () => 20 / 400) }),
    );
  });

  test('select-financials leaves FIBRAS out', () => {
    expect(market.weights('select-financials', '2019-03')).toEqual({ BANK: 0.75, LOWBANK: 0.25 });
  });
});

describe('habita', () => {
  const builder = { industry: '03411', score: 5, tier: 'alta' };
  let market;
  beforeAll(() => {
    market = marketOf({
      from: '2019-05',
      to: '2019-09',
      series: {
        GIANT: { ...builder, cap: 128 * BILLION },
        IDLE9: { ...builder, idle: daysIn('2019-05', 9) },
        IDLE10: { ...builder, idle: daysIn('2019-05', 10) },
        LOW: { ...builder, tier: 'baja' },
        LEAST: { ...builder, tier: steps('alta', { '2019-07-01': 'minima', '2019-08-01': 'alta' }) },
        FLOAT12: { ...builder, float: 0.12, cap: 100 * BILLION },
        FLOAT11: { ...builder, float: 0.11, cap: 100 * BILLION },
        PAIRA: { ...builder, issuer: 'PAIR', score: 4 },
        PAIRB: { ...builder, issuer: 'PAIR', score: 6 },
        DEVELOPER: { ...builder, industry: '3421' },
      },
    });
    market.runReview('2019-09', ['habita']);
  });

  test.each([
    ['IDLE10', 'continuous-trading'],
    ['LEAST', 'tier'],
    ['FLOAT11', 'float'],
    ['PAIRA', 'share-class'],
  ])('%s is out on %s', (series, step) => {
    expect(market.failed('habita', '2019-09', series)).toEqual([step]);
  });

  test('the house builders that pass are weighted by FMC, uncapped', () => {
    expect(market.weights('habita', '2019-09')).toEqual(
      near(inProportion({ GIANT: 128, IDLE9: 20, LOW: 20, FLOAT12: 12, PAIRB: 20 })),
    );
  });
});

describe('a sector with nothing eligible', () => {
  let market;
  beforeAll(() => {
    // The only clinic has no score in January 2020, and has one again a year later.
    const score = (day) => (day.startsWith('2020') ? undefined : 5);
    const price = steps(100, { '2019-06-03': 120, '2020-06-01': 300, '2021-03-22': 330 });
    market = marketOf({
      from: '2019-01',
      to: '2021-03',
      series: { CLINIC: { industry: '6122', score, price }, OTHER: { industry: '2111', score: 5 } },
    });
    market.replay('2019-03', '2021-03', ['sector-health-care']);
  });

  test('is reported as not calculated', () => {
    expect(market.review('sector-health-care', '2020-03')).toMatchObject({
      calculated: false,
      members: [],
      removed: ['CLINIC'],
    });
  });

  test('has no levels until it has members again, and then goes on from its last one', () => {
    const levels = market.levels('sector-health-care').filter(({ date }) => date >= '2020-03-20');
    expect(levels.slice(0, 3).map(({ date, pr }) => [date, Number(pr)])).toEqual([
      ['2020-03-20', 120],
      ['2021-03-19', 120],
      ['2021-03-22', 132],
    ]);
  });
});
