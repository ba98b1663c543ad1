import { expect, test } from 'vitest';
import { indexLedger } from '../../store/results.js';
import { many, marketOf } from '../support/market.js';

test("a release does not overwrite a newer one's results", async () => {
  const market = await marketOf({ from: '2018-08', to: '2019-04', series: many('A', 3) });
  await market.replay('2019-03', '2019-03', ['ipc']);
  const ledgers = indexLedger(market.store, 'official', 'ipc', 'levels');
  ledgers.publish(2, { ...ledgers.latest(), release: '0.10.0' });
  await expect(market.replay('2019-03', '2019-04', ['ipc'])).rejects.toThrow(
    /last published by release 0\.10\.0/,
  );
  expect(ledgers.lastNumber()).toBe(2);
});

test('a replay with no --from keeps the start of the published history', async () => {
  const market = await marketOf({ from: '2018-01', to: '2019-04', series: many('A', 3) });
  await market.replay('2019-03', '2019-03', ['ipc']);
  await market.replay('2018-01', '2019-04', ['ipc'], { keepStart: true });
  expect([market.levels('ipc')[0].date, market.levels('ipc').at(-1).date]).toEqual([
    '2019-03-15',
    '2019-04-30',
  ]);
});
