import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../../../demo/random.js';
import { BILLION, calendar, daysIn, many, marketOf, steps, wandering } from '../../support/rows/market.js';
import { deviation, each, highest, inProportion, mapValues, mean, near } from '../../support/weights.js';

// The review of June 2019 takes effect on the 21st, five weeks after its reference date.
const REFERENCE_DATE = '2019-05-17';
const SHARES = 300e6;

const random = new Random(7);
const draw = (low, high) => Math.round(random.between(low, high) * BILLION);
const statement = () => ({
  sales: draw(40, 90),
  ebit: draw(4, 16),
  total_assets: draw(80, 120),
  liabilities: draw(20, 60),
  net_operating_assets: draw(40, 60),
  equity: draw(20, 60),
  debt: draw(10, 30),
  cash: draw(1, 9),
  preferred: draw(0, 2),
  minority_interest: draw(0, 3),
});
const SERIES = many('Q', 21, (n) => {
  const path = wandering(n, '2018-04-01', '2019-05-31');
  return {
    price: (day) => path(day < '2019-05-31' ? day : '2019-05-31'),
    shares: SHARES,
    accounts: { 2015: statement(), 2017: statement(), 2018: statement() },
  };
});
const ALL = Object.keys(SERIES);

// An outlier, a bank, a negative book value, a short record, a newer listing and an issuer of new shares.
SERIES.Q01.accounts[2018].ebit = 90 * BILLION;
for (const year of Object.values(SERIES.Q02.accounts))
  Object.assign(year, { financial_margin: year.ebit, ebit: undefined });
SERIES.Q03.accounts[2018].equity = -5 * BILLION;
delete SERIES.Q04.accounts[2017];
SERIES.Q05.listed_on = '2018-07-02';
delete SERIES.Q05.accounts[2015];
const sharesIn2015 = (series) => (series === 'Q06' ? SHARES / 2 : SHARES);

function momentum(series) {
  const { price, listed_on } = SERIES[series];
  const prices = calendar.businessDays(listed_on ? '2018-07-31' : '2018-04-30', '2019-04-30').map(price);
  return (prices.at(-1) / prices[0] - 1) / deviation(prices.slice(1).map((now, i) => now / prices[i] - 1));
}

/** NaN where a statement is missing. */
const RATIOS = each(ALL, (series) => {
  const { 2018: now, 2017: last = {}, 2015: old = {} } = SERIES[series].accounts;
  const income = (year) => year.ebit ?? year.financial_margin;
  const cap = SHARES * SERIES[series].price(REFERENCE_DATE);
  const [assets, lastAssets] = [now.net_operating_assets, last.net_operating_assets];
  return {
    returnOnAssets: income(now) / now.total_assets,
    accruals: (assets - lastAssets) / ((assets + lastAssets) / 2),
    leverage: now.equity > 0 ? now.liabilities / now.equity : NaN,
    earningsYield: income(now) / (cap + now.preferred + now.debt + now.minority_interest - now.cash),
    bookToPrice: now.equity / cap,
    momentum: momentum(series),
    incomeGrowth: income(now) / income(old) - 1,
    salesGrowth: now.sales / SHARES / (old.sales / sharesIn2015(series)) - 1,
  };
});

const known = (values) => values.filter((value) => !Number.isNaN(value));

/** With 20 or 21 values, only the lowest and the highest lie outside the 5th and 95th percentiles. */
function zScores(name, sign = 1) {
  const sorted = known(ALL.map((series) => RATIOS[series][name])).sort((a, b) => a - b);
  const held = each(ALL, (series) => Math.min(Math.max(RATIOS[series][name], sorted[1]), sorted.at(-2)));
  const values = known(Object.values(held));
  return mapValues(held, (value) => (sign * (value - mean(values))) / deviation(values));
}

const leverage = zScores('leverage', -1);
leverage.Q03 = Math.min(...known(Object.values(leverage)));

const FACTORS = [
  [zScores('returnOnAssets'), zScores('accruals', -1), leverage],
  [zScores('earningsYield'), zScores('bookToPrice')],
  [zScores('momentum'), zScores('incomeGrowth'), zScores('salesGrowth')],
].map((ratios) =>
  each(ALL, (series) => {
    const z = mean(known(ratios.map((scores) => scores[series])));
    return z > 0 ? 1 + z : 1 / (1 - z);
  }),
);
const worst = FACTORS.flatMap((scores) => highest(4, ALL, (series) => -scores[series]));
const members = ALL.filter((series) => !worst.includes(series));
const WEIGHTS = inProportion(each(members, (series) => mean(FACTORS.map((scores) => scores[series]))));

const FUNDAMENTALS = ALL.flatMap((issuer) =>
  Object.entries(SERIES[issuer].accounts).map(([year, figures]) => ({
    // One issuer reports on the reference date itself.
    date: issuer === 'Q07' && year === '2018' ? REFERENCE_DATE : `${Number(year) + 1}-02-27`,
    issuer,
    period: `${year}-12-31`,
    ...figures,
  })),
);
const EARLIER_SHARES = ALL.filter((series) => series !== 'Q05').map((series) => ({
  date: '2015-01-02',
  series,
  shares: sharesIn2015(series),
  float: 1,
}));

describe('a review and the months after it', () => {
  const [parent, removed, writtenOff, idler] = members;
  const parentClose = SERIES[parent].price('2019-06-28');
  let market;
  beforeAll(() => {
    market = marketOf({
      from: '2018-04',
      to: '2019-09',
      series: {
        ...SERIES,
        [parent]: {
          ...SERIES[parent],
          price: (day) => (day < '2019-07-01' ? SERIES[parent].price(day) : (parentClose - 10).toFixed(2)),
        },
        // Too few days traded for the IPC of September.
        [idler]: { ...SERIES[idler], idle: daysIn('2019-07', 10) },
        CHILD: { listed_on: '2019-07-01', price: steps(10, { '2019-07-02': 99 }), shares: SHARES },
        NOTINIPC: { float: 0.05 },
      },
      shares: EARLIER_SHARES,
      fundamentals: [
        ...FUNDAMENTALS,
        // A restatement and a new quarter, both known too late.
        { date: '2019-05-20', issuer: members[0], period: '2018-12-31', ...statement() },
        { date: '2019-05-20', issuer: members[1], period: '2019-03-31', ...statement() },
        { date: '2019-02-27', issuer: 'NOTINIPC', period: '2018-12-31', ...statement() },
      ],
      events: [{ date: '2019-07-01', series: parent, type: 'spin_off', other: 'CHILD', ratio: 1 }],
      suspensions: [{ series: writtenOff, from: '2019-07-01' }],
      decisions: [
        { index: 'ipc', date: '2019-08-01', action: 'remove', series: removed, reason: 'Taken over' },
        { index: 'ipc', date: '2019-08-15', action: 'remove', series: writtenOff, reason: 'Suspended' },
      ],
    });
    market.replay('2019-03', '2019-09', ['ipc', 'qvg']);
  });

  test('figures are taken five weeks ahead, and prices on the Wednesday before the second Friday', () => {
    expect(market.review('qvg', '2019-06')).toMatchObject({
      referenceDate: REFERENCE_DATE,
      priceDate: '2019-06-12',
      effectiveDate: '2019-06-21',
    });
  });

  test("each IPC member's three scores come from winsorised z-scores of the ratios known by then", () => {
    const scores = market.review('qvg', '2019-06').candidates.map(({ series, verdicts }) => {
      const { checks } = verdicts.find(({ step }) => step === 'scored');
      return [series, checks.map(({ value }) => Number(value))];
    });
    expect(scores).toEqual(
      ALL.map((series) => [series, FACTORS.map((all) => expect.closeTo(all[series], 8))]),
    );
  });

  test('the worst four in any factor are left out, and the rest weighted by their mean score', () => {
    expect(market.weights('qvg', '2019-06')).toEqual(near(WEIGHTS));
  });

  test('a spin-off joins at zero and leaves at its first close', () => {
    expect(market.changes('qvg').slice(0, 2)).toEqual([
      `2019-07-01 spin-off ${parent}`,
      '2019-07-02 remove CHILD',
    ]);
    expect(market.level('qvg', '2019-07-02')).toBeCloseTo(100, 9);
    expect(market.move('ipc', '2019-07-02')).toBeGreaterThan(1.01);
  });

  test('a series leaves on the day it leaves the IPC, by a decision or at its review', () => {
    expect(market.changes('qvg').slice(2)).toEqual([
      `2019-08-01 remove ${removed}`,
      `2019-08-15 remove ${writtenOff}`,
      `2019-09-23 remove ${idler}`,
    ]);
  });

  test('a suspended series that the IPC removes at zero leaves at zero here too', () => {
    const value = 1 - WEIGHTS[removed] - (WEIGHTS[parent] * 10) / parentClose;
    expect(market.move('qvg', '2019-08-14')).toBeCloseTo(1 - WEIGHTS[writtenOff] / value, 9);
  });
});

describe('with inputs lacking', () => {
  const reviewOf = (from, more = {}) => {
    const series = { ...SERIES, UNREPORTED: { price: wandering(99, '2018-04-01', '2019-06-30') } };
    const market = marketOf({ from, to: '2019-06', series, fundamentals: FUNDAMENTALS, ...more });
    market.runReview('2019-03', ['ipc']);
    market.runReview('2019-06', ['ipc', 'qvg']);
    return market;
  };

  test('an issuer with no statements is out, and shares missing three years back are warned of', () => {
    const market = reviewOf('2018-04');
    expect(market.failed('qvg', '2019-06', 'UNREPORTED')).toEqual(['scored']);
    expect(market.review('qvg', '2019-06').warnings).toContainEqual(
      expect.stringMatching(/sales per share/i),
    );
  });

  test('prices that start inside the momentum window are refused', () => {
    expect(() => reviewOf('2018-07', { shares: EARLIER_SHARES })).toThrow(/2018-04-30/);
  });
});
