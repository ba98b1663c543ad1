import { beforeAll, expect, test } from 'vitest';
import { watchlistOf } from '../../analysis/deferred.js';
import { openStore } from '../../index.js';
import { bmvJson } from '../support/cli.js';
import { codes, many, marketOf, sized, steps } from '../support/market.js';

let market;
beforeAll(async () => {
  market = await marketOf({
    from: '2015-08',
    to: '2019-10',
    series: {
      ...many('A', 36, (n) => sized(60 - n, 3 * (60 - n))),
      // It passes today's liquidity screens from 2018.
      LATE: sized(100, 0, { value: steps(1e6, { '2018-01-01': 400e6 }) }),
    },
    events: [{ date: '2017-01-16', series: 'A05', type: 'delisting' }],
  });
  await market.replay('2016-08', '2019-10', ['ipc']);
});

test('a backtest publishes only the month-ends that are read, also one that a replacement turns out to need', () => {
  const reconstitutions = ['2016-07', '2017-07', '2018-01', '2018-07', '2019-01', '2019-07'];
  expect(market.monthEnds().map(({ name }) => name)).toEqual(
    [...reconstitutions, '2016-12', '2019-10'].sort(),
  );
  // The old rules took LATE for its size, so A35 is the first outsider.
  expect(market.changes('ipc')).toEqual(['2017-01-16 remove A05', '2017-01-16 add A35']);
});

test('the other month-ends are there for the command, SQL and the library, as of any data version', async () => {
  const mdtvOfLate = ({ series }) => Number(series.find((row) => row.series === 'LATE').mdtv3m);
  const store = openStore(market.store.root);
  expect(mdtvOfLate(store.liquidity('2018-04'))).toBe(400e6);
  expect(await store.sql("SELECT count(*)::INTEGER AS months FROM liquidity WHERE series = 'LATE'")).toEqual([
    { months: 40 },
  ]);
  const shown = await bmvJson(['show', 'liquidity', '2017-11', '--as-of', '1', '--store', market.store.root]);
  expect(mdtvOfLate(shown)).toBe(1e6);
  expect(() => store.liquidity('2016-06')).toThrow(/not published/);
});

test('a watchlist that is worked out when read is the one that a month-end publishes', async () => {
  const read = await watchlistOf(market, 'ipc', '2018-06');
  expect([read.entering, read.leaving].map((rows) => rows.map(({ series }) => series))).toEqual([
    ['LATE'],
    codes('A', 36, 36),
  ]);
  await market.run({ kind: 'month-end', month: '2018-06', indices: ['ipc'] });
  expect(market.watchlist('ipc', '2018-06')).toEqual(JSON.parse(JSON.stringify(read)));
});
