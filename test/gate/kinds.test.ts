// Figures that once left without a word, each on a market of twenty equal series.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { assetPath } from '../../store/assets.js';
import { tempFolder } from '../support/cli.js';
import { many, marketOf, tablesOf } from '../support/market.js';
import { bmvOn } from '../support/processes.js';

const series = many('S', 20);
const commandsOn = (market) => (line) => bmvOn(market.store.root, line.split(' '));

test('a wrong close after the price date marks the pro-forma basket, and any delivered file that it rewrites', async () => {
  // June's reweight is priced on the 12th.
  const market = await marketOf({ from: '2018-07', to: '2019-06-17', series });
  const bmv = commandsOn(market);
  await market.replay('2019-03', '2019-06', ['ipc']);
  await market.run({ kind: 'close', date: '2019-06-17', indices: ['ipc'] });
  const delivered = () =>
    readFileSync(join(market.store.root, 'pro-forma/2019-06-17/ipc-2019-06.csv'), 'utf8');
  const sound = delivered();

  await market.load({ daily: [{ date: '2019-06-17', series: 'S01', close: 1000, volume: 1e6 }] });
  const { stdout, stderr } = await bmv('export pro-forma ipc --format json');
  // Ten parts of 29, where one of 20 would fit: 2,948 basis points.
  expect(JSON.parse(stdout)[0]).toMatchObject({ series: 'S01', weight: '0.344827586207', suspect: true });
  expect(stderr).toMatch(/Suspect: S01 .* 2,948 bp of weight/);
  await bmv('run review 2019-06 --index ipc --strict --in-process');
  expect(delivered()).toBe(sound);
  expect((await bmv('export pro-forma ipc')).stderr).toMatch(/Held: .*Suspect: S01/s);
  await bmv('run review 2019-06 --index ipc --in-process');
  expect(delivered()).toMatch(/,caveats\n.*Suspect: S01/);
});

test('a review that is held is not taken for none', async () => {
  const market = await marketOf({ from: '2018-07', to: '2019-05', series });
  const bmv = commandsOn(market);
  await market.replay('2019-03', '2019-05', ['ipc']);
  await market.load({
    daily: tablesOf({ from: '2019-06', to: '2019-06-13', series }).daily,
    shares: [{ date: '2019-06-03', series: 'S01', shares: 200e9, float: 1 }],
  });
  await bmv('run review 2019-06 --index ipc --strict --in-process');
  expect((await bmv('trades ipc --fund 1bn')).stderr).toContain('The next review of ipc is held');
  expect((await bmv('show review ipc 2019-06')).stderr).toContain(
    'Held: a run has kept back newer reviews of ipc',
  );
});

test('status --check names a day without a level, and output that a disk cuts short fails', async () => {
  const HOLE = '2019-04-09';
  const market = await marketOf({
    from: '2018-07',
    to: '2019-05',
    series: many('S', 20, () => ({ idle: [HOLE] })),
  });
  await market.replay('2019-03', '2019-05', ['ipc']);
  const { code, stdout } = await commandsOn(market)('status --check');
  expect([code, stdout]).toEqual([1, expect.stringContaining(`No level is published on ${HOLE} for ipc`)]);

  // A limit on a file's size cuts a write short as a full disk does.
  const script = 'trap "" XFSZ; ulimit -f 1; "$0" "$1" --store "$2" export levels ipc > "$3"';
  const args = [
    process.execPath,
    assetPath('dist/cli/bin.js'),
    market.store.root,
    join(tempFolder(), 'levels.csv'),
  ];
  const cut = spawnSync('bash', ['-c', script, ...args], { encoding: 'utf8' });
  expect([cut.status, cut.stderr]).toEqual([1, expect.stringContaining('The output is incomplete')]);
});
