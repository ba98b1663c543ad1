import { expect, test } from 'vitest';
import { bmv } from '../support/cli.js';
import { many, marketOf } from '../support/market.js';

// The IPC needs six months of trading, so it can start in September 2018. CompMx needs twelve, to October 2018 or April 2019.
const marketTo = (to) => marketOf({ from: '2018-02', to, series: many('A', 3) });
const firstReview = (market, index) => market.entries(index, 'reviews')[0].name;

test('a replay begins each index at the first review that its data supports, and says so', async () => {
  const market = await marketTo('2019-06');
  const { plan } = await market.replay('2015-01', '2019-06');
  expect(['ipc', 'inmex', 'compmx', 'largecap'].map((index) => firstReview(market, index))).toEqual([
    '2018-09',
    '2018-09',
    '2019-06',
    '2019-06',
  ]);
  expect(plan.notes).toContain(
    'compmx starts in 2019-06: its review of 2018-12 needs prices from 2017-11-01, and they start on 2018-02-01.',
  );
  expect(market.monthEnds()[0].name).toBe('2018-02');
});

test('an index that cannot start fails a replay only if it was named, or if nothing can run', async () => {
  const market = await marketTo('2018-12');
  await expect(market.replay('2018-02', '2018-12', ['ipc', 'compmx'])).rejects.toThrow(
    'compmx does not start: its review of 2018-12 needs',
  );
  await expect(market.replay('2018-02', '2018-05')).rejects.toThrow('There is nothing to calculate.');
  const { code, stderr } = await bmv(['replay', '--in-process', '--store', market.store.root]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringContaining('compmx does not start') });
  expect(market.levels('ipc').at(-1).date).toBe('2018-12-31');
});
