import { beforeAll, describe, expect, test } from 'vitest';
import { codes, daysIn, many, marketOf, sized } from '../../support/rows/market.js';
import { inProportion, near } from '../../support/weights.js';

describe('the same market under the rules of August 2016 and September 2017', () => {
  let market;
  beforeAll(() => {
    market = marketOf({
      from: '2015-08',
      to: '2017-09',
      series: {
        // In the same order by every measure.
        ...many('A', 36, (n) => sized(60 - n, 3 * (60 - n))),
        SMALL: sized(5, 1000),
        FLOAT9: sized(800, 216, { float: 0.09 }),
        GAPS: sized(70, 210, { idle: [...daysIn('2016-05', 5), ...daysIn('2017-05', 5)] }),
        PAIRA: sized(65, 195, { issuer: 'PAIR', score: 6 }),
        PAIRB: sized(62, 200, { issuer: 'PAIR', score: 5 }),
        // An annual MTVR of 10%.
        SLOW: sized(500, 200),
      },
      events: [
        { date: '2017-06-28', series: 'A05', type: 'delisting' },
        { date: '2017-06-29', series: 'A06', type: 'delisting' },
      ],
    });
    market.replay('2016-08', '2017-09', ['ipc', 'inmex']);
  });
  const failures = (series) => ['2016-08', '2017-09'].map((review) => market.failed('ipc', review, series));

  test('the least size goes from 0.1% of the index to 10 billion, or 8 for a member', () => {
    expect(failures('SMALL')).toEqual([[], ['size']]);
  });

  test('a large series no longer gets in with a float under 10%', () => {
    expect(failures('FLOAT9')).toEqual([[], ['float']]);
  });

  test('five days without trades no longer rule a series out', () => {
    expect(failures('GAPS')).toEqual([['continuous-trading'], []]);
  });

  test("MTVR takes over from Bursatilidad in choosing an issuer's series", () => {
    expect(failures('PAIRA')).toEqual([[], ['share-class']]);
    expect(failures('PAIRB')).toEqual([['share-class'], []]);
  });

  test('liquidity screens and two ranks take over from the turnover factor and three', () => {
    expect(failures('SLOW')).toEqual([[], ['mtvr-3m', 'mtvr-6m']]);
    expect(market.members('ipc', '2016-08')).toEqual([
      ...codes('A', 1, 31),
      'FLOAT9',
      'PAIRA',
      'SLOW',
      'SMALL',
    ]);
    expect(market.members('ipc', '2017-09')).toEqual([
      ...codes('A', 1, 4),
      ...codes('A', 7, 35),
      'GAPS',
      'PAIRB',
    ]);
  });

  test('INMEX goes from its own ranking of the market to the best 20 of the new IPC', () => {
    expect(market.members('inmex', '2016-08')).toEqual([
      ...codes('A', 1, 16),
      'FLOAT9',
      'PAIRA',
      'SLOW',
      'SMALL',
    ]);
    expect(market.members('inmex', '2017-09')).toEqual([
      ...codes('A', 1, 4),
      ...codes('A', 7, 20),
      'GAPS',
      'PAIRB',
    ]);
  });

  test.each([
    ['ipc', 'A32'],
    ['inmex', 'A17'],
  ])('%s replaces a member that goes on 28 June 2017, and not one that goes on the 29th', (index, next) => {
    expect(market.changes(index)).toEqual([
      '2017-06-28 remove A05',
      `2017-06-28 add ${next}`,
      '2017-06-29 remove A06',
    ]);
  });

  test('no review is published for August 2017, and the level runs on through September', () => {
    const reviews = market.reviews('ipc').map(({ review }) => review);
    expect(reviews).toEqual(['2016-08', '2016-11', '2017-02', '2017-05', '2017-09']);
    expect(new Set(market.levels('ipc').map(({ pr }) => Number(pr)))).toEqual(new Set([100]));
  });
});

describe('habita and the rounding of floats', () => {
  const builder = (more) => ({ industry: '3411', score: 5, tier: 'alta', ...more });
  let market;
  beforeAll(() => {
    market = marketOf({
      from: '2016-05',
      to: '2017-09',
      series: {
        FLOAT12: builder({ float: 0.124 }),
        FLOAT31: builder({ float: 0.314 }),
        FLOAT86: builder({ float: 0.855 }),
        IDLE5: builder({ idle: [...daysIn('2016-05', 5), ...daysIn('2017-05', 5)] }),
        LOW: builder({ tier: 'baja' }),
      },
    });
    market.replay('2016-08', '2017-09', ['habita']);
  });
  const failures = (series) =>
    ['2016-08', '2017-09'].map((review) => market.failed('habita', review, series));

  test('habita admits the low tier from September 2017', () => {
    expect(failures('LOW')).toEqual([['tier'], []]);
  });

  test('habita allows five days without trades from September 2017', () => {
    expect(failures('IDLE5')).toEqual([['continuous-trading'], []]);
  });

  test('floats round up to five points until September 2017, and then to the nearest percent', () => {
    expect(market.weights('habita', '2017-06')).toEqual(
      near(inProportion({ FLOAT12: 12.4, FLOAT31: 35, FLOAT86: 90 })),
    );
    expect(market.weights('habita', '2017-09')).toEqual(
      near(inProportion({ FLOAT12: 12, FLOAT31: 31, FLOAT86: 86, IDLE5: 100, LOW: 100 })),
    );
  });
});

test('ADRs are chosen and weighted by total market cap until September 2017, and then by FMC', () => {
  const adr = (billions, more = {}) => sized(billions, 10, { type: 'adr', country: 'BR', score: 5, ...more });
  const market = marketOf({
    from: '2016-08',
    to: '2017-09',
    series: { ...many('B', 14, () => adr(20)), HELD: adr(30, { float: 0.31 }), FREE: adr(10) },
    fx: 20,
  });
  market.replay('2017-02', '2017-09', ['brasil-15']);
  expect(market.weights('brasil-15', '2017-02').HELD).toBeCloseTo(30 / 310, 10);
  expect(market.review('brasil-15', '2017-09')).toMatchObject({ added: ['FREE'], removed: ['HELD'] });
  expect(market.weights('brasil-15', '2017-09').FREE).toBeCloseTo(10 / 290, 10);
});
