import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bmv, bmvJson, folderWith, tempFolder } from '../support/cli.js';
import { lines } from './support.js';

describe('bmv init and bmv load', () => {
  it('write templates beside existing files, and load them alike in any time zone', async () => {
    const fx = lines('date,rate', '2019-01-31 00:00:00-06:00,19.5');
    const folder = folderWith({ 'fx.csv': fx });
    const store = join(tempFolder(), 'store');
    expect((await bmv(['init', folder])).stdout).toContain('Wrote 15 of 16');
    expect([readdirSync(folder).length, readFileSync(join(folder, 'fx.csv'), 'utf8')]).toEqual([16, fx]);

    const first = await bmvJson(['load', folder, '--store', store, '--in-process'], {
      env: { TZ: 'Pacific/Kiritimati' },
    });
    expect(first).toMatchObject({
      version: 1,
      changed: true,
      warnings: [expect.stringContaining('example rows')],
    });
    expect(first.files).toContainEqual({ file: 'fx.csv', table: 'fx', rows: 1 });
    const again = await bmv(['load', folder, '--store', store, '--in-process'], {
      env: { TZ: 'America/Tijuana' },
    });
    expect(again.stdout).toContain('Nothing new: the data is still version 1.');
  });

  it('exit 1 on refused input and 2 on a wrong call, and start no store in a dry run', async () => {
    const store = join(tempFolder(), 'store');
    const args = [
      'load',
      folderWith({ 'tc.csv': lines('when,rate', '03/04/2019,19') }),
      '--store',
      store,
      '--dry-run',
    ];
    const options = ['--table', 'fx', '--column', 'date=when'];
    expect(await bmv([...args, ...options])).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('--date-order'),
    });
    expect(await bmv([...args, ...options, '--date-order', 'dmy'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Dry run'),
    });
    expect((await bmv([...args, '--table', 'nope'])).code).toBe(2);
    expect(existsSync(store)).toBe(false);
  });
});
