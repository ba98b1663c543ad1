import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeCorrections } from '../../analysis/reconcile/corrections.js';
import { load } from '../../ingest/load.js';
import { bmv, folderWith, tempFolder } from '../support/cli.js';
import { TestMarket } from '../support/market.js';
import { CAPPED, officialLevels, planted } from './planted.js';

test('the corrections of a what-if load, and then nothing is named', async () => {
  const faults = ['a false split', 'a bad close', 'a wrong float from one day', 'an extra member'];
  const { truth, ours, expected } = planted(12, faults);
  const market = new TestMarket();
  const official_levels = officialLevels(truth).map((row) => ({ ...row, index: 'seeded' }));
  await market.load({ ...ours, official_levels });
  const rules = join(folderWith({ 'seeded.yaml': CAPPED }), 'seeded.yaml');
  const command = (...args) => bmv([...args, '--store', market.store.root]);
  const replay = () =>
    command('replay', '--from', '2019-03', '--to', '2019-07', '--rules', rules, '--in-process');
  const reconcile = (...args) => command('reconcile', 'seeded', '--format', 'json', ...args);
  expect((await replay()).code).toBe(0);

  const out = join(tempFolder(), 'corrections');
  const before = await reconcile('--out', out);
  const named = (rows) => rows.map(({ kind, series, from }) => `${from} ${kind} ${series}`).sort();
  expect(named(JSON.parse(before.stdout).diagnoses)).toEqual(named(expected));
  expect(readdirSync(out).sort()).toEqual(['daily.csv', 'decisions.csv', 'events.csv', 'shares.csv']);
  const { from, series, value } = expected[1];
  expect(readFileSync(join(out, 'daily.csv'), 'utf8')).toContain(`${from},${series},${value},1000000,`);
  await expect(writeCorrections(market, JSON.parse(before.stdout), out)).rejects.toThrow(
    'is not an empty folder',
  );

  await load(market.store, { paths: [out] });
  await replay();
  const after = await reconcile();
  expect(JSON.parse(after.stdout)).toMatchObject({ diagnoses: [], gaps: [{ left: '0.000000000000' }] });
  expect(after.code).toBe(0);
});
