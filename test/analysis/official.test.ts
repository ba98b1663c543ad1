import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { sessionOf } from '../../analysis/baskets.js';
import { explainSeries } from '../../analysis/explain/series.js';
import { reconcile } from '../../analysis/reconcile/reconcile.js';
import { load } from '../../ingest/load.js';
import { worded } from '../../notices/words.js';
import { writeReport } from '../../report/report.js';
import { folderWith, tempFolder } from '../support/cli.js';
import { codes, listOf, many, marketOf, sized, steps, tablesOf, TestMarket } from '../support/market.js';

const FOLLOW = { followOfficial: true };
const TOLERANCES = { members: 0, weight: '0.0005', return: '0.0002', level: '0.001' };

describe('holdings and prices alone', () => {
  const held = (date, rows) =>
    rows.map(([series, index_shares, price]) => ({ index: 'ipc', date, series, index_shares, price }));
  let market;
  beforeAll(async () => {
    const { daily, events } = tablesOf({
      from: '2019-01',
      to: '2019-03',
      series: {
        A: { price: steps(100, { '2019-02-11': 50, '2019-02-12': 55, '2019-03-05': 66 }) },
        B: { price: steps(100, { '2019-02-18': 75 }) },
        // A download that is scaled by a half.
        C: { price: steps(50, { '2019-03-06': 55 }) },
      },
      events: [
        { date: '2019-02-11', series: 'A', type: 'split', ratio: 2 },
        { date: '2019-02-18', series: 'B', type: 'rights', ratio: 1, price: 50 },
      ],
    });
    market = new TestMarket();
    await market.load({
      daily,
      events,
      official_levels: ['2019-01-31', '2019-02-12'].map((date, i) => ({
        index: 'ipc',
        date,
        level: 1000 + 70 * i,
      })),
      constituents: [
        ...held('2019-01-31', [
          ['A', 60, 100],
          ['B', 20, 100],
          ['GONE', 20, 100],
        ]),
        ...held('2019-02-28', [
          ['A', 100, 55],
          ['C', 55, 100],
        ]),
      ],
    });
    await market.replay('2019-01', '2019-03', undefined, FOLLOW);
  });

  test('the basket is carried through events to the next list, from the official level', async () => {
    // A is 75% of what has prices, and gains 10%.
    expect(
      ['2019-02-11', '2019-02-12', '2019-02-28'].map((day) => market.level('ipc@official', day)),
    ).toEqual([1000, 1075, 1075]);
    const { closing } = await sessionOf(market, 'ipc@official', '2019-02-18');
    expect(closing.map(({ indexShares }) => Number(indexShares))).toEqual([120, 40]);
  });

  test('a series on another scale keeps the weight of the list', () => {
    expect(market.weights('ipc@official', '2019-02')).toEqual({ A: 0.5, C: 0.5 });
    expect(market.level('ipc@official', '2019-03-06')).toBeCloseTo(1075 * (0.5 * 1.2 + 0.5 * 1.1), 9);
  });

  test('members without prices are named with the weight that is covered, and the calculated index is untouched', async () => {
    expect(
      (await market.answer((published) => published.levels('ipc@official'))).warnings.join('\n'),
    ).toMatch(/left out: GONE\. .* cover 80\.0% of the official weight/);
    expect((await explainSeries(market, 'ipc@official', '2019-01', 'GONE')).reason).toMatch(/has no prices/);
    expect(market.indices()).toEqual(['ipc@official']);
  });

  test('the report draws the gap to the official level, and says what a forecast lacks', async () => {
    const out = tempFolder();
    await writeReport(market, out);
    const page = readFileSync(join(out, 'indices/ipc@official.en.html'), 'utf8');
    // 1,075 over 1,070.
    expect(page).toMatch(/the gap is \+0\.47% on 12 Feb 2019/);
    expect(page).toMatch(/stand in for the floating shares of every member/);
    expect(page).toMatch(/<td class="text">C<\/td><td class="text">B<\/td>/);
  });
});

test('with shares, buffers go to the official members, and reconcile scores the calls', async () => {
  const core = codes('A', 1, 33);
  const official = (date, more) =>
    listOf('ipc', date, [...core, ...more]).map((row) => ({ ...row, index_shares: 1e6 }));
  const market = await marketOf({
    from: '2018-02',
    to: '2019-03',
    // SMALL and OTHER pass the size screen only as members.
    series: {
      ...many('A', 33),
      BIG: sized(15, 100),
      SMALL: sized(9, 100),
      OTHER: sized(8.5, 100),
      TINY: sized(2, 100),
      NEW: sized(3, 100),
    },
    constituents: [
      ...official('2018-07-31', ['SMALL', 'TINY']),
      ...official('2018-09-28', ['BIG', 'OTHER']),
      ...official('2019-01-31', ['BIG', 'OTHER']),
      ...official('2019-03-29', ['BIG', 'OTHER']),
    ],
  });
  await market.replay('2018-09', '2019-03', ['ipc']);
  await market.replay('2018-09', '2019-03', ['ipc'], FOLLOW);
  const last = (name) => market.members(market.reviewedAs(name, '2019-03'), '2019-03').slice(33);
  expect([last('ipc'), last('ipc@official')]).toEqual([
    ['BIG', 'SMALL'],
    ['BIG', 'OTHER'],
  ]);
  const none = { made: [], missed: [], wrong: [] };
  expect((await reconcile(market, 'ipc@official', TOLERANCES)).calls).toMatchObject([
    {
      additions: { made: ['BIG'], missed: ['OTHER'], wrong: [] },
      deletions: { made: ['TINY'], missed: ['SMALL'], wrong: [] },
    },
    { additions: none, deletions: none },
  ]);
  expect((await reconcile(market, 'ipc', TOLERANCES)).calls[1]).toMatchObject({
    additions: { wrong: ['SMALL'] },
    deletions: { wrong: ['OTHER'] },
  });
});

test('a close of unknown volume leaves only the measures whose window holds it unknown, and says so', async () => {
  const tables = tablesOf({ from: '2018-08', to: '2019-03', series: many('A', 3) });
  const blank = ({ date, series }) => date === '2018-09-03' && series === 'A01';
  const market = new TestMarket();
  await market.load({ ...tables, daily: tables.daily.filter((row) => !blank(row)) });
  await load(market.store, {
    paths: [folderWith({ 'closes.csv': 'Date,A01.MX,A02.MX\n2018-09-03,100,\n' })],
    table: 'daily',
  });
  await market.runReview('2019-03', ['ipc']);
  expect(market.monthEnd('2019-01').series[0]).toMatchObject({
    mdtv3m: '100000000.000000000000',
    mdtv6m: null,
  });
  expect(worded(market.review('ipc', '2019-03').warnings).join()).toMatch(/Some volumes of A01 are unknown/);
});
