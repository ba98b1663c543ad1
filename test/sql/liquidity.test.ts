import { beforeAll, describe, expect, test } from 'vitest';
import { monthsBetween } from '../../methodology/dates.js';
import { worded } from '../../notices/words.js';
import { calendar, daysIn, marketOf, steps, wandering } from '../support/market.js';

const SPAN = { from: '2018-08', to: '2019-01' };
const DAYS = calendar.businessDays('2018-08-01', '2019-01-31');
const LAST_THREE = DAYS.filter((day) => day >= '2018-11-01');
const total = (values) => values.reduce((a, b) => a + b, 0);
const close = (value) => expect.closeTo(value, 9);

async function measured(market) {
  await market.run({ kind: 'month-end', month: '2019-01', indices: ['ipc'] });
  const monthEnd = market.monthEnd('2019-01');
  const row = (code) => monthEnd.series.find(({ series }) => series === code);
  return { monthEnd, row, figure: (code, measure) => Number(row(code)[measure]) };
}

describe('the cross-trade adjustment', () => {
  // Each trades 1,000 shares at 100. PLAIN never crosses and CROSSER crosses 80% or 40%, so the market's share is 40% or 20%.
  const cross = (day) => (DAYS.indexOf(day) % 4 === 0 ? 0.4 : 0.8);
  const shares = DAYS.map((day) => cross(day) / 2);
  const mean = total(shares) / shares.length;
  const threshold = Number(
    (mean + 1.5 * Math.sqrt(total(shares.map((share) => (share - mean) ** 2)) / (shares.length - 1))).toFixed(
      10,
    ),
  );
  let found;
  beforeAll(async () => {
    const series = {
      PLAIN: { volume: 1000 },
      CROSSER: { volume: 1000, cross },
      FOREIGN: { type: 'adr', volume: 1e6, cross: 1 },
    };
    found = await measured(await marketOf({ ...SPAN, series }));
  });

  test('the threshold is the mean share plus 1.5 sample deviations, without ADRs', () => {
    expect(found.monthEnd.crossThreshold).toEqual({
      value: threshold.toFixed(10),
      volume: threshold.toFixed(10),
    });
  });

  test('a threshold from under 12 months says so', () => {
    expect(worded(found.monthEnd.notes)).toEqual([expect.stringContaining(`${DAYS.length} loaded days`)]);
  });

  test('only the crosses above the threshold come off', () => {
    expect(found.figure('CROSSER', 'mdtv6m')).toBeCloseTo(100_000 - (80_000 - threshold * 100_000), 6);
    expect(found.figure('CROSSER', 'rawMdtv6m')).toBe(100_000);
    expect(found.figure('PLAIN', 'mdtv6m')).toBe(100_000);
    expect(found.figure('FOREIGN', 'mdtv6m')).toBe(100_000_000);
    expect(found.figure('CROSSER', 'excessCross6m')).toBeCloseTo(
      total(DAYS.map((day) => Math.max(0, cross(day) - threshold) * 100_000)),
      5,
    );
  });
});

describe('the measures', () => {
  let found;
  beforeAll(async () => {
    const twoDays = ['2019-01-15', '2019-01-16'];
    const series = {
      // Values of 12,345,678,901.01 and .02 would lose their mean in a double or in DuckDB's median.
      EVEN: { idle: () => true },
      STEADY: { volume: 1000, shares: 1e6, float: 0.505 },
      GAP: { volume: 1000, shares: 1e6, idle: calendar.businessDaysIn('2018-12') },
      IPO: { volume: 1000, shares: 1e6, listed_on: '2018-12-17', idle: daysIn('2019-01', 2) },
      SPLIT: {
        price: steps(100, { '2018-12-03': 40 }),
        volume: steps(1000, { '2018-12-03': 3000 }),
        shares: 1e6,
      },
      BOTH: { price: 100, volume: 7, shares: 1e6 },
      OLD: { price: 100, volume: 1000, shares: 1e6 },
      NEW: { price: 200, volume: 500, shares: 5e5, listed_on: '2019-01-15' },
    };
    const daily = twoDays.map((date, i) => ({
      date,
      series: 'EVEN',
      close: 100,
      volume: 123456789,
      value: `12345678901.0${i + 1}`,
    }));
    const events = [
      { date: '2018-12-03', series: 'SPLIT', type: 'split', ratio: 2 },
      { date: '2019-01-15', series: 'OLD', type: 'conversion', ratio: 0.5, other: 'NEW' },
    ];
    const trades = DAYS.flatMap((date) => [
      { date, time: '09:00:00', series: 'BOTH', price: 90, volume: 100 },
      { date, time: '10:00:00', series: 'BOTH', price: 110, volume: 300 },
    ]);
    found = await measured(await marketOf({ ...SPAN, series, daily, trades, events }));
  });

  test('the median of an even count is the exact mean of the middle two', () => {
    expect(found.row('EVEN').mdtv3m).toBe('12345678901.015000000000');
  });

  test('MTVR is median x days / FMC a month, annualised, at a float rounded half up', () => {
    expect(found.figure('STEADY', 'mtvr3m')).toEqual(close(((100_000 * LAST_THREE.length) / 51e6 / 3) * 12));
    expect(found.figure('STEADY', 'mtvr6m')).toEqual(close(((100_000 * DAYS.length) / 51e6 / 6) * 12));
  });

  test('a month without trades counts as zero in MTVR, and not at all in MDTV', () => {
    const traded = LAST_THREE.filter((day) => !day.startsWith('2018-12')).length;
    expect(found.figure('GAP', 'mtvr3m')).toEqual(close(((100_000 * traded) / 100e6 / 3) * 12));
    expect(found.figure('GAP', 'mdtv3m')).toBe(100_000);
  });

  test('a new listing is measured from its listing on', () => {
    const listed = DAYS.filter((day) => day >= '2018-12-17').length;
    expect(found.figure('IPO', 'tradedShare6m')).toEqual(close((listed - 2) / listed));
    expect(found.figure('IPO', 'mtvr6m')).toEqual(close(((100_000 * (listed - 2)) / 100e6 / 2) * 12));
  });

  test('VWAP restates volume before a split, and its FMC uses the shares after it', () => {
    const before = LAST_THREE.filter((day) => day < '2018-12-03').length;
    const after = LAST_THREE.length - before;
    const vwap = (before * 100_000 + after * 120_000) / (before * 2000 + after * 3000);
    expect(found.figure('SPLIT', 'vwap3m')).toEqual(close(vwap));
    expect(found.figure('SPLIT', 'vwapFmc3m')).toBeCloseTo(vwap * 2e6, 4);
  });

  test('a conversion hands its history to the new series', () => {
    expect(found.row('OLD')).toBeUndefined();
    expect(found.row('NEW')).toMatchObject({ tradedShare6m: '1.000000000000', vwap3m: '200.000000000000' });
    expect(found.figure('NEW', 'mtvr6m')).toEqual(close(((100_000 * DAYS.length) / 100e6 / 6) * 12));
  });

  test('with trades and daily for one day, daily gives the close and trades the totals', () => {
    const { figure } = found;
    expect([figure('BOTH', 'mdtv3m'), figure('BOTH', 'vwap3m')]).toEqual([42_000, 105]);
    expect(figure('BOTH', 'mtvr3m')).toEqual(close(((42_000 * LAST_THREE.length) / 100e6 / 3) * 12));
  });

  test('a window that is not loaded in full has no measure', () => {
    expect(found.row('STEADY')).toMatchObject({ rawMtvr12m: null, tradedShare12m: null });
  });
});

test('a month measures the same whether it is taken whole or day by day', async () => {
  // SHADOW's count is given again in the middle of each month, which cuts the month in two and changes nothing.
  const trading = { price: wandering(3, '2018-02-01', '2019-01-31'), value: 1e7, shares: 1e6, float: 0.37 };
  const shares = monthsBetween('2018-02', '2019-01').map((month) => ({
    ...{ date: `${month}-15`, series: 'SHADOW' },
    ...{ shares: 1e6, float: 0.37 },
  }));
  const series = { WHOLE: trading, SHADOW: trading };
  const { row } = await measured(await marketOf({ from: '2018-02', to: '2019-01', series, shares }));
  expect(Object.values(row('WHOLE'))).not.toContain(null);
  expect(row('SHADOW')).toEqual({ ...row('WHOLE'), series: 'SHADOW' });
});

test('crosses that pass the threshold by value alone come off', async () => {
  const date = '2019-01-15';
  const totals = { date, close: 100, volume: 1e6, value: 1e8 };
  // OTHER's crosses lift the threshold by volume above ODD's share.
  const daily = [
    { ...totals, series: 'ODD', cross_volume: 1e4, cross_value: 5e7 },
    { ...totals, series: 'OTHER', cross_volume: 9e5, cross_value: 9e7 },
  ];
  const series = { ODD: { idle: [date] }, OTHER: { idle: [date] } };
  const { monthEnd, figure } = await measured(await marketOf({ ...SPAN, series, daily }));
  expect(Number(monthEnd.crossThreshold.volume)).toBeGreaterThan(0.01);
  expect(figure('ODD', 'excessCross6m')).toBeCloseTo(5e7 - monthEnd.crossThreshold.value * 1e8, 5);
});
