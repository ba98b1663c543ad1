import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import { runCalculation } from '../../runtime/run.js';
import { lastRevision, putOut, recordRevision } from '../../store/running/outbox.js';
import { Store } from '../../store/store.js';
import { pruneStore } from '../../store/upkeep/prune.js';
import { verifyStore } from '../../store/upkeep/verify.js';
import { bmv, folderWith, tempFolder } from '../support/cli.js';
import { codes, listOf, many, marketOf } from '../support/market.js';

/** As a custodian does: the manifest, then each file that it names, against its checksum. */
function collect(store, day) {
  const folder = join(store.root, 'outbox', day);
  const manifest = JSON.parse(fs.readFileSync(join(folder, 'manifest.json'), 'utf8'));
  const tables = manifest.files.map(({ path, sha256, table }) => {
    const content = fs.readFileSync(join(folder, path));
    expect(createHash('sha256').update(content).digest('hex')).toBe(sha256);
    return [table, parse(content, { columns: true })];
  });
  return { ...manifest, ...Object.fromEntries(tables), paths: manifest.files.map(({ path }) => path) };
}

const SERIES = codes('S', 1, 20);
const prices = (date, own = {}) =>
  SERIES.map((series) => ({ date, series, close: own[series] ?? 100, volume: 1e6 }));
const tenOn = (day) => listOf('ipc', day, SERIES.slice(0, 10)).map((row) => ({ ...row, weight: 0.1 }));
const rowOf = (rows, index, series = undefined) =>
  rows.find((row) => row.index === index && row.series === series);

// Twenty equal series, so each weighs 5%. The review takes effect on Friday the 15th, and the 18th is a holiday.
describe('the closes of a desk', () => {
  const [WED, THU, FRI, TUE] = ['2019-03-13', '2019-03-14', '2019-03-15', '2019-03-19'];
  const ALL = ['ipc', 'ipc-2x', 'ipc@official', 'mine'];
  let market;
  const on = (day) => collect(market.store, day);
  const command = (...args) => bmv([...args, '--in-process', '--store', market.store.root]);
  const close = (date) => market.run({ kind: 'close', date, indices: ALL });

  beforeAll(async () => {
    market = await marketOf({
      from: '2018-01',
      to: '2019-03-12',
      series: many('S', 20, (n) => (n === 1 ? { industry: '2111' } : {})),
      constituents: tenOn('2019-01-31'),
      rates: [{ date: '2018-01-02', rate: 0 }],
    });
    await market.replay('2018-09', '2019-03', ['ipc', 'ipc-2x', 'ipc@official']);
    const folder = folderWith({ 'mine.yaml': 'extends: ipc\ncaps: { single: 0.15 }' });
    expect((await command('replay', '--from', '2018-09', '--rules', join(folder, 'mine.yaml'))).code).toBe(0);
    fs.rmSync(folder, { recursive: true });
  });

  test('a plain close names what it leaves behind, and a later one adds those to the day', async () => {
    await market.load({ daily: prices(WED, { S01: 110 }).filter(({ series }) => series !== 'S20') });
    expect((await command('run', 'close', WED)).stderr).toContain('Left behind: ipc@official, mine.');
    expect(on(WED)).toMatchObject({ revision: 1, complete: true, indices: ['ipc', 'ipc-2x'], missing: [] });

    const { stdout } = await command('run', 'close', WED, '--index', 'mine,ipc@official', '--format', 'json');
    expect(JSON.parse(stdout).map(({ index }) => index)).toEqual(['mine', 'ipc@official']);
    const day = on(WED);
    expect(day).toMatchObject({
      date: WED,
      revision: 2,
      complete: true,
      dataVersion: 2,
      indices: ALL,
      events: expect.any(Array),
    });
    // S01 is up 10%, at a weight of 5%, twice that, and a tenth of the official list.
    expect(day.levels.map(({ pr }) => Number(pr))).toEqual([100.5, 101, 101, 100.5]);
    expect(market.levels('mine')[0].date).toBe('2018-09-21');
    expect(rowOf(day.closing, 'mine', 'S01')).toMatchObject({
      date: WED,
      weight: (110 / 2010).toFixed(12),
      sector: 'Materials',
      shares: '200000000',
      carried: 'false',
    });
    expect(rowOf(day.closing, 'ipc', 'S20').carried).toBe('true');
    expect(rowOf(day.opening, 'ipc', 'S20')).toMatchObject({ date: THU, carried: 'true' });
    expect(rowOf(day['pro-forma'], 'ipc', 'S01').effectiveDate).toBe(FRI);
    expect(rowOf(day.closing, 'ipc-2x', 'S01')).toBeUndefined();
  });

  test('neither a later close, nor its news, nor the same close again changes a day', async () => {
    const before = on(WED);
    const events = [{ date: '2019-04-01', series: 'S02', type: 'dividend', amount: 1 }];
    await market.load({ daily: prices(THU, { S02: 101 }), events });
    await Promise.all([close(THU), close(THU)]);
    await close(WED);
    expect(on(WED)).toEqual(before);
    expect(on(THU).revision).toBe(1);
    expect(rowOf(on(THU).events, 'ipc', 'S02')).toMatchObject({ type: 'dividend', date: '2019-04-01' });
  });

  test('a correction adds files to the days that it changes, for the indices that are run', async () => {
    const before = on(WED);
    await market.load({ daily: [{ date: WED, series: 'S01', close: 108, volume: 1e6 }] });
    const { stderr } = await command('replay', '--index', 'ipc,mine');
    expect(stderr).toContain(`Delivered again: outbox/${WED} revision 3\n`);
    const day = on(WED);
    expect(day.levels.map(({ pr }) => Number(pr))).toEqual([100.4, 101, 101, 100.4]);
    expect(day.paths).toEqual([
      'levels-r3.csv',
      'closing-r3.csv',
      'opening-r3.csv',
      'pro-forma-r3.csv',
      'events-r2.csv',
    ]);
    expect(fs.readdirSync(join(market.store.root, 'outbox', WED))).toEqual(
      expect.arrayContaining(before.paths),
    );
    expect(on(THU).revision).toBe(1);
    expect(market.levels('mine')[0].date).toBe('2018-09-21');
  });

  test('a held index is owed, and made up by the run that releases it', async () => {
    await market.load({ daily: [...prices(FRI, { S15: 1000 }), ...prices(TUE, { S03: 101 })] });
    const task = { kind: 'scheduled', schedule: 'close', day: FRI, indices: ALL } as const;
    await runCalculation(market.store, task, { inProcess: true });
    expect(on(FRI)).toMatchObject({ revision: 1, complete: false, held: ['ipc', 'ipc-2x', 'mine'] });
    expect(on(FRI).levels.map(({ index }) => index)).toEqual(['ipc@official']);

    await close(TUE);
    expect(on(FRI)).toMatchObject({
      revision: 2,
      complete: true,
      held: [],
      suspect: ['ipc', 'ipc-2x', 'mine'],
    });
    await market.load({ daily: prices(FRI) });
    await close(TUE);
    expect(on(FRI)).toMatchObject({ revision: 3, complete: true, suspect: [] });
    expect(rowOf(on(FRI).opening, 'ipc', 'S15')).toMatchObject({ date: TUE, weight: '0.050000000000' });
  });

  test('ipc@official says that its list is older than a review, until a newer one is loaded', async () => {
    const old = 'official list of 2019-01-31, which is older than the review of 2019-03';
    const read = async (...args) => (await bmv([...args, '--store', market.store.root])).stderr;
    const ways = ['show review ipc@official', 'show levels ipc@official', 'export opening ipc@official'];
    for (const way of ways) expect(await read(...way.split(' ')), way).toContain(old);
    expect(on(TUE).warnings).toEqual([{ index: 'ipc@official', message: expect.stringContaining(old) }]);
    expect(await read('show', 'levels', 'ipc@official', '--to', THU)).not.toContain(old);

    await market.load({ constituents: tenOn(FRI) });
    await close(TUE);
    for (const way of ways) expect(await read(...way.split(' ')), way).not.toContain('older than');
    expect(on(TUE).warnings).toEqual([]);
  });

  test('a review schedule takes a what-if, and has nothing to do for a follower', async () => {
    const due = async (indices) => {
      const task = { kind: 'scheduled', schedule: 'review', day: '2019-02-27', indices } as const;
      return (await runCalculation(market.store, task, { inProcess: true })).request?.indices;
    };
    expect([await due(['mine', 'ipc@official']), await due(['ipc@official'])]).toEqual([['mine'], undefined]);
    expect(await command('run', 'close', TUE, '--index', 'mina')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Did you mean mine'),
    });
  });

  test('verify names a damaged file, its close puts it back, and prune takes nothing', async () => {
    const { store } = market;
    const outbox = join(store.root, 'outbox');
    const [before, files] = [on(WED), fs.readdirSync(outbox, { recursive: true, encoding: 'utf8' })];
    for (const file of files) fs.utimesSync(join(outbox, file), 0, 0);
    pruneStore(store, 1);
    expect(fs.readdirSync(outbox, { recursive: true })).toEqual(files);

    const [levels, closing] = before.paths.map((path) => join(outbox, WED, path));
    fs.appendFileSync(levels, 'x');
    fs.rmSync(closing);
    fs.rmSync(join(outbox, THU), { recursive: true });
    expect(verifyStore(store).problems).toEqual([
      { file: levels, problem: 'does not match its hash' },
      { file: closing, problem: 'is missing' },
    ]);
    await close(WED);
    expect(on(WED)).toEqual(before);
    expect(verifyStore(store).problems).toEqual([]);
  });
});

test('an opening basket that cannot be known yet is missing, and comes with the next close', async () => {
  // Until September 2017 the IPC could be capped again at any open.
  const market = await marketOf({
    from: '2015-07',
    to: '2016-10-03',
    series: many('S', 20, () => ({ score: 9, tier: 'alta' })),
  });
  await market.replay('2016-08', '2016-10', ['ipc']);
  const { warnings } = await market.run({ kind: 'close', date: '2016-10-03' });
  expect(warnings).toContainEqual(expect.stringContaining('lacks the opening table of ipc'));
  expect(collect(market.store, '2016-10-03')).toMatchObject({
    complete: false,
    missing: [{ index: 'ipc', table: 'opening' }],
  });
  await market.load({ daily: prices('2016-10-04', { S01: 101 }) });
  await market.run({ kind: 'close', date: '2016-10-04' });
  const day = collect(market.store, '2016-10-03');
  expect([day.revision, day.complete, day.opening[0].date]).toEqual([2, true, '2016-10-04']);
});

describe('a revision', () => {
  const DAY = '2019-03-13';
  const lists = { indices: ['ipc'], held: [], suspect: [], stale: [], missing: [], warnings: [] };
  const record = (store, level, previous = lastRevision(store, DAY)) =>
    recordRevision(
      store,
      previous,
      { date: DAY, complete: true, dataVersion: 1, ...lists },
      { levels: `pr\n${level}\n`, closing: `price\n${level}\n` },
    );

  /** Calls `meddle` once, just before the nth time that `work` gives a file a name. False if there was none. */
  function interrupted(nth, meddle, work) {
    const real = { renameSync: fs.renameSync, linkSync: fs.linkSync };
    let count = 0;
    for (const [name, call] of Object.entries(real))
      fs[name] = (from, to) => (++count === nth && meddle(), call(from, to));
    syncBuiltinESMExports();
    try {
      work();
    } finally {
      Object.assign(fs, real);
      syncBuiltinESMExports();
    }
    return count >= nth;
  }

  function atEveryPoint(meddle, check) {
    let nth = 1;
    for (; ; nth++) {
      const store = Store.openOrCreate(join(tempFolder(), 'store'));
      const deliver = (level) => record(store, level) && putOut(store, DAY);
      deliver(1);
      if (
        !interrupted(
          nth,
          () => meddle(store, deliver),
          () => deliver(2),
        )
      )
        break;
      check(store);
    }
    // The record, two files and the manifest.
    expect(nth - 1).toBe(4);
  }

  test('is whole or absent wherever a kill falls, and the next run finishes it', () => {
    const kill = (store) => {
      const left = join(tempFolder(), 'left');
      fs.cpSync(store.root, left, { recursive: true });
      store.left = Store.open(left);
    };
    atEveryPoint(kill, ({ left }) => {
      expect(collect(left, DAY)).toMatchObject({
        revision: 1,
        levels: [{ pr: '1' }],
        closing: [{ price: '1' }],
      });
      expect(verifyStore(left).problems).toEqual([]);
      putOut(left, DAY);
      expect(collect(left, DAY).revision).toBe(lastRevision(left, DAY).revision);
    });
  });

  test('of a slow worker never replaces that of one which overtook it', () => {
    atEveryPoint(
      (_, deliver) => deliver(3),
      (store) => {
        expect(collect(store, DAY)).toMatchObject({ levels: [{ pr: '3' }], closing: [{ price: '3' }] });
        expect(verifyStore(store).problems).toEqual([]);
      },
    );
  });
});
