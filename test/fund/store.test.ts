import { join } from 'node:path';
import { readSheet } from 'read-excel-file/node';
import { beforeAll, describe, expect, test } from 'vitest';
import { inputsOfLevels } from '../../analysis/fund/history.js';
import { mdtvsFor } from '../../analysis/fund/mdtvs.js';
import { openStore } from '../../index.js';
import { dec, sum } from '../../methodology/decimal.js';
import { bySeries } from '../support/analyst-market.js';
import { bmv, bmvJson, folderWith, tempFolder } from '../support/cli.js';
import { many, marketOf, MILLION, sized, steps } from '../support/market.js';

/**
 * Ten members of 20 billion at 100 a share, so each is a tenth. A01 rises by 10 in April. OLD rises by 20, becomes two
 * NEW in May and falls back. The June reweight is priced on the 12th.
 */
const MARKET = {
  from: '2018-08',
  to: '2019-07-10',
  series: {
    ...many('A', 8, () => sized(20, 100, { industry: '5211' })),
    A01: sized(20, 100, { industry: '2111', price: steps(100, { '2019-04-02': 110 }) }),
    OLD: { price: steps(100, { '2019-04-10': 120 }), value: 60 * MILLION },
    NEW: {
      issuer: 'OLD',
      listed_on: '2019-05-06',
      shares: 400 * MILLION,
      price: steps(60, { '2019-05-08': 50 }),
    },
    SLOW: {
      value: (day) => (20 + Number(day.slice(8))) * MILLION,
      cross: (day) => Number(Number(day.slice(8)) % 4 === 0) * Number(day >= '2019-04'),
    },
    GONE: { type: 'fibra' },
  },
  events: [
    { date: '2019-04-24', series: 'A02', type: 'dividend', amount: 2 },
    { date: '2019-05-06', series: 'OLD', type: 'conversion', other: 'NEW', ratio: 2 },
    { date: '2019-05-07', series: 'GONE', type: 'delisting' },
    { date: '2019-07-11', series: 'A03', type: 'split', ratio: 4 },
  ],
  suspensions: [{ series: 'A08', from: '2019-07-02', to: '2019-07-03' }],
};
const RULES = `id: even
schedule: { reconstitution: [3, 9], reweight: [6] }
universe: { types: [equity, fibra] }
weighting: equal`;

let market, store;
const command = (...args) => [...args, '--store', market.store.root];
const holdings = (rows) =>
  join(folderWith({ 'fund.csv': ['series,shares', ...Object.entries(rows)].join('\n') }), 'fund.csv');
const figures = (rows, name) =>
  Object.fromEntries(rows.map((row) => [row.series ?? row.sector, Number(row[name])]));
const near = (record) =>
  Object.fromEntries(Object.entries(record).map(([name, one]) => [name, expect.closeTo(one, 9)]));

beforeAll(async () => {
  market = await marketOf(MARKET);
  store = openStore(market.store.root, { onNotice: () => {} });
  const months = { from: '2019-03', to: '2019-06', inProcess: true };
  await store.replay({ ...months, rules: join(folderWith({ 'even.yaml': RULES }), 'even.yaml') });
  await store.replay({ ...months, indices: ['ipc', 'ipc-2x'] });
  await store.close('2019-07-10', { indices: ['ipc'], inProcess: true });
});

describe('a period', () => {
  test('is split by company and by sector, from the close before it', async () => {
    const period = await bmvJson(command('explain', 'ipc', '2019-q2'));
    expect(period).toMatchObject({ from: '2019-03-29', to: '2019-06-28', return: '0.010000000000' });
    expect(figures(period.series, 'contribution')).toEqual(
      near({ ...many('A', 8, () => 0), A01: 0.01, NEW: 0, SLOW: 0 }),
    );
    expect(period.sectors[0]).toEqual({ sector: 'Materials', contribution: '0.010000000000' });
    for (const rows of [period.series, period.sectors])
      expect(sum(rows.map(({ contribution }) => dec(contribution))).toFixed(12)).toBe(period.return);
  });

  test('says where the levels fall short of it, and refuses what it cannot explain', async () => {
    expect((await store.explain('ipc', '2019')).warnings).toContainEqual(
      expect.stringContaining('from 2019-03-15 to 2019-07-10'),
    );
    await expect(store.explain('ipc', '2018')).rejects.toThrow('does not have two closes');
    await expect(store.explain('ipc-2x', '2019-04')).rejects.toThrow('has no members');
    await expect(store.explain('ipc', '2019-04-02', { against: 'even' })).rejects.toThrow(
      'goes with a period',
    );
  });

  test('explains the gap to another index', async () => {
    // The other index has GONE too, so each of its members is an eleventh.
    const gap = await store.explain('ipc', { from: '2019-04-01', to: '2019-04-30', against: 'even' });
    expect(Number(gap.return)).toBeCloseTo(0.3 / 10 - 0.3 / 11, 11);
    expect(figures(gap.series.slice(0, 2), 'contribution')).toEqual(
      near({ OLD: 0.2 / 10 - 0.2 / 11, A01: 0.1 / 10 - 0.1 / 11 }),
    );
  });

  test('has its days in SQL', async () => {
    const day = `date = '2019-04-02' AND series = 'A01'`;
    expect(
      await store.sql(`SELECT weight, opening_weight FROM daily_weights WHERE index = 'ipc' AND ${day}`),
    ).toEqual([{ weight: (11 / 101).toFixed(12), opening_weight: '0.100000000000' }]);
    const rows = await store.sql(
      `FROM daily_contributions WHERE index = 'ipc' AND false OR ${day} ORDER BY index DESC`,
    );
    expect(
      rows.map(({ index, price_return, points }) => [index, Number(price_return), Number(points)]),
    ).toEqual([
      ['ipc', 0.1, 1],
      ['even', 0.1, expect.closeTo(10 / 11, 9)],
    ]);
  });
});

describe('a simulation', () => {
  test('with no terms is the total return', async () => {
    const found = await bmvJson(command('simulate', 'ipc', '--fund', '1bn'));
    const levels = store.levels('ipc');
    expect(found.days.map(({ value }) => value / 1e7)).toEqual(
      levels.map(({ tr }) => expect.closeTo(Number(tr), 9)),
    );
    // Only the dividend is traded: 2 a share on a million shares.
    expect(Number(found.traded)).toBeCloseTo(2e6, 3);
    expect(Math.abs(found.trackingDifference) + Math.abs(found.trackingError)).toBeLessThan(1e-11);
  });

  test('splits its difference into parts that add up, and gives the capacity', async () => {
    const terms = { fund: '1000000000', cost: 10, fee: 50, participation: 0.1, from: '2019-05-09', days: 2 };
    const found = await store.simulate('even', terms);
    const { costs, fee, delay } = found.difference;
    expect(dec(costs).plus(fee).plus(delay).toFixed(12)).toBe(found.trackingDifference);
    expect(Number(fee)).toBeCloseTo(-0.005, 4);
    expect(Number(costs)).toBeLessThan(0);
    // The reweight takes A01 from 11/101 to a tenth. SLOW's 1/1010 is a ninth of that, and its MDTV is more than a ninth.
    expect(found.capacityBasis).toMatchObject({ review: '2019-06', series: 'A01' });
    expect(found.capacity / ((2 * 0.1 * 100e6) / (11 / 101 - 0.1))).toBeCloseTo(1, 5);
  });

  test("reads the month-ends' own MDTV, without excess crosses and across a change of code", async () => {
    const inputs = await inputsOfLevels(market, 'ipc');
    const mdtvOf = await mdtvsFor(
      market,
      inputs,
      ['OLD', 'SLOW'],
      ['2019-04-30', '2019-06-03'],
      '2019-07-10',
    );
    const may = bySeries(store.liquidity('2019-05').series);
    expect(Number(may.SLOW.mdtv3m)).toBeLessThan(Number(may.SLOW.rawMdtv3m));
    expect([mdtvOf('OLD', '2019-04-30'), mdtvOf('NEW', '2019-06-03')]).toEqual([60e6, 60e6]);
    expect(mdtvOf('SLOW', '2019-06-03')).toBeCloseTo(Number(may.SLOW.mdtv3m), 4);
  });
});

describe('a trade list', () => {
  /** A thousand shares' worth of each member, which is 1,010,000 pesos. */
  const TRACKER = { ...many('A', 8, () => 1000), NEW: 2000, SLOW: 1000 };

  test('creates a fund where no review is pending, in the shares of the close before a split', async () => {
    const list = await bmvJson(command('trades', 'ipc', '--fund', '1.01m'));
    expect(list).toMatchObject({ review: null, date: '2019-07-10', cash: '0.000000000000' });
    expect(figures(list.trades, 'shares')).toEqual(TRACKER);
    expect(list.warnings).toContain('A03 has a split on 2019-07-11, which these figures precede.');
  });

  test('meets a redemption in lots, with active weights and days', async () => {
    const file = holdings({ ...TRACKER, MXN: 50_000 });
    const list = await bmvJson(
      command('trades', 'ipc', '--holdings', file, '--flow', '-151k', '--lot', '100'),
    );
    expect(figures(list.trades, 'shares')).toEqual({ ...many('A', 8, () => 100), NEW: 200, SLOW: 100 });
    expect(list).toMatchObject({ sells: '101000.000000000000', cash: '0.000000000000' });
    expect(bySeries(list.trades).A02).toMatchObject({
      side: 'sell',
      activeBefore: (100 / 909 - 10 / 101).toFixed(12),
      activeAfter: '0.000000000000',
      daysOfMdtv: '0.000100000000',
      days: 1,
    });
    await expect(store.trades('ipc', { holdings: file, flow: '-2000000' })).rejects.toThrow(
      'must find 1950000.00',
    );
  });

  test('aims at a review from its price date on, and has nothing to trade for a change of code', async () => {
    const aim = (date, rows) => store.trades('even', { holdings: holdings(rows), date });
    expect([(await aim('2019-06-11', TRACKER)).review, (await aim('2019-06-12', TRACKER)).review]).toEqual([
      null,
      '2019-06',
    ]);
    const eve = await store.trades('ipc', {
      holdings: holdings({ ...TRACKER, NEW: 0, OLD: 1000 }),
      date: '2019-05-03',
    });
    expect(eve.trades).toEqual([]);
    await expect(aim('2019-05-03', TRACKER)).rejects.toThrow('still traded as OLD');
  });

  test('names what it cannot price or trade, in the answer and in a Spanish workbook', async () => {
    const file = holdings({ ...TRACKER, NEW: 0, OLD: 1000, A08: 3000, GONE: 500, MXN: 91_000 });
    const list = await store.trades('ipc', { holdings: file, date: '2019-07-02' });
    expect(list.untraded).toMatchObject([
      { series: 'A08', reason: 'suspended', price: '100.000000000000' },
      { series: 'GONE', reason: 'unpriced', price: null },
    ]);
    // The cash is a tenth of the nine that can be traded.
    expect(figures(list.trades, 'shares')).toEqual({ ...many('A', 7, () => 100), NEW: 200, SLOW: 100 });
    expect(list.warnings.join()).toMatch(/2000 shares of NEW.*GONE has no price.*A08 is suspended/);

    const out = join(tempFolder(), 'orders.xlsx');
    await bmv(
      command('trades', 'ipc', '--holdings', file, '--date', '2019-07-02', '--out', out, '--lang', 'es'),
    );
    const [header, first, ...rest] = await readSheet(out);
    expect([header.slice(0, 3), first.slice(0, 3)]).toEqual([
      ['Serie', 'Operación', 'Títulos'],
      ['A01', 'compra', 100],
    ]);
    expect(rest.slice(-3).map((row) => row[header.indexOf('Nota')])).toEqual([
      'suspendida',
      'sin precio',
      'efectivo tras operar',
    ]);
  });
});

test('the library explains a day and a series, gives the calendar, and checks its options', async () => {
  expect((await store.explain('ipc', '2019-04-02')).return).toBe('0.010000000000');
  expect((await store.explain('ipc', '2019-03', 'gone')).member).toBe(false);
  expect((await store.calendar('ipc', 2019))[1]).toMatchObject({
    review: '2019-06',
    priceDate: '2019-06-12',
  });
  await expect(store.simulate('ipc', { fund: '100', costs: 1 })).rejects.toThrow('costs');
  await expect(store.solve('ipc', { from: '2019-04-01', to: '2019-05-31' })).rejects.toThrow(/official/);
  const levels = { '2019-04-01': 100, '2019-04-02': 101.05 };
  await market.load({
    official_levels: Object.entries(levels).map(([date, level]) => ({ index: 'ipc', date, level })),
  });
  const within = async (returnTolerance) =>
    (await store.reconcile('ipc', { returnTolerance })).withinTolerance;
  expect([await within(4), await within(6)]).toEqual([false, true]);
});
