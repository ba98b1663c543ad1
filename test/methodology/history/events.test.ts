import { beforeAll, describe, expect, test } from 'vitest';
import { calendar, codes, many, marketOf, steps } from '../../support/rows/market.js';

// Apéndice VI dates its changes after the close, so 2 June and 31 August are the last days of the old rules.
// Each sector index here has one or two equal members, so that its level shows one rule.
const inSector = (digit, more = {}) => ({ industry: `${digit}111`, score: 5, ...more });
const fromDay = (last, days) => calendar.shift(last, 1 - days);

describe('the changes of 2 June and 31 August 2017', () => {
  let market;
  beforeAll(() => {
    market = marketOf({
      from: '2016-08',
      to: '2017-09',
      series: {
        REPAYER: inSector(2, { price: steps(100, { '2017-06-02': 90, '2017-06-05': 81 }) }),
        PARENT: inSector(3, { price: steps(100, { '2017-06-02': 88 }) }),
        CHILD: { listed_on: '2017-06-02', price: 20, shares: 200e6 },
        LATEPARENT: inSector(4, { price: steps(100, { '2017-06-05': 88 }) }),
        LATECHILD: { listed_on: '2017-06-05', price: 20, shares: 200e6 },
        PAYER: inSector(5, { price: steps(100, { '2017-08-31': 99, '2017-09-01': 100 }) }),
        HALTED: inSector(6),
        LATEHALTED: inSector(6),
        STEADY: inSector(6),
        DOLLARS: inSector(7),
        ADR: { type: 'adr', country: 'CN', score: 5 },
      },
      events: [
        { date: '2017-06-02', series: 'REPAYER', type: 'capital_return', amount: 10, regular: true },
        { date: '2017-06-05', series: 'REPAYER', type: 'capital_return', amount: 9, regular: true },
        { date: '2017-06-02', series: 'PARENT', type: 'spin_off', other: 'CHILD', ratio: 1 },
        { date: '2017-06-05', series: 'LATEPARENT', type: 'spin_off', other: 'LATECHILD', ratio: 1 },
        ...['2017-08-31', '2017-09-01'].map((date) => ({
          date,
          series: 'PAYER',
          type: 'dividend',
          amount: 10,
        })),
        ...['2017-06-02', '2017-06-05'].flatMap((date) => [
          { date, series: 'DOLLARS', type: 'dividend', amount: 0.5, currency: 'USD' },
          { date, series: 'ADR', type: 'dividend', amount: 10 },
        ]),
      ],
      fx: calendar.businessDays('2016-08-01', '2017-09-30').map((date) => ({ date, rate: 20, fixing: 16 })),
      suspensions: [
        { series: 'HALTED', from: fromDay('2017-06-01', 20) },
        { series: 'LATEHALTED', from: fromDay('2017-06-02', 20) },
      ],
    });
    market.replay('2017-02', '2017-09', [
      'sector-materials',
      'sector-industrials',
      'sector-consumer-discretionary',
      'sector-consumer-staples',
      'sector-health-care',
      'sector-financials',
      'china-sx20',
    ]);
  });

  test('a regular capital return lowers the previous close until 2 June 2017, and is then a dividend', () => {
    const moves = (day) => ['pr', 'tr'].map((variant) => market.move('sector-materials', day, variant));
    expect(moves('2017-06-02')).toEqual([1, 1]);
    expect(moves('2017-06-05')).toEqual([0.9, 1]);
  });

  test('a spin-off joins at its market price until 2 June 2017, and then at zero', () => {
    // The parent closes at 88 and the new series at 20.
    expect(market.move('sector-industrials', '2017-06-02')).toBeCloseTo(88 / (100 - 20), 10);
    expect(market.move('sector-industrials', '2017-06-05')).toBeCloseTo(1, 10);
    expect(market.members('sector-industrials', '2017-06')).toEqual(['CHILD', 'PARENT']);
    expect(market.move('sector-consumer-discretionary', '2017-06-05')).toBeCloseTo((88 + 20) / 100, 10);
    expect(market.divisorChanges('sector-consumer-discretionary').filter(({ series }) => series)).toEqual([]);
  });

  test('twenty days of suspension remove a member until 2 June 2017, and then only raise an alert', () => {
    expect(market.changes('sector-health-care')).toEqual(['2017-06-02 remove HALTED']);
    expect(market.alerts('sector-health-care')[0]).toEqual({
      date: '2017-06-05',
      message: expect.stringMatching(/^LATEHALTED has been suspended/),
    });
    expect(market.members('sector-health-care', '2017-09')).toEqual(['LATEHALTED', 'STEADY']);
  });

  test('a dividend in dollars converts at the fixing until 2 June 2017, and then at the spot rate', () => {
    expect(market.move('sector-financials', '2017-06-02', 'tr')).toBeCloseTo(100 / (100 - 0.5 * 16), 10);
    expect(market.move('sector-financials', '2017-06-05', 'tr')).toBeCloseTo(100 / (100 - 0.5 * 20), 10);
  });

  test("an ADR's dividend is reinvested net of tax until 2 June 2017, and then gross", () => {
    // A close of 2,000 pesos, and China's withholding of 10%.
    expect(market.move('china-sx20', '2017-06-02', 'tr')).toBeCloseTo(2000 / (2000 - 10 * 16 * 0.9), 10);
    expect(market.move('china-sx20', '2017-06-05', 'tr')).toBeCloseTo(2000 / (2000 - 10 * 20), 10);
  });

  test('total return takes a dividend off the previous close until 31 August 2017, and then adds it to the close', () => {
    expect(market.move('sector-consumer-staples', '2017-08-31', 'tr')).toBeCloseTo(99 / (100 - 10), 10);
    expect(market.move('sector-consumer-staples', '2017-09-01', 'tr')).toBeCloseTo((100 + 10) / 99, 10);
  });
});

test('qvg uses the standard total-return formula even before 31 August 2017', () => {
  const issuers = codes('A', 1, 6);
  const figures = { ebit: 5e9, total_assets: 50e9, equity: 20e9 };
  const market = marketOf({
    from: '2015-08',
    to: '2017-01',
    series: many('A', 6),
    fundamentals: issuers.flatMap((issuer) =>
      [2012, 2015].map((year) => ({
        date: `${year + 1}-02-26`,
        issuer,
        period: `${year}-12-31`,
        ...figures,
      })),
    ),
    events: issuers.map((series) => ({ date: '2017-01-16', series, type: 'dividend', amount: 10 })),
  });
  market.replay('2016-08', '2017-01', ['ipc', 'qvg']);
  expect(market.move('ipc', '2017-01-16', 'tr')).toBeCloseTo(100 / (100 - 10), 10);
  expect(market.move('qvg', '2017-01-16', 'tr')).toBeCloseTo((100 + 10) / 100, 10);
});
