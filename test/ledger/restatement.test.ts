import { cpSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { Published } from '../../ledger/reading/published.js';
import { weekday } from '../../methodology/dates.js';
import { verifyStore } from '../../store/upkeep/verify.js';
import { many, marketOf, tablesOf, TestMarket } from '../support/market.js';

// Ten equal series. The IPC is reviewed in March, June and September, priced on 27 February, 12 June and 3 September.
// They close at 100, but higher on Mondays and on changing volumes, so that no day counts as stale.
const volume = (day) => 1e6 + Number(day.slice(8));
const price = (day) => (weekday(day) === 1 ? 100.5 : 100);
const DESCRIPTION = { from: '2018-08', to: '2019-09', series: many('S', 10, () => ({ price, volume })) };
const replay = (market) => market.replay('2019-03', '2019-09', ['ipc']);
const resultOf = ({ steps }, name) => steps.find((step) => step.name === name).result;
const versions = (market) => market.entries('ipc', 'reviews').map(({ version }) => version);

let original;
beforeAll(async () => {
  original = await marketOf(DESCRIPTION);
  await replay(original);
});

function replayedMarket() {
  const market = new TestMarket();
  cpSync(original.store.root, market.store.root, { recursive: true });
  return market;
}

test('a replay with nothing changed calculates nothing', async () => {
  const market = replayedMarket();
  const stored = market.store.objects.names();
  const results = (await replay(market)).steps.flatMap(({ result }) => result ?? []);
  expect(results.length).toBeGreaterThan(3);
  expect(results.filter(({ published, unchanged }) => published + unchanged > 0)).toEqual([]);
  expect(market.store.objects.names()).toEqual(stored);
});

describe("after a close on June's price date is corrected from 100 to 110", () => {
  const correction = {
    daily: [{ date: '2019-06-12', series: 'S01', close: 110, volume: 1_000_012, value: 100_001_200 }],
  };
  let market, report;
  beforeAll(async () => {
    market = replayedMarket();
    await market.load(correction);
    report = await replay(market);
  });

  test('March is reused, June gets version 2, and September comes out as it was', () => {
    expect(resultOf(report, 'reviews:ipc')).toMatchObject({
      reused: 1,
      published: 1,
      unchanged: 1,
      restated: ['ipc 2019-06 v2'],
    });
    expect(versions(market)).toEqual([1, 2, 1]);
    expect(market.weights('ipc', '2019-06').S01).toBeCloseTo(110 / 1010, 12);
  });

  test('month-ends before June are reused', () => {
    expect(resultOf(report, 'month-end:2019')).toMatchObject({ reused: 5, published: 0, unchanged: 4 });
  });

  test('the old version stays readable, by its number and by its data version', () => {
    const then = new Published(market.store, 1);
    expect(market.review('ipc', '2019-06', 1)).toEqual(then.review('ipc', '2019-06'));
    expect(then.review('ipc', '2019-06').members[0].weight).toBe('0.100000000000');
    const levelOn = (levels) => levels.find(({ date }) => date === '2019-06-12').pr;
    expect([market.levels('ipc'), market.levels('ipc', 'MXN', 1), then.levels('ipc')].map(levelOn)).toEqual([
      '101.000000000000',
      '100.000000000000',
      '100.000000000000',
    ]);
    expect(verifyStore(market.store).problems).toEqual([]);
  });

  test('the results are those of a store that never saw the mistake', async () => {
    const fresh = await marketOf(DESCRIPTION);
    await fresh.load(correction);
    await replay(fresh);
    const contents = (one) =>
      ['reviews', 'levels', 'watchlists'].flatMap((kind) =>
        one.entries('ipc', kind).map(({ content }) => content),
      );
    expect(contents(market)).toEqual(contents(fresh));
  });
});

test.each([
  [
    'a dividend',
    { events: [{ date: '2019-07-10', series: 'S01', type: 'dividend', amount: 1 }] },
    [1, 1, 1],
    2,
  ],
  ['a share count', { shares: [{ date: '2019-08-15', series: 'S01', shares: 3e8, float: 1 }] }, [1, 1, 2], 1],
  ['a merger', { events: [{ date: '2019-05-02', series: 'S01', type: 'merger', price: 120 }] }, [1, 2, 2], 2],
  ['a holiday', { holidays: [{ date: '2019-09-20' }] }, [1, 1, 2], 2],
  [
    'a decision',
    { decisions: [{ index: 'ipc', date: '2019-08-20', action: 'remove', series: 'S01', reason: 'test' }] },
    [1, 1, 2],
    1,
  ],
  [
    'an official level',
    { official_levels: [{ index: 'ipc', date: '2019-03-15', level: 42_000 }] },
    [1, 1, 1],
    2,
  ],
  ['an official list', { constituents: [{ index: 'ipc', date: '2018-12-31', series: 'S01' }] }, [2, 1, 1], 1],
  ['a table the index does not read', { rates: [{ date: '2019-01-31', rate: 0.08 }] }, [1, 1, 1], 1],
])('loading %s restates just what it changes', async (_, tables, reviews, levels) => {
  const market = replayedMarket();
  await market.load(tables);
  await replay(market);
  expect([versions(market), market.levelsLedger('ipc').version]).toEqual([reviews, levels]);
});

test('days added one close at a time give the levels of one replay, still as version 1', async () => {
  const series = { ...DESCRIPTION.series, S01: { price: (day) => 100 + Number(day.slice(8)) } };
  const { daily, ...rest } = tablesOf({ ...DESCRIPTION, to: '2019-06-25', series });
  const [stepwise, atOnce] = [new TestMarket(), new TestMarket()];
  await stepwise.load({ ...rest, daily: daily.filter(({ date }) => date <= '2019-06-19') });
  await replay(stepwise);
  for (const date of ['2019-06-20', '2019-06-21', '2019-06-24', '2019-06-25']) {
    await stepwise.load({ daily: daily.filter((row) => row.date === date) });
    expect(resultOf(await stepwise.run({ kind: 'close', date }), 'reviews:ipc')).toMatchObject({
      reused: 2,
      unchanged: 0,
    });
  }
  await atOnce.load({ ...rest, daily });
  await replay(atOnce);
  expect(stepwise.levels('ipc')).toEqual(atOnce.levels('ipc'));
  expect(stepwise.levelsLedger('ipc').version).toBe(1);
});

test('a later range continues the history, and a restart begins it anew', async () => {
  const market = await marketOf(DESCRIPTION);
  await market.replay('2019-03', '2019-05', ['ipc']);
  await market.replay('2019-08', '2019-09', ['ipc']);
  await market.replay('2019-03', '2019-04', ['ipc']);
  const span = () => [0, -1].map((at) => market.levels('ipc').at(at).date);
  expect(span()).toEqual(['2019-03-15', '2019-09-30']);
  await market.replay('2019-08', '2019-09', ['ipc'], { restart: true });
  expect(span()).toEqual(['2019-09-20', '2019-09-30']);
  expect(market.review('ipc', '2019-03', 1).effectiveDate).toBe('2019-03-15');
});
