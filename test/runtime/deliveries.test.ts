import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { writeProFormaFiles } from '../../activities/deliveries.js';
import { indexLedger } from '../../store/results.js';
import { bmv } from '../support/cli.js';
import { many, marketOf } from '../support/market.js';

const DAYS = ['2019-03-13', '2019-03-14'];
const nameOn = (day) => `pro-forma/${day}/ipc-2019-03.csv`;
const control = { checkpoint: async () => undefined };

/** Twenty equal series, and the pro-forma files of two days. The review is priced on 27 February. */
async function delivered() {
  const market = await marketOf({ from: '2018-07', to: DAYS[1], series: many('S', 20) });
  await market.runReview('2019-03', ['ipc']);
  for (const date of DAYS) await market.run({ kind: 'close', date });
  const path = (day) => join(market.store.root, nameOn(day));
  const rowOn = (day) =>
    parse(readFileSync(path(day)), { columns: true }).find(({ series }) => series === 'S01');
  return { market, path, rowOn };
}

const rewrittenBy = ({ steps }) => steps.find(({ name }) => name === 'pro-forma').result.restated;

test('a correction rewrites the delivered files that it changes, in any kind of run, and says so', async () => {
  const { market, path, rowOn } = await delivered();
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

test("a held index's file is kept back and made up later, and a review's caveats are in its files", async () => {
  const { market, path, rowOn } = await delivered();
  const { store } = market;
  await writeProFormaFiles(store, '2019-03-12', { current: [], held: ['ipc'] }, control);
  expect(existsSync(path('2019-03-12'))).toBe(false);
  expect(rowOn(DAYS[0])).not.toHaveProperty('caveats');

  const ledgers = indexLedger(store, 'official', 'ipc', 'reviews');
  const ledger = ledgers.latest();
  ledger.entries[0].caveats = ['The rules are inferred.'];
  ledgers.publish(ledgers.lastNumber() + 1, ledger);
  const { restated, warnings } = await writeProFormaFiles(
    store,
    undefined,
    { current: ['ipc'], held: [] },
    control,
  );
  expect([restated, warnings]).toEqual([DAYS.map(nameOn), [expect.stringContaining('caveats')]]);
  expect(rowOn('2019-03-12')).toMatchObject({ date: '2019-03-12', caveats: 'The rules are inferred.' });
});
