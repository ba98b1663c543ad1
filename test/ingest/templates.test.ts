import { describe, expect, it } from 'vitest';
import { TABLE_NAMES } from '../../store/data/tables.js';
import { lines, newStore, templateText } from './support.js';

describe('the example rows of the templates', () => {
  it('load nothing while unedited', async () => {
    const result = await newStore().load(
      Object.fromEntries(TABLE_NAMES.map((name) => [`${name}.csv`, templateText(name)])),
    );
    expect(result).toMatchObject({
      version: 0,
      changed: false,
      warnings: [expect.stringContaining('example rows')],
    });
    expect(result.files.map(({ rows }) => rows)).toEqual(TABLE_NAMES.map(() => 0));
  });

  it('are passed over beside real rows, saved in another style, and in the older layout', async () => {
    const { load, rows } = newStore();
    const { warnings } = await load({
      'securities.csv': `${templateText('securities')}AMXL,AMX,equity,,,,,,,\n`,
      'fx.csv': lines('date;rate;fixing', '30/01/2001;9,6925;9,6875', '31/01/2001;9,8;'),
      'shares.csv': lines('date,series,shares,float', '2001-01-30,FICTA14,640000000,1'),
    });
    expect(warnings).toEqual([expect.stringContaining('Passed over 6 example rows')]);
    expect(await rows('securities')).toEqual([expect.stringMatching(/^AMXL,/)]);
    expect([await rows('fx'), await rows('shares')]).toEqual([['2001-01-31,9.8,'], []]);
  });
});
