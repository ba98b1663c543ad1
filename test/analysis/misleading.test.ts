// Answers that could be taken for another figure.
import { beforeAll, expect, test } from 'vitest';
import { bmvJson } from '../support/cli.js';
import { listOf, many, marketOf, steps } from '../support/market.js';

/** All gain 10% on the first session of July. S01 becomes NEW in August, and S02 is suspended from July on. */
const price = steps(100, { '2019-07-01': 110 });
const series = {
  ...many('S', 20, () => ({ price })),
  NEW: { price, shares: 200e6, listed_on: '2019-08-01' },
};
series.S02 = { price, idle: (day) => day >= '2019-07-15' };

let market;
const json = (line) => bmvJson([...line.split(' '), '--store', market.store.root]);

beforeAll(async () => {
  market = await marketOf({
    from: '2018-07',
    to: '2019-09',
    series,
    events: [{ date: '2019-08-01', series: 'S01', type: 'conversion', other: 'NEW', ratio: 1 }],
    suspensions: [{ series: 'S02', from: '2019-07-15' }],
    official_levels: [{ index: 'ipc', date: '2019-03-15', level: 40000 }],
    constituents: listOf('ipc', '2019-09-30', ['S02', 'S03']),
  });
  await market.replay('2019-03', '2019-09', ['ipc', 'ipc-2x']);
});

test("a backtest of part of a history has its first day's return", async () => {
  const { indices } = await json('replay --from 2019-07 --to 2019-07 --index ipc --in-process');
  expect(indices[0]).toMatchObject({ from: '2019-06-28', priceReturn: '0.100000000000' });
});

test('indices with different bases are compared from a common start', async () => {
  const { levels } = await json('diff ipc ipc-2x');
  // 10% against twice that: 1.2 / 1.1 - 1.
  expect(levels.differences[0]).toMatchObject({ date: '2019-07-01', gap: '0.090909090909' });
});

test('a change of code between two reviews is no trade', async () => {
  const { added, removed, renamed } = await json('diff ipc 2019-06 2019-09');
  expect({ added, removed, renamed }).toEqual({
    added: [],
    removed: ['S02'],
    renamed: [{ from: 'S01', to: 'NEW' }],
  });
});

test('a series that we remove is said to be kept by the official list', async () => {
  const { outcome, notes } = await json('explain ipc 2019-09 S02');
  expect([outcome, notes]).toEqual([
    'removed',
    expect.arrayContaining([expect.stringMatching(/official list of 2019-09-30 has S02/)]),
  ]);
});

test('a sale at zero is put down to the suspension, not to a last close', async () => {
  const { trades, warnings } = await json('trades ipc 2019-09 --fund 1bn');
  expect(trades.find((trade) => trade.series === 'S02').price).toBe('0.000000000000');
  expect(warnings.filter((one) => /priced at the last one|leaves the index at zero/.test(one))).toEqual([
    expect.stringContaining('S02 is suspended and leaves the index at zero'),
  ]);
});
