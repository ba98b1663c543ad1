import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildProgram } from '../../cli/main.js';
import { differences } from '../../scripts/compare-answers.js';
import { assetPath } from '../../store/assets.js';
import { DamagedFile } from '../../store/disk/files.js';
import { Store } from '../../store/store.js';
import { verifyStore } from '../../store/upkeep/verify.js';
import { bmv, bmvJson, tempFolder } from '../support/cli.js';
import { many, marketOf, steps } from '../support/market.js';

let market, env;
beforeAll(async () => {
  const series = {
    '=SUM(1)': { price: steps(100, { '2019-03-19': 110 }) },
    ...many('S', 9),
    TRUST: { type: 'fibra' },
  };
  market = await marketOf({ from: '2018-08', to: '2019-03-19', series, fx: steps(20, { '2019-03-19': 25 }) });
  await market.replay('2019-03', '2019-03', ['ipc', 'ipc-inverse']);
  env = { BMV_STORE: market.store.root };
});

describe('as JSON', () => {
  test('indices lists all 39, without a store', async () => {
    const indices = await bmvJson(['indices'], { cwd: tempFolder() });
    const count = (prefix) => indices.filter(({ id }) => id.startsWith(prefix)).length;
    expect(['', 'sector-', 'activity-', 'select-'].map(count)).toEqual([39, 7, 7, 4]);
    expect(indices[0]).toMatchObject({ id: 'ipc', name: 'S&P/BMV IPC' });
  });

  test('calendar gives each review of the year, without a store', async () => {
    const reviews = await bmvJson(['calendar', 'ipc', '2022'], { cwd: tempFolder() });
    expect(reviews.map(({ review }) => review)).toEqual(['2022-03', '2022-06', '2022-09', '2022-12']);
    const dates = {
      referenceDate: '2022-07-29',
      priceDate: '2022-08-31',
      proFormaDate: '2022-09-02',
      effectiveDate: '2022-09-15',
    };
    expect(reviews[2]).toEqual({ review: '2022-09', kind: 'reconstitution', ...dates });
  });

  test("show liquidity covers the IPC's universe", async () => {
    const { referenceDate, series } = await bmvJson(['show', 'liquidity', '2019-01'], { env });
    expect([referenceDate, series.length]).toEqual(['2019-01-31', 10]);
    expect(series[1]).toMatchObject({
      series: 'S01',
      mdtv6m: '100000000.000000000000',
      vwapFmc3m: '20000000000.000000000000',
    });
  });

  test('show review gives weights and index shares as text', async () => {
    const review = await bmvJson(['show', 'review', 'IPC', '2019-03', '--version', '1'], { env });
    expect(review).toMatchObject({
      index: 'ipc',
      kind: 'reconstitution',
      version: 1,
      priceDate: '2019-02-27',
      removed: [],
    });
    expect(review.members[0]).toMatchObject({
      weight: '0.100000000000',
      indexShares: '200000000.000000000000',
    });
  });

  test('show levels gives three variants, or pr alone', async () => {
    const last = async (...args) => (await bmvJson(['show', 'levels', ...args], { env })).at(-1);
    const dollars = '80.800000000000'; // 101 x 20 / 25
    // The peso's fall of a fifth in one day makes it suspect.
    expect(await last('ipc', '--currency', 'USD')).toEqual({
      suspect: true,
      date: '2019-03-19',
      pr: dollars,
      tr: dollars,
      ntr: dollars,
    });
    expect({ ...(await last('ipc-inverse')), suspect: undefined }).toEqual({
      date: '2019-03-19',
      pr: '99.000000000000',
    });
  });
});

test('a table uses readable units, and a CSV keeps a formula as text', async () => {
  expect((await bmv(['show', 'liquidity', '2019-01'], { env })).stdout).toMatch(
    /S01 +MXN 100\.0 m .* MXN 20\.0 bn +100\.0%/,
  );
  expect((await bmv(['show', 'review', 'ipc', '--format', 'csv'], { env })).stdout).toContain(
    "\n'=SUM(1),0.100000000000,",
  );
});

test.each([
  [['show', 'review', 'ipx', '2019-03'], 2, /Unknown index "ipx"\. Did you mean ipc\?/],
  [['show', 'review', 'ipc', 'March'], 2, /Write a month as 2019-03/],
  [['show', 'levels', '../data'], 2, /Unknown index/],
  [['calendar', 'inmx', '2019'], 2, /Did you mean inmex\?/],
  [['replay', '--from', '2019-03', '--to', '2018-03', '--in-process'], 2, /is after --to/],
  [['run', 'review', '2019-04', '--index', 'ipc', '--in-process'], 2, /ipc has no review in 2019-04/],
  [['show', 'levels', 'inmex'], 1, /Nothing is published for inmex/],
  [['show', 'review', 'ipc', '2019-06'], 1, /It has: 2019-03/],
  [['show', 'review', 'ipc', '2019-03', '--version', '2'], 1, /the latest is 1/],
  [['show', 'review', 'ipc', '--as-of', '5'], 1, /no data version 5/],
  [['demo', '--out', 'unused'], 1, /holds other data/],
])('bmv %j exits %i and says why', async (args, code, message) => {
  expect(await bmv(args, { env, cwd: tempFolder() })).toEqual({
    code,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('every command has an example in its help, and a place in docs/commands.md', () => {
  const manual = readFileSync(new URL('../../docs/commands.md', import.meta.url), 'utf8');
  const check = (command, name) => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help, name).toMatch(/Examples?:\n {2}\S/);
    for (const flag of command.options.map(({ long }) => long)) expect(manual, name).toContain(flag);
    for (const sub of command.commands) {
      expect(manual).toContain(sub.name());
      check(sub, `${name} ${sub.name()}`);
    }
  };
  check(buildProgram(), 'bmv');
});

describe('verify', () => {
  const copy = () => {
    const root = tempFolder();
    cpSync(market.store.root, root, { recursive: true });
    const files = readdirSync(root, { recursive: true }).filter((name) =>
      /^(data|objects|results)[\\/].*\./.test(name),
    );
    return { root, files: files.map((name) => join(root, name)) };
  };

  test('names any stored file with one byte changed', () => {
    const { root, files } = copy();
    expect(files.length).toBeGreaterThan(15);
    for (const file of files) {
      const bytes = readFileSync(file);
      writeFileSync(
        file,
        bytes.map((byte, i) => (i === bytes.length >> 1 ? byte ^ 1 : byte)),
      );
      expect(verifyStore(Store.open(root)).problems).toEqual([{ file, problem: 'does not match its hash' }]);
      writeFileSync(file, bytes);
    }
  });

  test('exits 1 for a missing file, which show then refuses', async () => {
    const store = Store.open(copy().root);
    const { object } = market.reviewEntry('ipc');
    expect(await bmvJson(['verify', '--store', store.root])).toMatchObject({ ok: true });
    rmSync(store.objects.path(object));
    expect(() => store.objects.read(object)).toThrow(DamagedFile);
    for (const args of [['verify'], ['show', 'review', 'ipc']]) {
      expect(await bmv([...args, '--store', store.root])).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(object),
      });
    }
  });
});

test('the conformance check allows order and extra fields, but no other member and no gap past 1e-8', () => {
  const expected = {
    members: [
      { series: 'A', weight: '0.6' },
      { series: 'B', weight: '0.4' },
    ],
  };
  const answer = (weight, series = 'B') => ({
    version: 1,
    members: [
      { series, weight },
      { series: 'A', weight: '0.6' },
    ],
  });
  expect(differences(expected, answer('0.400000003'))).toEqual([]);
  expect(differences(expected, answer('0.400000005'))).toHaveLength(1);
  expect(differences(expected, answer('0.4', 'C'))).toHaveLength(2);
});

test('a reader that stops early changes neither the work nor the exit code', async () => {
  const market = await marketOf({ from: '2018-08', to: '2019-03', series: many('A', 3) });
  const codeOf = async (...args) => {
    const child = spawn(process.execPath, [
      assetPath('dist/cli/bin.js'),
      ...args,
      '--in-process',
      '--store',
      market.store.root,
    ]);
    child.stdout.destroy();
    child.stderr.destroy();
    return (await once(child, 'exit'))[0];
  };
  expect([
    await codeOf('replay', '--index', 'ipc'),
    await codeOf('run', 'review', '2019-06', '--index', 'ipc'),
  ]).toEqual([0, 1]);
  expect(market.levels('ipc').at(-1).date).toBe('2019-03-29');
});
