import { cpSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { revert } from '../../ingest/versions.js';
import { indexLedger } from '../../store/results.js';
import { lostManifests } from '../../store/upkeep/lost.js';
import { verifyStore } from '../../store/upkeep/verify.js';
import { many, marketOf, TestMarket } from '../support/market.js';

const dayOf = (date, close) => ({ daily: [{ date, series: 'S01', close, volume: 1e6 }] });
const CLOSE = { kind: 'close', date: '2019-03-20' };

// Data version 2 and the second ledger of levels hold 20 March, when one of ten equal series gains 1%.
let original;
beforeAll(async () => {
  original = await marketOf({ from: '2018-07', to: '2019-03-19', series: many('S', 10) });
  await original.replay('2019-03', '2019-03', ['ipc']);
  await original.load(dayOf('2019-03-20', 101));
  await original.run(CLOSE);
});

function copy() {
  const market = new TestMarket();
  cpSync(original.store.root, market.store.root, { recursive: true });
  return market;
}

const giveUp = (path) => writeFileSync(path.replace(/json$/, 'lost'), '');

test.each([[[]], [['heads']]])(
  'nothing takes the number of a lost data version (also lost: %j)',
  async (others) => {
    const market = copy();
    const { store } = market;
    const [path, backup] = [store.data.path(2), join(store.scratch, 'backup')];
    expect(lostManifests(store)).toEqual([]);
    renameSync(path, backup);
    for (const name of others) rmSync(join(store.root, name), { recursive: true });
    await expect(market.load(dayOf('2019-03-21', 102))).rejects.toThrow(`has lost ${path}`);
    await expect(market.replay('2019-03', '2019-03', ['ipc'])).rejects.toThrow(`has lost ${path}`);
    expect([lostManifests(store), verifyStore(store).ok]).toEqual([[path], false]);
    renameSync(backup, path);
    expect(await market.load(dayOf('2019-03-21', 102))).toMatchObject({ version: 3 });
    expect([lostManifests(store), verifyStore(store).ok]).toEqual([[], true]);
  },
);

test('a data version that is given up leaves a gap, and work goes on as the refusals advise', async () => {
  const market = copy();
  const { store } = market;
  rmSync(store.data.path(2));
  expect(() => revert(store, 1)).toThrow('000002.lost');
  giveUp(store.data.path(2));
  await expect(market.load(dayOf('2019-03-20', 101))).rejects.toThrow('Run "bmv revert 1"');
  expect(revert(store, 1)).toEqual({ version: 3, changed: true });
  await market.load(dayOf('2019-03-20', 101));
  await market.run(CLOSE);
  expect([store.data.numbers(), market.levelsLedger('ipc').dataVersion]).toEqual([[1, 3, 4], 4]);
  expect([lostManifests(store), verifyStore(store).problems]).toEqual([[], []]);
});

test('nor does a ledger take the number of a lost one', async () => {
  const market = copy();
  const ledgers = indexLedger(market.store, 'official', 'ipc', 'levels');
  rmSync(ledgers.path(2));
  await expect(market.run(CLOSE)).rejects.toThrow(`has lost ${ledgers.path(2)}`);
  expect(lostManifests(market.store)).toEqual([ledgers.path(2)]);
  giveUp(ledgers.path(2));
  await market.run(CLOSE);
  expect([ledgers.numbers(), Number(market.levels('ipc').at(-1).pr)]).toEqual([[1, 3], 100.1]);
  expect(verifyStore(market.store).problems).toEqual([]);
});
