import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { bmv, folderWith, tempFolder } from '../support/cli.js';
import { many, marketOf, steps } from '../support/market.js';

// Ten equal members. On 1 April a dividend of 85 on a close of 100 adds 10% x 85% to total return.
const WRONG = 'date,series,type,amount\n2019-04-01,A01,dividend,85\n';
const REPLAY = ['replay', '--from', '2019-03', '--to', '2019-04', '--index', 'ipc', '--in-process'];
const SUSPECT =
  /Suspect: A01 does not fall by its payment of 2019-04-01 .* Likely effect: 850 bp of level in ipc/;

let market;
beforeAll(async () => {
  market = await marketOf({ from: '2018-08', to: '2019-04', series: many('A', 10) });
  await market.load({ events: [{ date: '2019-04-01', series: 'A01', type: 'dividend', amount: 85 }] });
});

function copy() {
  const BMV_STORE = tempFolder();
  cpSync(market.store.root, BMV_STORE, { recursive: true });
  return (...args) => bmv(args, { env: { BMV_STORE } });
}

test('without --strict it is published, and marked wherever it is read from its day on', async () => {
  const run = copy();
  expect(await run(...REPLAY)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/SUSPECT/),
    stderr: expect.stringMatching(SUSPECT),
  });
  const readers = [
    ['show', 'levels', 'ipc', '--format', 'json'],
    ['explain', 'ipc', '2019-04-10'],
    ['export', 'closing', 'ipc'],
  ];
  const [shown, ...others] = await Promise.all(readers.map((args) => run(...args)));
  for (const { stderr } of [shown, ...others]) expect(stderr).toMatch(SUSPECT);
  expect(JSON.parse(shown.stdout).find(({ suspect }) => suspect).date).toBe('2019-04-01');
  expect((await run('show', 'levels', 'ipc', '--to', '2019-03-29')).stderr).not.toMatch(/Suspect/);
  const { stdout } = await run(
    'sql',
    "SELECT min(date) FILTER (suspect), (SELECT basis_points FROM effects) FROM levels WHERE currency = 'MXN'",
    '--format',
    'csv',
  );
  expect(stdout).toMatch(/2019-04-01,850/);
  const out = tempFolder();
  await run('report', '--out', out);
  expect(readFileSync(join(out, 'indices/ipc.es.html'), 'utf8')).toMatch(
    /En duda: estas cifras[^]*850 bp del nivel/,
  );
});

test('with --strict it is held until it is accepted, and the reason is then shown', async () => {
  const run = copy();
  expect(await run(...REPLAY, '--strict')).toMatchObject({ code: 1, stderr: expect.stringMatching(SUSPECT) });
  expect((await run('show', 'levels', 'ipc')).stderr).toMatch(/no published levels/);
  expect((await run('accept', '--reason', 'As announced')).stdout).toMatch(/payment-mismatch:A01:2019-04-01/);
  const { code, stderr } = await run(...REPLAY, '--strict');
  expect(code).toBe(0);
  expect(stderr).toMatch(/A01 does not fall .* Accepted by .*: As announced/);
  expect(stderr).not.toMatch(/Suspect/);

  // Another wrong amount is another finding.
  await run('load', folderWith({ 'events.csv': WRONG.replace('85', '75') }), '--in-process');
  expect((await run(...REPLAY, '--strict')).code).toBe(1);
  expect((await run(...REPLAY, '--strict', '--suspect-above', '800')).code).toBe(0);
});

test('revert removes the wrong row, which releases it', async () => {
  const run = copy();
  expect((await run('revert', '1')).stdout).toMatch(/^Data version 3 equals version 1/);
  expect((await run('revert', '1')).stdout).toMatch(/^Nothing to do/);
  expect(await run('revert', '9')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/no data version 9/),
  });
  expect(await run(...REPLAY, '--strict')).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/No dividends are loaded/),
  });
});

test('a wrong count marks the reviews that use it, and not those after its correction', async () => {
  const shares = steps(2e8, { '2019-01-15': 2e11, '2019-05-02': 2e8 });
  const wrong = await marketOf({
    from: '2018-08',
    to: '2019-06',
    series: { ...many('A', 10), A01: { shares } },
  });
  await wrong.replay('2019-03', '2019-06', ['ipc']);
  expect(['2019-03', '2019-06'].map((review) => wrong.review('ipc', review).suspect)).toEqual([
    true,
    undefined,
  ]);
  // It fails the turnover screens, is topped up, and is capped at 25% where it should weigh 10%.
  expect(wrong.reviewEntry('ipc', '2019-03').effects).toMatchObject([{ size: 1500, of: 'weight' }]);
});

test("the stale closes of a series that is no member move nothing, and are not among a run's warnings", async () => {
  const rising = (day) =>
    100 + Number(day.slice(5).replace('-', '')) / 100 + Number(day.slice(3, 4) - 8) * 12;
  const series = { ...many('A', 35, () => ({ price: rising })), TINY: { cap: 1e8, value: 1e4 } };
  const stale = await marketOf({ from: '2018-08', to: '2019-04', series });
  const { warnings } = await stale.replay('2019-03', '2019-04', ['ipc'], { strict: true });
  expect(stale.review('ipc', '2019-03').warnings).toContainEqual(
    expect.objectContaining({ code: 'stale-price', series: 'TINY' }),
  );
  expect(warnings.join()).not.toMatch(/TINY/);
});
