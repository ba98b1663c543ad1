import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { checkInbox } from '../../activities/inbox.js';
import { acceptFindings } from '../../analysis/findings.js';
import { loadInbox } from '../../ingest/inbox/inbox.js';
import { Published } from '../../ledger/reading/published.js';
import { runCalculation } from '../../runtime/run.js';
import { auditOf } from '../../store/data/audit.js';
import { sha256 } from '../../store/disk/files.js';
import { verifyStore } from '../../store/upkeep/verify.js';
import { lines, market, newStore } from '../ingest/support.js';
import { tempFolder } from '../support/cli.js';
import { codes, many, marketOf } from '../support/market.js';

const rate = (pesos) => `date,rate\n2019-01-02,${pesos}\n`;
const [GOOD, BAD] = [rate(19.5), rate(19.9)];

function inboxOf({ store, rows } = newStore()) {
  const path = (name) => join(store.root, 'inbox', name);
  const make = (name) => fs.mkdirSync(dirname(path(name)), { recursive: true });
  const put = (name, content) => {
    make(name);
    fs.writeFileSync(`${path(name)}.part`, content);
    fs.renameSync(`${path(name)}.part`, path(name));
  };
  const take = (settings = {}, checkpoint = async () => undefined) =>
    loadInbox(store, { folder: 'inbox', settleFor: 0, waitFor: [], ...settings }, { checkpoint }, 'a-run');
  return {
    store,
    rows,
    path,
    put,
    take,
    deliver: (name, content) => (put(name, content), take()),
    move: (from, to) => (make(to), fs.renameSync(path(from), path(to))),
    rate: async () => (await rows('fx'))[0].split(',')[1],
    copy() {
      const copy = tempFolder();
      fs.cpSync(store.root, copy, { recursive: true });
      return inboxOf(newStore(copy));
    },
  };
}

/** An inbox whose first file, of 19.5, was corrected to 19.9 by its second. */
async function corrected() {
  const inbox = inboxOf();
  await inbox.deliver('fx-1.csv', GOOD);
  await inbox.deliver('fx-2.csv', BAD);
  return inbox;
}

describe('housekeeping does not undo a correction', () => {
  test('moving, gzipping, copying, or changing permissions', async () => {
    const inbox = await corrected();
    fs.chmodSync(inbox.path('fx-1.csv'), 0o600);
    expect((await inbox.take()).loaded).toBe(0);
    inbox.move('fx-1.csv', 'done/fx-1.csv');
    expect(await inbox.take()).toEqual({ loaded: 0, warnings: [] });
    expect(await inbox.deliver('done/fx-1.csv.gz', gzipSync(GOOD))).toEqual({ loaded: 0, warnings: [] });
    expect((await inbox.deliver('fx-copy.csv', GOOD)).warnings).toEqual([
      expect.stringMatching(/Passed over.*fx-copy\.csv/),
    ]);
    expect([await inbox.rate(), inbox.store.data.lastNumber()]).toEqual(['19.9', 2]);
  });

  test('restoring the store, with or without its receipts, or writing every file anew', async () => {
    const inbox = await corrected();
    inbox.put('fx-1.csv', GOOD);
    inbox.put('fx-2.csv', BAD);
    expect((await inbox.take()).loaded).toBe(0);
    fs.rmSync(inbox.path('fx-2.csv'));
    const [restored, forgetful] = [inbox.copy(), inbox.copy()];
    fs.rmSync(join(forgetful.store.root, 'receipts'), { recursive: true });
    expect([(await restored.take()).loaded, (await forgetful.take()).loaded]).toEqual([0, 0]);
  });

  test('moving a file that release 0.1.0 loaded', async () => {
    const inbox = inboxOf();
    const receipt = { name: 'fx-1.csv', size: GOOD.length, modified: 1, sha256: sha256(GOOD) };
    fs.mkdirSync(join(inbox.store.root, 'receipts'));
    fs.writeFileSync(
      join(inbox.store.root, 'receipts', `${sha256('fx-1.csv')}.json`),
      JSON.stringify(receipt),
    );
    expect((await inbox.deliver('done/fx-1.csv.gz', gzipSync(GOOD))).loaded).toBe(0);
  });
});

test('a file that is delivered again under its name undoes a later one, and says so', async () => {
  const inbox = await corrected();
  expect((await inbox.deliver('fx-1.csv', GOOD)).warnings).toEqual([
    expect.stringMatching(/again.*fx-1\.csv/),
  ]);
  expect(await inbox.rate()).toBe('19.5');

  await inbox.deliver('fx-1.csv', rate(19.7));
  await inbox.deliver('fx-1.csv', GOOD);
  expect(await inbox.rate()).toBe('19.5');

  inbox.move('fx-2.csv', 'done/fx-2.csv');
  await inbox.take();
  inbox.move('done/fx-2.csv', 'fx-2.csv');
  await inbox.take();
  expect(await inbox.rate()).toBe('19.9');
});

test('a receipt that a backup has without its data is reported, and its file is loaded again', async () => {
  const inbox = await corrected();
  for (const lost of ['data/000002.json', 'heads'])
    fs.rmSync(join(inbox.store.root, lost), { recursive: true });
  expect(verifyStore(inbox.store).problems).toMatchObject([{ problem: expect.stringContaining('fx-2.csv') }]);
  // Another load takes the lost version's number.
  await newStore(inbox.store.root).load({ 'fx.csv': 'date,rate\n2019-01-03,20' });
  expect([(await inbox.take()).loaded, await inbox.rate()]).toEqual([1, '19.9']);
  expect(verifyStore(inbox.store).problems).toEqual([]);
});

test('markers, checksums and unfinished files are passed over, but a mistaken name is not', async () => {
  const inbox = inboxOf();
  for (const name of [
    '_SUCCESS',
    'fx.csv.md5',
    'a/fx.sha256',
    'SHA256SUMS',
    'fx.done',
    'fx-2.csv.tmp',
    '.fx.crc',
  ])
    inbox.put(name, 'abc');
  expect((await inbox.deliver('fx.csv', GOOD)).loaded).toBe(1);
  await expect(inbox.deliver('_prices.csv', 'a,b\n1,2')).rejects.toThrow('_prices.csv');
});

test('nothing is loaded while a file of the inbox is still growing', async () => {
  const inbox = inboxOf();
  inbox.put('fx-1.csv', 'date,rate\n2019-01-03,19');
  inbox.put('fx.csv', 'date,rate\n2019-01-02,1');
  const result = await inbox.take({ settleFor: 500 }, async () =>
    fs.appendFileSync(inbox.path('fx.csv'), '9'),
  );
  expect([result.unsettled, inbox.store.data.lastNumber()]).toEqual(['fx.csv', 0]);
});

test("the inbox loads by its closing rule, under the run's id", async () => {
  const inbox = inboxOf(await market());
  const trades = ['14:50:00,10,300', '14:59:00,14,100'].map((trade) => `2019-01-02,AMXL,${trade}`);
  inbox.put('trades.csv', lines('date,series,time,price,volume', ...trades));
  await inbox.take({ close: 'vwap20' });
  // (10 x 300 + 14 x 100) / 400
  expect((await inbox.rows('trades'))[0].split(',')[2]).toBe('11');
  expect(auditOf(inbox.store, inbox.store.data.latest()).run).toBe('a-run');
});

describe('a scheduled run on a store that is published up to 27 March', () => {
  let published;
  beforeAll(async () => {
    published = await marketOf({ from: '2018-07', to: '2019-03-27', series: many('S', 12) });
    await published.replay('2019-03', '2019-03', ['ipc']);
    fs.writeFileSync(join(published.store.root, 'temporal.yaml'), 'inbox: { settleFor: 0s }');
  });
  const copy = () => inboxOf(newStore(published.store.root)).copy();
  const prices = (day, count) =>
    lines('date,series,close,volume', ...codes('S', 1, count).map((code) => `${day},${code},100,1000000`));
  const CLOSE = { kind: 'scheduled', schedule: 'close', day: '2019-03-28' } as const;
  const look = (minutes) => ({
    run: 'a-run',
    settings: { folder: 'inbox', settleFor: 0, waitFor: ['prices' as const] },
    deadline: Date.now() + minutes * 60_000,
    control: { checkpoint: async () => undefined },
  });

  test('is held by absent members, also on a day that an earlier close left, until that is accepted', async () => {
    const { store, put } = copy();
    const close = async (day, count) => {
      put(`daily-${day}.csv`, prices(day, count));
      const { steps, outcome } = await runCalculation(store, { ...CLOSE, day }, { inProcess: true });
      return steps.find(({ failure }) => failure)?.failure.message ?? outcome;
    };
    const held = /is held[^]*no row on 2019-03-28, so 75\.0% of the weight .* S04, S05/;
    expect(await close('2019-03-28', 3)).toMatch(held);
    expect(await close('2019-03-29', 12)).toMatch(held);
    expect(new Published(store).levels('ipc').at(-1).date).toBe('2019-03-27');
    expect(acceptFindings(new Published(store), [], 'A halt')).toMatchObject([
      { id: 'absent-members:2019-03-28' },
    ]);
    expect(await close('2019-03-29', 12)).toBe('succeeded');
  });

  test('that nothing would hold waits for absent members instead', async () => {
    const { store, put } = copy();
    put('daily.csv', prices('2019-03-29', 3));
    const close = { ...CLOSE, day: '2019-03-29', strict: false };
    const monthEnd = { ...close, schedule: 'month-end' as const };
    for (const task of [close, monthEnd])
      expect((await checkInbox(store, task, look(5))).waitingFor).toMatch(
        /rest of the prices for 2019-03-29/,
      );
    expect((await checkInbox(store, close, look(-1))).due).toMatchObject({ kind: 'close' });
    await expect(checkInbox(store, monthEnd, look(-1))).rejects.toThrow(/75\.0% of the weight/);
  });

  const WHOLE = prices('2019-03-28', 12);
  test.each([
    ['daily.csv', WHOLE.slice(0, WHOLE.indexOf('S07') + 2)],
    ['daily.csv', WHOLE.slice(0, 9)],
    ['daily.csv', 'series,close,volume,date\nS01,100,5,2019-03-28\nS02,100,5,2019-0'],
    ['daily.csv.gz', gzipSync(WHOLE).subarray(0, 60)],
    ['daily.parquet', 'PAR1 and no more'],
  ])('waits until its deadline for an upload that has stalled: %s, %#', async (name, part) => {
    const { store, put, path } = copy();
    put(name, part);
    expect((await checkInbox(store, CLOSE, look(5))).waitingFor).toContain(`the rest of ${name}`);
    await expect(checkInbox(store, CLOSE, look(-1))).rejects.toThrow(name);
    fs.rmSync(path(name));
    put('daily.csv', WHOLE);
    expect((await checkInbox(store, CLOSE, look(5))).due).toMatchObject({ kind: 'close' });
  });

  test('fails at once on a whole file that is bad, even with no last line end', async () => {
    const { store, put } = copy();
    put('fx.csv', 'date,rate\n2019-03-27,19.5\n2019-03-28,-1');
    await expect(checkInbox(store, CLOSE, look(5))).rejects.toThrow('fx.csv');
  });
});
