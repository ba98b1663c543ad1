import { expect, test } from 'vitest';
import { publishMonthEnds } from '../../activities/month-end.js';
import { measureOnDemand } from '../../ledger/publishing/on-demand.js';
import { many, marketOf } from '../support/market.js';

test('a month-end keeps the version that readers were given when it is published', async () => {
  const market = await marketOf({ from: '2018-08', to: '2019-04', series: many('S', 3) });
  const publish = (dataVersion, months) =>
    publishMonthEnds(
      market.store,
      { dataVersion, scope: 'official' },
      { year: 2019, months },
      { checkpoint: async () => undefined },
    );
  const onDemand = async (dataVersion) =>
    (await measureOnDemand(market.store, ['2019-02'], dataVersion))[0].version;
  await publish(1, ['2019-01', '2019-03']);
  await market.load({ daily: [{ date: '2019-02-28', series: 'S01', close: 104, volume: 1e6 }] });
  expect([await onDemand(1), await onDemand(2)]).toEqual([1, 2]);
  await publish(2, ['2019-01', '2019-02', '2019-03', '2019-04']);
  expect(['2019-02', '2019-04'].map((month) => market.monthEnd(month).version)).toEqual([2, 1]);
});
