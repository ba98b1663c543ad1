import { beforeAll, describe, expect, test } from 'vitest';
import { BILLION, codes, many, marketOf, steps } from '../../support/rows/market.js';
import { capped, each, near } from '../../support/weights.js';

const US_HOLIDAYS = ['2018-09-03', '2019-01-21', '2019-04-19', '2019-05-27'];
const adr = (country, billions, score, more = {}) => ({
  type: 'adr',
  country,
  adr_level: 2,
  cap: billions * BILLION,
  score,
  idle: US_HOLIDAYS,
  ...more,
});
const chinese = (...figures) => adr('CN', ...figures);
const brazilian = (...figures) => adr('BR', ...figures);

const SERIES = {
  ...many('C', 16, (n) => chinese(40 - n, 8 - n / 10)),
  CGIANT: chinese(400, 9, {
    adr_level: 3,
    float: 0.5,
    price: steps(100, { '2019-03-18': 110, '2019-05-28': 121 }),
  }),
  AUGUST1: chinese(45, 8.5, { listed_on: '2018-08-01' }),
  AUGUST2: chinese(45, 8.5, { listed_on: '2018-08-02' }),
  PAIRA: chinese(50, 8.6, { issuer: 'PAIR' }),
  PAIRB: chinese(44, 8.7, { issuer: 'PAIR' }),
  LEVEL1: chinese(90, 9, { adr_level: 1 }),
  // These two tie on ranks. The second is the larger only by a day's trading on a Mexican holiday.
  BUSIER: chinese(20, 5),
  LARGER: chinese(19.9, 4, { price: steps(100, { '2018-11-19': 500, '2018-11-20': 100 }), volume: 1e6 }),

  ...many('B', 14, (n) => brazilian(20 - n, 8 - n / 10)),
  // The best score of January, on a six-month mean of 2.5.
  BLATE: brazilian(5, steps(1, { '2019-01-01': 10 })),
  BSTEADY: brazilian(4, 3),
  BLARGE: brazilian(30, 2),

  ...many('M', 9, (n) => ({ cap: (300 - n) * BILLION, score: 5 - n / 10 })),
  MTIED: { cap: 100 * BILLION, score: 4 },
  MTIEDLARGER: { cap: 101 * BILLION, score: 4 },
  MGIANT: { cap: 900 * BILLION, score: 3.9 },
  FIBRA: { type: 'fibra', score: 9 },
};
const size = (series) => SERIES[series].cap * (SERIES[series].float ?? 1);

let market;
beforeAll(() => {
  market = marketOf({
    from: '2018-08',
    to: '2019-05',
    series: SERIES,
    // 20 on the price date alone.
    fx: steps(19, { '2019-03-06': 20, '2019-03-07': 18, '2019-05-27': 19.8 }),
  });
  market.replay('2019-03', '2019-05', ['china-sx20', 'brasil-15', 'mexico-brasil']);
});

describe('china-sx20', () => {
  test.each([
    ['AUGUST2', 'history'],
    ['PAIRA', 'share-class'],
    ['BUSIER', 'rank'],
  ])('%s is out on %s', (series, step) => {
    expect(market.failed('china-sx20', '2019-03', series)).toEqual([step]);
  });

  test('the best 20 ADRs of level II or III by score and VWAP FMC are weighted by FMC, capped at 10%', () => {
    const members = [...codes('C', 1, 16), 'CGIANT', 'AUGUST1', 'PAIRB', 'LARGER'];
    expect(market.weights('china-sx20', '2019-03')).toEqual(near(capped(each(members, size), 0.1)));
  });

  test("a move on a Mexican holiday shows in the next business day's level", () => {
    expect(market.level('china-sx20', '2019-03-18')).toBeNaN();
    expect(market.level('china-sx20', '2019-03-19')).toBeCloseTo(101, 9);
  });

  test("on a US holiday the last closes count at the day's rate", () => {
    expect(market.move('china-sx20', '2019-05-27')).toBeCloseTo(19.8 / 18, 10);
    expect(market.level('china-sx20', '2019-05-28')).toBeCloseTo(102.1 * (19.8 / 18), 9);
  });
});

describe('brasil-15', () => {
  test('the best 15 by the ranks of mean score and VWAP FMC are weighted by FMC, capped at 10%', () => {
    // BLARGE has ranks 17 + 1; BLATE and BSTEADY have 16 + 16 and 15 + 17.
    const members = [...codes('B', 1, 14), 'BLARGE'];
    expect(market.weights('brasil-15', '2019-03')).toEqual(near(capped(each(members, size), 0.1)));
  });
});

describe('mexico-brasil', () => {
  const mexican = each([...codes('M', 1, 9), 'MTIEDLARGER'], size);
  const weightsAt = (rate) => ({ ...mexican, ...each(codes('B', 1, 10), (series) => size(series) * rate) });

  test("each country's ten best mean scores, ties to the larger, are weighted in pesos of the price date", () => {
    expect(market.weights('mexico-brasil', '2019-03')).toEqual(near(capped(weightsAt(20), 0.1)));
  });

  test('a move of the dollar moves only the Brazilian part', () => {
    // No cap binds: the Mexicans have 2,756 billion pesos and the Brazilians 145 billion dollars.
    const value = (rate) => 2756 + 145 * rate;
    expect(market.move('mexico-brasil', '2019-05-27')).toBeCloseTo(value(19.8) / value(18), 10);
  });
});

describe('days without ADR rows', () => {
  const pair = (idle) => many('B', 2, (n) => brazilian(20, n, { idle }));
  const open = (to, series) => marketOf({ from: '2018-08', to, series, fx: steps(20, { '2019-05-27': 22 }) });

  test('two weeks of them are missing data, not holidays, and get no level', () => {
    const gapped = open('2019-05', {
      ...pair((day) => day >= '2019-05-06' && day <= '2019-05-17'),
      LOCAL: { score: 1 },
    });
    gapped.replay('2019-03', '2019-05', ['mexico-brasil']);
    expect(gapped.alerts('mexico-brasil').map(({ message }) => message)).toContainEqual(
      expect.stringMatching(/ADR/),
    );
    expect(gapped.level('mexico-brasil', '2019-05-17')).toBeNaN();
    expect(gapped.level('mexico-brasil', '2019-05-20')).toBe(100);
  });

  test('a review is not priced on ADR closes that are two weeks old', () => {
    const stopped = open('2019-06', { ...pair((day) => day > '2019-05-31'), LOCAL: { score: 1 } });
    stopped.runReview('2019-03', ['mexico-brasil']);
    expect(() => stopped.runReview('2019-06', ['mexico-brasil'])).toThrow(/2019-06-12/);
  });

  test('a US holiday has a level even when no BMV series is loaded', () => {
    const alone = open('2019-05', pair(US_HOLIDAYS));
    alone.replay('2019-03', '2019-05', ['brasil-15']);
    expect(alone.level('brasil-15', '2019-05-27')).toBe(110);
  });
});
