import { beforeAll, describe, expect, test } from 'vitest';
import { BILLION, codes, many, marketOf, sized } from '../../support/rows/market.js';
import { capped, each, near } from '../../support/weights.js';

describe('share counts between reviews, and Rentable', () => {
  const DAYS = ['2017-06-02', '2017-06-05', '2017-09-15', '2017-09-18'];
  /** One percent more shares on each of those days. */
  const issuing = (billions, more = {}) => ({
    ...sized(billions, 4 * billions, { score: billions / 10, ...more }),
    shares: (day) => billions * 1e5 * (100 + DAYS.filter((from) => from <= day).length),
  });
  const size = (code) => 70 - Number(code.slice(1));
  const dividend = (code) => 1 + Number(code.slice(1)) / 10;
  const PAYERS = codes('A', 1, 14);
  const FIXED = ['bursa-optimo', 'largecap', 'midcap', 'smallcap', 'fibras', 'rentable'];
  const FIXED_FOR_A_SUMMER = ['compmx', 'china-sx20', 'brasil-15', 'mexico-brasil'];
  let market;
  beforeAll(() => {
    market = marketOf({
      from: '2015-08',
      to: '2017-09',
      series: {
        ...many('A', 42, (n) => issuing(70 - n)),
        FIBRA: issuing(20, { type: 'fibra' }),
        CHINA: issuing(20, { type: 'adr', country: 'CN' }),
        BRAZIL: issuing(20, { type: 'adr', country: 'BR' }),
      },
      events: [
        ...PAYERS.flatMap((series) =>
          [2012, 2013, 2014, 2015, 2016].map((year) => ({
            date: `${year}-10-0${year === 2016 ? 3 : 1}`,
            series,
            type: 'dividend',
            amount: dividend(series),
          })),
        ),
        { date: '2017-03-01', series: 'A14', type: 'dividend_cancelled' },
      ],
      fx: 20,
      fundamentals: [{ date: '2016-02-26', issuer: 'A01', period: '2015-12-31', sales: BILLION }],
      rates: [{ date: '2017-04-28', rate: 0.07 }],
    });
    market.replay(
      '2016-08',
      '2017-09',
      ['ipc', ...FIXED_FOR_A_SUMMER, ...FIXED].filter((id) => id !== 'bursa-optimo'),
    );
    market.replay('2017-05', '2017-09', ['bursa-optimo']);
  });
  const followedOn = (index) => [
    ...new Set(market.divisorChanges(index).flatMap(({ date, series }) => (series ? date : []))),
  ];

  test.each(FIXED)('%s follows share counts until 2 June 2017', (index) => {
    expect(followedOn(index)).toEqual(['2017-06-02']);
  });

  test.each(FIXED_FOR_A_SUMMER)('%s ignores share counts from 2 June to 15 September 2017', (index) => {
    expect(followedOn(index)).toEqual(['2017-06-02', '2017-09-18']);
  });

  test('the IPC follows them throughout', () => {
    expect(followedOn('ipc')).toEqual(DAYS);
  });

  test('Rentable is weighted by FMC until 17 March 2017, and from that close by dividends paid', () => {
    expect(market.weights('rentable', '2017-02')).toEqual(near(capped(each(PAYERS, size), 0.1)));
    expect(market.review('rentable', '2017-03').effectiveDate).toBe('2017-03-17');
    const paid = each(codes('A', 1, 13), (code) => size(code) * dividend(code));
    expect(market.weights('rentable', '2017-03')).toEqual(near(capped(paid, 0.1)));
  });
});

test('a cancelled dividend takes a member out of Rentable at a reweight from 17 March 2017', () => {
  const market = marketOf({
    from: '2014-08',
    to: '2017-05',
    series: many('A', 3, (n) => ({ score: n })),
    events: [
      ...codes('A', 1, 3).flatMap((series) =>
        [2012, 2013, 2014, 2015].map((year) => ({
          date: `${year}-10-01`,
          series,
          type: 'dividend',
          amount: 1,
        })),
      ),
      { date: '2016-10-03', series: 'A01', type: 'dividend', amount: 1 },
      { date: '2016-10-03', series: 'A02', type: 'dividend', amount: 1 },
      { date: '2016-04-01', series: 'A03', type: 'dividend_cancelled' },
      { date: '2017-04-03', series: 'A02', type: 'dividend_cancelled' },
    ],
  });
  market.replay('2015-08', '2017-05', ['ipc', 'rentable']);
  const removed = (review) => market.review('rentable', review).removed;
  expect(['2016-05', '2016-11', '2017-02', '2017-05'].map(removed)).toEqual([[], [], ['A03'], ['A02']]);
});

describe('FIBRAS in late 2016', () => {
  const fibra = (millions, more = {}) => sized(20, millions, { type: 'fibra', ...more });
  let market;
  beforeAll(() => {
    market = marketOf({
      from: '2015-11',
      to: '2017-05',
      series: {
        ...many('F', 22, (n) => fibra(100 - n)),
        // Each has three months of trading on the day in its name.
        OCTOBER4: fibra(1, { listed_on: '2016-07-04' }),
        NOVEMBER4: fibra(2, { listed_on: '2016-08-04' }),
        NOVEMBER9: fibra(200, { listed_on: '2016-08-09' }),
      },
      events: [
        { date: '2016-11-01', series: 'F01', type: 'delisting' },
        { date: '2016-11-03', series: 'F02', type: 'delisting' },
        { date: '2016-11-03', series: 'F03', type: 'delisting' },
      ],
    });
    market.replay('2016-05', '2017-05', ['fibras']);
  });

  test('a member that goes is replaced until 1 November 2016', () => {
    expect(market.changes('fibras').slice(0, 4)).toEqual([
      '2016-11-01 remove F01',
      '2016-11-01 add F21',
      '2016-11-03 remove F02',
      '2016-11-03 remove F03',
    ]);
  });

  test('a new trust fills a free place on its third month until 8 November 2016, and then waits for a review', () => {
    expect(market.changes('fibras').slice(4)).toEqual(['2016-11-04 add NOVEMBER4']);
    expect(market.review('fibras', '2017-05').added).toEqual(['NOVEMBER9']);
  });
});
