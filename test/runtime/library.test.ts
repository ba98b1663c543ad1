import { createHash } from 'node:crypto';
import { hostname, userInfo } from 'node:os';
import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { stringify } from 'csv-stringify/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import * as library from '../../index.js';
import { MARKET } from '../support/analyst-market.js';
import { bmv, folderWith, tempFolder } from '../support/cli.js';
import { tablesOf } from '../support/market.js';

const { openStore, Refusal } = library;
const projectFile = (name) => fileURLToPath(new URL(`../../${name}`, import.meta.url));
const home = tempFolder();
const folder = join(home, 'bmv-demo', 'store');
const REPLAY = { from: '2019-03', to: '2019-06', indices: ['ipc'], inProcess: true };

let store;
beforeAll(async () => {
  const files = Object.entries(tablesOf(MARKET))
    .filter(([, rows]) => rows.length > 0)
    .map(([name, rows]) => [
      `${name}.csv`,
      stringify(rows, { header: true, columns: [...new Set(rows.flatMap(Object.keys))] }),
    ]);
  store = openStore(folder, { create: true });
  await store.load(folderWith(Object.fromEntries(files)));
  await store.replay(REPLAY);
});

describe('the library', () => {
  test('exports only what it promises', () => {
    expect(Object.keys(library).sort()).toEqual(['Refusal', 'openStore']);
  });

  test('reads typed results', () => {
    expect(store.indices()).toEqual(['ipc']);
    expect(store.review('IPC', '2019-03').members[0]).toMatchObject({
      series: 'BIG*',
      weight: '0.250000000000',
    });
    expect(store.levels('ipc').at(-1)).toMatchObject({ date: '2019-06-17', pr: '102.200000000000' });
    expect(store.liquidity('2019-01').series.find(({ series }) => series === 'SLOW').mdtv6m).toMatch(
      /^10000000\.0+$/,
    );
  });

  test('rejects a failed replay and a mistyped option, rather than going on', async () => {
    await expect(store.replay({ ...REPLAY, indices: ['ipx'] })).rejects.toThrow('Did you mean ipc?');
    await expect(store.replay({ ...REPLAY, index: ['ipc'] })).rejects.toBeInstanceOf(Refusal);
    expect(() => store.levels('ipc', { currency: 'usd' })).toThrow('options.currency');
    expect(() => openStore(join(home, 'elsewhere'))).toThrow(Refusal);
  });

  test("runs the README's example", async () => {
    const { stdout } = await promisify(execFile)(process.execPath, [projectFile('examples/library.mjs')], {
      cwd: home,
    });
    expect(stdout).toContain('2019-06 BIG* 0.250000000000');
    expect(stdout).toContain('12 members at the last close');
  });
});

describe('SQL', () => {
  const one = async (query, parameters = undefined) => Object.values((await store.sql(query, parameters))[0]);

  test('joins results with inputs in exact decimals', async () => {
    const query = `SELECT sum(weight), sum(index_shares * close), count(*) FROM members JOIN facts USING (series)
      WHERE index = $1 AND review = '2019-03' AND date = '2019-02-27'`;
    expect(await one(query, ['ipc'])).toEqual(['1.000000000000', `800000000000.${'0'.repeat(20)}`, '13']);
    const table = await store.sqlTable('SELECT weight FROM members');
    expect([table.numRows, table.schema.fields[0].type.scale]).toEqual([13 + 12, 12]);
  });

  test('has the record of each kind of result', async () => {
    expect(
      await one(`SELECT series, measure, value FROM checks WHERE step = 'float' AND NOT passed`),
    ).toEqual(['THIN', 'iwf', '0.050000000000']);
    expect(await one(`SELECT list(series) FROM candidates WHERE was_member AND NOT selected`)).toEqual([
      ['THIN'],
    ]);
    expect(await one(`SELECT member_count, price_date FROM reviews WHERE kind = 'reweight'`)).toEqual([
      12,
      '2019-06-12',
    ]);
    expect(await one(`SELECT pr FROM levels WHERE currency = 'USD' AND date = '2019-04-02'`)).toEqual([
      '81.760000000000',
    ]);
    expect(await one(`SELECT list(series ORDER BY date) FROM divisor_changes`)).toEqual([['A02', 'A08']]);
    expect(await one(`SELECT date, cause FROM member_changes`)).toEqual(['2019-05-07', 'delisting']);
    expect(await one(`SELECT mdtv_6m FROM liquidity WHERE month = '2019-01' AND series = 'SLOW'`)).toEqual([
      '10000000.000000000000',
    ]);
    expect(await one(`SELECT row_count FROM loads WHERE file = 'events.csv'`)).toEqual([
      String(MARKET.events.length),
    ]);
  });

  test('tells who made a data version, when, and from which files', async () => {
    const [row] = await store.sql(`FROM audit WHERE data_version = 1 AND path LIKE '%events.csv'`);
    expect(row).toMatchObject({
      action: 'load',
      made_by: `${userInfo().username}@${hostname()}`,
      made_at: expect.stringMatching(/^\d{4}-\d\d-\d\dT.*Z$/),
      sha256: createHash('sha256').update(readFileSync(row.path)).digest('hex'),
    });
  });

  test('keeps the order of columns whose names are numbers', async () => {
    const table = await store.sqlTable('SELECT 1 AS series, 2 AS "2020", 3 AS "2019"');
    expect(table.schema.fields.map(({ name }, i) => [name, table.getChildAt(i).get(0)])).toEqual([
      ['series', 1],
      ['2020', 2],
      ['2019', 3],
    ]);
  });

  test('writes nothing and reads no file', async () => {
    const [existing, target] = [join(home, 'notes.csv'), join(home, 'copy.csv')];
    writeFileSync(existing, 'a\n1\n');
    await expect(store.sql(`FROM read_csv('${existing}')`)).rejects.toThrow('no file');
    await expect(store.sql(`COPY (SELECT 1) TO '${target}'`)).rejects.toBeInstanceOf(Refusal);
    await expect(store.sql('DELETE FROM members')).rejects.toThrow('Only a query that reads');
    await expect(store.sql('SELECT 1; SELECT 2')).rejects.toThrow('one query at a time');
    expect(existsSync(target)).toBe(false);
  });

  test('fails on a view whose name is pieced together, rather than finding it empty', async () => {
    await expect(store.sql(`SELECT count(*) FROM query_table('mem' || 'bers')`)).rejects.toThrow(
      'Write the name members',
    );
  });

  test('reads as of an earlier data version', async () => {
    await store.load(folderWith({ 'fx.csv': 'date,rate\n2019-04-02,26\n' }));
    const query = `SELECT rate FROM fx WHERE date = '2019-04-02'`;
    expect(await one(query)).toEqual(['26.00000000']);
    expect((await bmv(['sql', query, '--as-of', '1', '--format', 'csv', '--store', folder])).stdout).toBe(
      'rate\n25.00000000\n',
    );
    await expect(openStore(folder, { asOf: 1 }).replay(REPLAY)).rejects.toThrow('reading only');
  });
});
