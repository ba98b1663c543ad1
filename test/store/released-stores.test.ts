// Each fixture is a store as a release wrote it. They are never written again.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { rulesOfVersion } from '../../store/built-in/of-version.js';
import { sha256 } from '../../store/disk/files.js';
import { indexLedger } from '../../store/results.js';
import { Store } from '../../store/store.js';
import { bmv, bmvJson, folderWith, tempFolder } from '../support/cli.js';
import { codes } from '../support/market.js';

// S01 closes at 120, and the other nine stay at 100.
const NEXT_DAY = [
  'date,series,close,volume',
  ...codes('S', 1, 10).map((series) => `2019-03-20,${series},${series === 'S01' ? 120 : 100},1000`),
].join('\n');

function unpacked(name) {
  const root = tempFolder();
  for (const [path, bytes] of Object.entries(
    unzipSync(readFileSync(new URL(`../fixtures/stores/${name}`, import.meta.url))),
  )) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), bytes);
  }
  return root;
}

// Ten series of 200 million shares at 100, to 19 March 2019, when S01 closes at 110. Data version 2 corrects
// S01's close on the price date to 125. The what-if `flat` weights them equally.
test('a store of format 1 opens whole, and its history goes on', async () => {
  const options = { env: { BMV_STORE: unpacked('format-1.zip') } };
  const weightOfS01 = async (...args) =>
    (await bmvJson(['show', 'review', ...args], options)).members.find(({ series }) => series === 'S01')
      .weight;
  expect(await bmvJson(['verify'], options)).toMatchObject({ ok: true });
  expect(Number(await weightOfS01('ipc', '2019-03'))).toBeCloseTo(125 / 1025, 11);
  expect(await weightOfS01('ipc', '2019-03', '--as-of', '1')).toBe('0.100000000000');
  expect(await weightOfS01('flat', '2019-03')).toBe('0.100000000000');
  expect(await bmvJson(['show', 'liquidity', '2019-01'], options)).toMatchObject({
    referenceDate: '2019-01-31',
  });
  expect(await bmvJson(['status', 'last'], options)).toMatchObject({ state: 'succeeded' });

  const nextDay = folderWith({ 'daily.csv': NEXT_DAY });
  for (const args of [
    ['load', nextDay],
    ['run', 'close', '2019-03-20'],
  ]) {
    expect(await bmv([...args, '--in-process'], options)).toMatchObject({ code: 0 });
  }
  const levels = await bmvJson(['show', 'levels', 'ipc'], options);
  expect(levels.map(({ pr }) => Number(pr))).toEqual([100, 101, 102]);
});

test('the next run on a store of 0.1.0 calculates everything again, and restates only what differs', async () => {
  const options = { env: { BMV_STORE: unpacked('format-1.zip') } };
  const replay = ['replay', '--from', '2019-03', '--to', '2019-03', '--index', 'ipc', '--in-process'];
  const before = await bmvJson(['show', 'review', 'ipc'], options);
  expect((await bmv(['export', 'levels', 'ipc'], options)).stderr).toContain(
    'predate a change to the rules of ipc',
  );

  expect(await bmv(replay, options)).toMatchObject({
    code: 0,
    stderr: expect.not.stringContaining('Restated'),
  });
  const { version, members } = await bmvJson(['show', 'review', 'ipc'], options);
  expect({ version, members }).toEqual({ version: before.version, members: before.members });
  // The new engine's results go with a data version of its own.
  expect(await bmvJson(['show', 'review', 'ipc', '--as-of', '2'], options)).toEqual({
    ...before,
    stale: undefined,
  });
  expect((await bmv(['export', 'levels', 'ipc'], options)).stderr).not.toContain('predate');
});

// The same ten series. Data version 2 adds a dividend of 85 for S01 on 19 March, which is accepted, and an official
// list of S01 and S02 in equal parts, which is followed.
test('a store of format 2 opens whole, and its history goes on', async () => {
  const options = { env: { BMV_STORE: unpacked('format-2.zip') } };
  const last = async (...args) => (await bmvJson(['show', 'levels', ...args], options)).at(-1);
  expect(await bmvJson(['verify'], options)).toMatchObject({ ok: true });
  expect(
    [await last('ipc'), await last('ipc', '--as-of', '1'), await last('ipc@official')].map(({ tr }) =>
      Number(tr),
    ),
  ).toEqual([109.5, 101, 147.5]);
  // The IPC's rules have changed since, but only for later years.
  expect(await last('ipc')).not.toHaveProperty('stale');
  expect((await bmvJson(['findings'], options))[0]).toMatchObject({
    status: 'accepted',
    accepted: { reason: 'As announced' },
  });

  const nextDay = folderWith({ 'daily.csv': NEXT_DAY });
  for (const args of [
    ['load', nextDay],
    ['run', 'close', '2019-03-20'],
  ])
    expect(await bmv([...args, '--in-process'], options)).toMatchObject({ code: 0 });
  expect(Number((await last('ipc')).pr)).toBe(102);
  // The finding has been found again by today's check, and its acceptance holds. It is 10% of (110 + 85) / 100 - 1.
  expect(await last('ipc')).not.toHaveProperty('suspect');
  expect((await bmvJson(['findings'], options))[0]).toMatchObject({
    status: 'accepted',
    effects: [{ index: 'ipc@official' }, { index: 'ipc', effect: 950 }],
  });
  expect((await bmvJson(['show', 'review', 'ipc'], options)).version).toBe(1);
});

test('stale levels are told although a review that is not stale is of an older engine', async () => {
  const options = { env: { BMV_STORE: unpacked('format-2.zip') } };
  // After the price date, so that the review stands.
  const corrected = folderWith({ 'daily.csv': 'date,series,close,volume\n2019-03-19,S02,101,1000' });
  expect(await bmv(['load', corrected, '--in-process'], options)).toMatchObject({ code: 0 });
  expect(await bmvJson(['show', 'review', 'ipc'], options)).not.toHaveProperty('stale');
  expect((await bmv(['status', '--check'], options)).stdout).toMatch(/Stale: The results of ipc[ ,]/);
});

test('a store of a later format is refused, not misread', async () => {
  const root = unpacked('format-1.zip');
  writeFileSync(join(root, 'bmv-store.json'), '{"format":4}\n');
  expect(await bmv(['verify', '--store', root])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Upgrade'),
  });
});

test('the first write shuts release 0.1.0 out, also a worker of it that has the store open', () => {
  const store = Store.open(unpacked('format-1.zip'));
  const format = () => readFileSync(join(store.root, 'bmv-store.json'), 'utf8');
  // What 0.1.0 asks of the last ledger before it writes the next.
  const passesOldSeal = (path) => {
    const text = readFileSync(path, 'utf8');
    const body = text.slice('{"sha256":"","body":'.length + 64, -2);
    return text === `{"sha256":"${sha256(body)}","body":${body}}\n`;
  };
  const ledgers = indexLedger(store, 'official', 'ipc', 'levels');
  const [last, ledger] = [ledgers.lastNumber(), ledgers.latest()];
  expect([format(), passesOldSeal(ledgers.path(last))]).toEqual(['{"format":1}\n', true]);
  ledgers.publish(last + 1, ledger);
  expect([format(), passesOldSeal(ledgers.path(last + 1))]).toEqual(['{"format":3}\n', false]);
  expect(ledgers.latest()).toEqual(ledger);

  writeFileSync(join(store.root, 'bmv-store.json'), '{"format":4}\n');
  expect(() => ledgers.publish(last + 2, ledger)).toThrow('Upgrade');
});

test('a store of an earlier release is read under the rules of that release', () => {
  // Release 0.2.0 moved the change of float bands a day earlier.
  const bandsFrom = (name) => rulesOfVersion(Store.open(unpacked(name)), 1).stored.policies[1].from;
  expect(['format-1.zip', 'format-2.zip'].map(bandsFrom)).toEqual(['2012-04-11', '2012-04-10']);
});
