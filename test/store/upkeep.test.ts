import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { pruneStore } from '../../store/upkeep/prune.js';
import { Store } from '../../store/store.js';
import { verifyStore } from '../../store/upkeep/verify.js';
import { bmv, bmvJson, tempFolder } from '../support/cli.js';
import { many, marketOf } from '../support/market.js';

let market;
beforeAll(async () => {
  market = await marketOf({ from: '2018-07', to: '2019-03-19', series: many('S', 10) });
  await market.replay('2019-03', '2019-03', ['ipc']);
  await market.load({ daily: [{ date: '2019-03-20', series: 'S01', close: 101, volume: 1e6 }] });
  await market.run({ kind: 'close', date: '2019-03-20' });
});

function copy() {
  const root = tempFolder();
  fs.cpSync(market.store.root, root, { recursive: true });
  return Store.open(root);
}

function write({ root }, name, content = '') {
  fs.mkdirSync(dirname(join(root, name)), { recursive: true });
  fs.writeFileSync(join(root, name), content);
}

const damageOf = (store) => verifyStore(store).problems.map(({ file }) => relative(store.root, file));

test.each([
  ['results/official/indices/ipc/levels/000002.json', 'results/official/indices/ipc/levels/000002.json'],
  ['results/official/indices/ipc', 'results/official/indices/ipc/reviews/000001.json'],
  ['results', 'results/official/month-ends/2019/000001.json'],
  ['data/000002.json', 'data/000002.json'],
  ['audit', expect.stringMatching(/^audit.2-/)],
])('verify sees that %s is lost', (lost, named) => {
  const store = copy();
  expect(damageOf(store)).toEqual([]);
  fs.rmSync(join(store.root, lost), { recursive: true });
  expect(damageOf(store)).toContainEqual(named);
});

test('verify names each record that does not parse, and status goes on without a journal that does not', async () => {
  const store = copy();
  const [run] = store.list('runs');
  const records = [
    'receipts/a.json',
    'accepted/a.json',
    'held/official/a.json',
    'deliveries/2019-03-14.json',
  ];
  records.push(`runs/${run}/run.json`, 'runs/.store-id', `audit/${store.list('audit')[0]}`);
  records.push(`heads/${store.list('heads')[0]}`);
  for (const name of records) write(store, name);
  expect(damageOf(store).sort()).toEqual(records.sort());
  expect((await bmvJson(['status', '--store', store.root])).runs).toHaveLength(1);
  expect(await bmv(['status', '--check', '--store', store.root])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(`${run} is unreadable`),
  });
});

function age({ root }, days) {
  const then = new Date(Date.now() - days * 86_400_000);
  for (const name of fs.readdirSync(root, { recursive: true })) fs.utimesSync(join(root, name), then, then);
}

const filesOf = ({ root }) => fs.readdirSync(root, { recursive: true });

test("prune removes a crash's remains and old journals, and nothing that a version or a running step needs", async () => {
  const store = copy();
  const [orphan, wantedAgain, whatIf] = ['orphan', 'again', 'rules'].map((text) =>
    store.objects.putJson(text),
  );
  const remains = ['tmp/work-old', 'tmp/work-old/a', 'audit/3-0000.json', `objects/${orphan}`];
  for (const name of [
    'tmp/work-old/a',
    'tmp/work-busy/a',
    'audit/3-0000.json',
    'held/a.json',
    'accepted/a.json',
  ])
    write(store, name, '{}');
  const waiting = { id: 'waiting', task: { rules: whatIf }, startedAt: '2019-01-01' };
  write(store, 'runs/waiting/run.json', JSON.stringify(waiting));
  age(store, 10);
  // A step is at work: it has written these, and no manifest names them yet.
  write(store, 'tmp/work-busy/b');
  store.objects.putJson('new');
  expect(store.objects.putJson('again')).toBe(wantedAgain);

  const before = filesOf(store);
  const gone = () => before.filter((name) => !filesOf(store).includes(name)).sort();
  const dryRun = await bmvJson(['prune', '--dry-run', '--store', store.root]);
  expect(gone()).toEqual([]);
  expect(pruneStore(store, 90)).toEqual(dryRun);
  expect(gone()).toEqual(remains.sort());
  pruneStore(store, 5);
  expect([store.list('runs'), damageOf(store)]).toEqual([['waiting'], []]);
});

test('prune removes nothing from a store that has lost a ledger', () => {
  const store = copy();
  fs.rmSync(join(store.root, 'results/official/indices/ipc'), { recursive: true });
  age(store, 10);
  expect(() => pruneStore(store, 90)).toThrow('Nothing was removed');
  expect(store.objects.names()).toEqual(market.store.objects.names());
});
