import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { runCalculation } from '../../runtime/run.js';
import { bmv, bmvJson } from '../support/cli.js';
import { many, marketOf } from '../support/market.js';

const DAYS = ['2019-03-13', '2019-03-14'];
const nameOn = (day) => `pro-forma/${day}/ipc-2019-03.csv`;

function filesIn(root) {
  const path = (day) => join(root, nameOn(day));
  return [
    path,
    (day) => parse(readFileSync(path(day)), { columns: true }).find(({ series }) => series === 'S01'),
  ];
}

const rewrittenBy = ({ steps }) => steps.find(({ name }) => name === 'pro-forma').result.restated;

test('a correction rewrites the delivered files that it changes, in any kind of run, and says so', async () => {
  // Twenty equal series. The review is priced on 27 February.
  const market = await marketOf({ from: '2018-07', to: DAYS[1], series: many('S', 20) });
  await market.runReview('2019-03', ['ipc']);
  for (const date of DAYS) await market.run({ kind: 'close', date });
  const [path, rowOn] = filesIn(market.store.root);
  const weights = () => DAYS.map((day) => Number(rowOn(day).weight));
  expect(weights()).toEqual([0.05, 0.05]);

  // This restates no review: the close is after the price date.
  await market.load({ daily: [{ date: DAYS[0], series: 'S01', close: 101, volume: 1e6 }] });
  expect(rewrittenBy(await market.runReview('2019-03', ['ipc']))).toEqual([nameOn(DAYS[0])]);
  expect(weights()).toEqual([expect.closeTo(101 / 2001, 11), 0.05]);
  expect(rewrittenBy(await market.runReview('2019-03', ['ipc']))).toEqual([]);

  // A file that has been collected is owed again.
  rmSync(path(DAYS[1]));
  await market.load({ shares: [{ date: '2018-07-02', series: 'S01', shares: 220e6, float: 1 }] });
  const replay = [
    'replay',
    '--from',
    '2019-03',
    '--index',
    'ipc',
    '--in-process',
    '--store',
    market.store.root,
  ];
  expect((await bmv(replay)).stderr).toContain(`files that were delivered: ${DAYS.map(nameOn).join(', ')}`);
  expect(weights()[1]).toBeCloseTo(1.1 / 20.1, 11);
});

test("a held index's files are kept back, and a later close makes them up", async () => {
  const market = await marketOf({ from: '2018-01', to: '2019-03-12', series: many('S', 20) });
  await market.replay('2018-09', '2019-03', ['ipc']);
  const { root } = market.store;
  const [path, rowOn] = filesIn(root);
  const prices = (date, close) =>
    Object.keys(many('S', 20)).map((series) => ({
      date,
      series,
      close: series === 'S01' ? close : 100,
      volume: 1e6,
    }));
  const close = (day, more = {}) =>
    runCalculation(market.store, { kind: 'scheduled', schedule: 'close', day, ...more }, { inProcess: true });

  await market.load({ daily: [...prices(DAYS[0], 1000), ...prices(DAYS[1], 100)] });
  expect((await close(DAYS[0])).steps).toContainEqual(
    expect.objectContaining({ name: 'levels:ipc', state: 'held' }),
  );
  expect(existsSync(path(DAYS[0]))).toBe(false);
  expect(await bmv(['rerun', 'last', '--in-process', '--store', root])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/1 step is held.*bmv accept/s),
  });
  expect(await bmvJson(['status', 'last', '--store', root])).toMatchObject({ state: 'held' });

  // Published all the same, the file of that day says what it rests on, until the price is corrected.
  expect((await close(DAYS[1], { strict: false })).warnings).toContainEqual(
    expect.stringContaining('caveats'),
  );
  expect(rowOn(DAYS[0]).caveats).toMatch(/^Suspect: S01/);
  await market.load({ daily: prices(DAYS[0], 100) });
  expect(rewrittenBy(await close(DAYS[1]))).toContain(nameOn(DAYS[0]));
  expect(rowOn(DAYS[0])).not.toHaveProperty('caveats');
});
