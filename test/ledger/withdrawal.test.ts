import { cpSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { bmv } from '../support/cli.js';
import { many, tablesOf, TestMarket } from '../support/market.js';

// Ten equal series. The IPC's March review takes effect on the 15th, and June's is priced on the 12th.
// Each data version adds days: 1 ends before any review, 2 on 28 May, 3 on 10 June, 4 on 25 June. 5 adds the rates.
const ENDS = ['2019-02-15', '2019-05-28', '2019-06-10', '2019-06-25'];
const INDICES = ['ipc', 'ipc-2x'];

let original;
beforeAll(async () => {
  const volume = (day) => 1e6 + Number(day.slice(8));
  const series = many('S', 10, () => ({ volume, price: (day) => 100 + Number(day.slice(8)) / 100 }));
  const { daily, fx, ...rest } = tablesOf({ from: '2018-08', to: ENDS.at(-1), series, fx: 19 });
  original = new TestMarket();
  for (const end of ENDS) await original.load({ ...rest, daily: daily.filter(({ date }) => date <= end) });
  await original.load({ fx });
  await original.replay('2019-03', '2019-06', [...INDICES, 'mxn-usd']);
});

async function revertedTo(version) {
  const market = new TestMarket();
  cpSync(original.store.root, market.store.root, { recursive: true });
  const run = (...args) => bmv(args, { env: { BMV_STORE: market.store.root } });
  await run('revert', String(version));
  return { market, run };
}

const restatedBy = ({ steps }) => steps.flatMap(({ result }) => result?.restated ?? []);
const lastDays = (market) => INDICES.map((index) => market.entries(index, 'levels').at(-1)?.to);

test('a strict close that would withdraw days and a review waits, and one acceptance releases every index', async () => {
  const { market, run } = await revertedTo(3);
  const close = ['run', 'close', '2019-06-10', '--strict', '--in-process'];
  expect(await run(...close)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('would withdraw what is published as ipc for 2019-06.'),
  });
  expect(lastDays(market)).toEqual(['2019-06-25', '2019-06-25']);
  expect((await run('accept', '--reason', 'A test file')).stdout).toContain('withdrawal:6');
  expect(await run(...close)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('Restated: ipc 2019-06 (withdrawn)'),
  });
  expect(lastDays(market)).toEqual(['2019-06-10', '2019-06-10']);
  expect(market.levels('ipc', 'MXN', 1).at(-1).date).toBe('2019-06-25');
});

test('a run that is not strict names all that it withdraws, unless it is a scheduled one', async () => {
  const { market } = await revertedTo(2);
  const close = { kind: 'close', date: '2019-05-28' };
  await expect(market.run({ ...close, unattended: true })).rejects.toThrow('month-end for 2019-05');
  // Three days of May, and three weeks and two days of June. The rates were loaded last, so the dollar levels go too.
  expect(restatedBy(await market.run(close)).filter((line) => line.includes('withdrawn'))).toEqual([
    'month-end 2019-05 (withdrawn)',
    'ipc 2019-06 (withdrawn)',
    'ipc levels in dollars 2019-03-15 to 2019-05-28 (49 withdrawn)',
    'ipc levels 2019-05-29 to 2019-06-25 (20 withdrawn)',
    'ipc watchlists 2019-05 (withdrawn)',
    'ipc-2x levels 2019-05-29 to 2019-06-25 (20 withdrawn)',
    expect.stringMatching(/^mxn-usd levels 2019-03-01 to 2019-06-25/),
  ]);
});

test('dollar levels, and an index whose table is gone, are held like any other', async () => {
  const { market } = await revertedTo(4);
  const held = market.run({ kind: 'close', date: '2019-06-25', strict: true });
  await expect(held).rejects.toThrow(
    /the dollar levels of ipc for 2019-03-15[^]*as mxn-usd levels for 2019-03-01/,
  );
  expect(market.levels('ipc', 'USD')).toEqual(original.levels('ipc', 'USD'));
  expect(market.levels('mxn-usd')).toEqual(original.levels('mxn-usd'));
});

test('an index that the data no longer reaches is withdrawn whole, and comes back under new versions', async () => {
  const { market, run } = await revertedTo(1);
  const replay = [
    'replay',
    '--from',
    '2019-03',
    '--to',
    '2019-06',
    '--index',
    INDICES.join(),
    '--in-process',
  ];
  expect((await run(...replay, '--strict')).code).toBe(1);
  expect(await run(...replay)).toMatchObject({ code: 0, stderr: expect.stringContaining('withdrawn') });
  expect([market.entries('ipc', 'reviews'), ...lastDays(market)]).toEqual([[], undefined, undefined]);
  await run('revert', '5');
  expect((await run(...replay, '--strict')).code).toBe(0);
  expect(market.levels('ipc')).toEqual(original.levels('ipc'));
  expect(market.review('ipc', '2019-03').version).toBe(2);
});

test('a strict restart waits too', async () => {
  const { market } = await revertedTo(5);
  await expect(
    market.replay('2019-04', '2019-06', ['mxn-usd'], { restart: true, strict: true }),
  ).rejects.toThrow('would withdraw what is published as mxn-usd levels for 2019-03-01');
});
