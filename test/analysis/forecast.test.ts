import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import { forecast } from '../../analysis/forecast/forecast.js';
import { openStore } from '../../index.js';
import { worded } from '../../notices/words.js';
import { bmv, bmvJson } from '../support/cli.js';
import { generated } from '../support/generated.js';
import {
  calendar,
  codes,
  listOf,
  many,
  marketOf,
  sized,
  steps,
  tablesOf,
  TestMarket,
} from '../support/market.js';

const seriesOf = ({ members }) => members.map(({ series }) => series).sort();
const weightsOf = ({ members }) => members.map(({ series, weight }) => [series, weight]);

describe('on a generated market', () => {
  let market, tables;
  beforeAll(async () => {
    tables = generated({ seed: 5, from: '2017-08', to: '2019-03', series: 50 });
    market = new TestMarket();
    await market.load(tables);
    await market.replay('2018-03', '2019-03', ['inmex', 'rentable', 'compmx']);
  });

  test.each(['ipc', 'inmex', 'rentable', 'compmx'])(
    'cut at the price date, the forecast of %s has the weights of its review',
    async (index) => {
      const review = market.review(index, '2019-03');
      expect(weightsOf(await forecast(market, index, { date: review.priceDate }))).toEqual(weightsOf(review));
    },
  );

  test.each(['brasil-15', 'qvg', 'bursa-optimo'])(
    '%s is forecast although its rules read exchange rates or returns of days to come',
    async (index) => {
      const { review, members } = await forecast(market, index, { date: '2019-03-20' });
      expect(review).toBe('2019-06');
      expect(members.reduce((total, { weight }) => total + Number(weight), 0)).toBeCloseTo(1, 9);
    },
  );

  test('cut at the reference date, it has the members, and the same answer as a store that ends there', async () => {
    const date = '2019-01-31';
    const objects = market.store.objects.names();
    const early = await forecast(market, 'ipc', { date });
    const gone = tables.events.filter(
      (event) => event.date > date && /merger|delisting|conversion/.test(event.type),
    );
    expect(gone.filter(({ series }) => seriesOf(early).includes(series))).toEqual([]);
    expect(seriesOf(early)).toEqual(market.members('ipc', '2019-03'));
    expect(early).toMatchObject({ review: '2019-03', asOf: date, open: 'prices', windows: [] });
    expect(market.store.objects.names()).toEqual(objects);

    const cut = new TestMarket();
    const known = (row) =>
      (row.announced || row.date || row.from || row.listed_on || row.month || '') <= date;
    await cut.load(
      Object.fromEntries(Object.entries(tables).map(([name, rows]) => [name, rows.filter(known)])),
    );
    await cut.replay('2018-03', '2019-01', ['ipc']);
    expect(weightsOf(await forecast(cut, 'ipc'))).toEqual(weightsOf(early));
  });
});

describe('with an official list', () => {
  let market;
  beforeAll(async () => {
    market = await marketOf({
      from: '2018-08',
      to: '2019-01-15',
      series: {
        ...many('A', 34, () => sized(20, 100)),
        // Both are between a member's minimum size and a newcomer's.
        KEPT: sized(9, 100),
        OUT: sized(9.5, 100),
        // It trades twice as much from January, which a window of whole months would not see.
        RISING: sized(30, 0, { value: steps(200e6, { '2019-01-01': 400e6 }) }),
      },
      constituents: listOf('ipc', '2018-12-31', [...codes('A', 1, 34), 'KEPT', 'NODATA']).map((row) => ({
        ...row,
        index_shares: 1e6,
      })),
    });
  });

  test('before the reference date it uses the windows so far, and gives the official members their buffers', async () => {
    const result = await openStore(market.store.root).forecast('ipc', { fund: '350000000' });
    const missing = calendar.businessDays('2019-01-16', '2019-01-31').length;
    expect(result).toMatchObject({
      review: '2019-03',
      open: 'selection',
      officialList: '2018-12-31',
      unjudged: ['NODATA'],
    });
    // The price date has no rows yet, which is no fault of the data.
    expect(result.warnings.join()).not.toMatch(/no row on/);
    expect(result.windows).toEqual(
      [3, 6].map((months) => ({
        months,
        missing,
        days: calendar.businessDays(months === 3 ? '2018-11-01' : '2018-08-01', '2019-01-31').length,
      })),
    );
    // Of the 36 that pass, the smallest goes.
    expect([result.added, result.removed]).toEqual([['RISING'], ['KEPT']]);
    expect(result.margins.find(({ series }) => series === 'KEPT')).toMatchObject({
      step: 'rank',
      check: { value: '36.000000000000' },
    });
    // The fund holds 10 million of each of 35, and buys 30/710 of itself. The median day trades 200 million.
    const flow = result.flows.find(({ series }) => series === 'RISING');
    expect(Number(flow.pesos)).toBeCloseTo((350e6 * 30) / 710, -3);
    expect(Number(flow.daysOfMdtv)).toBeCloseTo((350 * 30) / 710 / 200, 5);
    expect(result.flows.find(({ series }) => series === 'KEPT')).toMatchObject({
      side: 'sell',
      shares: '100000',
    });
  });

  test("a month that is not over counts at a whole month's pace", async () => {
    // An MTVR near the minimum of 25%: 60 million a day on 60 billion.
    const slow = await marketOf({
      from: '2018-08',
      to: '2019-01-15',
      series: { A: sized(60, 60), ...many('B', 35) },
    });
    const { check } = (await forecast(slow, 'ipc', {})).margins.find(({ series }) => series === 'A');
    const months = check.measure === 'mtvr3m' ? 3 : 6;
    const days = calendar.businessDays(months === 3 ? '2018-11-01' : '2018-08-01', '2019-01-31').length;
    expect(Number(check.value)).toBeCloseTo((0.001 * days * 12) / months, 9);
  });

  test('explain answers for the coming review, and the CSV has the margins and the members not judged', async () => {
    const options = { env: { BMV_STORE: market.store.root } };
    expect(await bmvJson(['explain', 'ipc', '2019-03', 'KEPT'], options)).toMatchObject({
      asOf: '2019-01-15',
      outcome: 'removed',
      current: true,
      rank: { place: 36, of: 36 },
    });
    const { stdout } = await bmv(['forecast', 'ipc', '--fund', '350m', '--format', 'csv'], options);
    expect(stdout).toMatch(/^series,weight,change,side,pesos,daysOfMdtv,/);
    const rows = Object.fromEntries(parse(stdout, { columns: true }).map((row) => [row.series, row]));
    expect(rows.KEPT).toMatchObject({
      change: 'removed',
      move: 'leave',
      shares: '100000',
      review: '2019-03',
    });
    expect(rows.OUT).toMatchObject({ weight: '0', move: 'stay-out', measure: 'vwapFmc3m' });
    // 9.5 billion against a minimum of 10.
    expect(Number(rows.OUT.distance)).toBeCloseTo(-0.05, 9);
    expect(rows.NODATA).toMatchObject({ change: 'unjudged', weight: '' });
  });

  test('the command says what is missing, and refuses a day past the data', async () => {
    const run = (...args) => bmv(['forecast', 'ipc', ...args], { env: { BMV_STORE: market.store.root } });
    const { stdout, stderr } = await run();
    expect(stdout).toMatch(/Still\s+missing: 12 of the 6\d days[^]*Enters: RISING. Leaves: KEPT/);
    expect(stderr).toMatch(/No prices or shares for the current members NODATA/);
    expect(await run('--date', '2019-02-01')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/ends on 2019-01-15/),
    });
  });
});

describe('from holdings and prices alone', () => {
  const MEMBERS = [...codes('A', 1, 30), 'BIG', 'SPLIT', 'HALTED', 'QUIET', 'BOUGHT'];
  const { daily, events } = tablesOf({
    from: '2018-08',
    to: '2019-01-15',
    series: {
      ...many('A', 30),
      BIG: { price: steps(100, { '2019-01-08': 120 }) },
      SPLIT: { price: steps(200, { '2018-10-15': 100, '2019-01-08': 50 }) },
      HALTED: { idle: (day) => day >= '2019-01-14' },
      QUIET: { idle: (day) => day > '2019-01-09' },
      BOUGHT: {},
      LIQUID: {},
      THIN: { value: 1e6 },
    },
    events: [
      ...['2018-10-15', '2019-01-08'].map((date) => ({ date, series: 'SPLIT', type: 'split', ratio: 2 })),
      { date: '2019-02-01', series: 'BOUGHT', type: 'delisting' },
    ],
  });
  const constituents = listOf('ipc', '2018-12-31', MEMBERS).map((row) => ({
    ...row,
    index_shares: row.series === 'BIG' ? 10_000 : 1000,
  }));
  const storeOf = async (tables) => {
    const market = new TestMarket();
    await market.load({ daily, events, constituents, ...tables });
    return market;
  };
  const memberOf = ({ members }, code) => members.find(({ series }) => series === code);

  test('the holdings give the floating shares, and it names whom it cannot judge as usual', async () => {
    const market = await storeOf({
      suspensions: [{ series: 'HALTED', from: '2019-01-14', to: '2019-01-31' }],
    });
    const result = worded(await forecast(market, 'ipc'));
    expect(result).toMatchObject({
      review: '2019-03',
      added: [],
      removed: [],
      heldShares: { list: '2018-12-31' },
    });
    // 33 members hold 100,000 pesos each, through any split, and BIG holds 1,200,000: 26.7%, capped at 25%.
    expect(Number(memberOf(result, 'BIG').rawWeight)).toBeCloseTo(12 / 45, 9);
    expect(Number(memberOf(result, 'SPLIT').weight)).toBeCloseTo(0.75 / 33, 9);
    expect(result.warnings).toEqual(
      expect.arrayContaining(
        [
          /holdings of 2018-12-31 stand in .* cannot show a newcomer/,
          /^Suspended from 2019-01-14: HALTED\./,
          /^No trades since 2019-01-09: QUIET\./,
          /go before this review .*: BOUGHT\./,
          /might enter: LIQUID\./,
        ].map((pattern) => expect.stringMatching(pattern)),
      ),
    );
  });

  test('without volumes a reconstitution is refused, and a reweight is forecast on the scale of a known count', async () => {
    const market = await storeOf({
      daily: daily.map(({ date, series, close }) => ({ date, series, close })),
      shares: [{ date: '2018-01-01', series: 'A01', shares: 4e8, float: 0.5 }],
    });
    await expect(forecast(market, 'ipc')).rejects.toThrow(
      /2019-03 reconstitution of ipc .* volumes.* A01, A02/,
    );
    const result = worded(await forecast(market, 'ipc', { review: '2019-06' }));
    // The fund holds ten times as many of BIG as of A01, which floats 200 million.
    expect(Number(memberOf(result, 'BIG').shares)).toBe(2e9);
    expect(Number(memberOf(result, 'BIG').weight)).toBeCloseTo(0.25, 9);
    expect(result.warnings).toContainEqual(expect.stringMatching(/lacks the changes of 2019-03,/));
  });
});
