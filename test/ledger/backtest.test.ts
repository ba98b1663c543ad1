import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { publishLevels } from '../../activities/levels.js';
import { publishReviews } from '../../activities/reviews.js';
import { watchlistOf } from '../../analysis/deferred.js';
import { forecast } from '../../analysis/forecast/forecast.js';
import { Random } from '../../demo/random.js';
import { openStore, Refusal } from '../../index.js';
import { JobInputs } from '../../ledger/inputs/job-inputs.js';
import { TracedContext } from '../../ledger/inputs/traced-context.js';
import { planRun } from '../../ledger/planning/plan-run.js';
import { worded } from '../../notices/words.js';
import { bmvJson, tempFolder } from '../support/cli.js';
import { calendar, codes, many, marketOf, sized, steps } from '../support/market.js';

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

test('a backtest publishes only the month-ends that are read, also one that a replacement needs', () => {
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

test('the library passes on a refusal to measure a month-end', () => {
  const root = join(tempFolder(), 'store');
  cpSync(market.store.root, root, { recursive: true });
  for (const file of readdirSync(root, { recursive: true, encoding: 'utf8' }))
    if (file.endsWith('.parquet')) rmSync(join(root, file));
  expect(() => openStore(root).liquidity('2018-04')).toThrow(Refusal);
});

test('reading a month-end that was not stated is an internal error, even if it is published', async () => {
  const inputs = await JobInputs.open(market.store, { dataVersion: 1, scope: 'official' });
  const context = new TracedContext(inputs, 'ipc', ['2016-07']);
  expect(context.monthEnd('2016-07').referenceDate).toBe('2016-07-29');
  expect(() => context.monthEnd('2016-12')).toThrow('Internal error: no stated month-end of 2016-12');
});

/** Large series go or are suspended, and others list, on seeded days from the old rules into the new. */
function eventfulMarket(seed) {
  const random = new Random(seed);
  const dayIn = (from, to) => random.pick(calendar.businessDays(from, to));
  const [old, later] = [() => dayIn('2015-09-15', '2016-09-15'), () => dayIn('2016-11-01', '2018-03-01')];
  const suspended = old();
  return marketOf({
    from: '2014-03',
    to: '2018-04',
    series: {
      ...many('A', 44, (n) => sized(60 - n, 3 * (60 - n))),
      ...many('N', 2, () => sized(80, 200, { listed_on: dayIn('2015-09-15', '2016-01-15') })),
    },
    events: [old(), old(), later(), later()].map((date, i) => ({
      date,
      series: `A0${i + 1}`,
      type: 'delisting',
    })),
    suspensions: [{ series: 'A09', from: suspended, to: calendar.shift(suspended, 24) }],
  });
}

// Each step's context refuses a month-end that its calculation did not state, so the run fails if one is missed.
test('the plan states every month-end that is read, and few more', async () => {
  const own = await eventfulMarket(2);
  const indices = ['ipc', 'inmex', 'compmx'];
  const request = { kind: 'replay', from: '2015-04', to: '2018-04', indices, estimateBursatilidad: true };
  const planned = (await planRun(own.store, request)).monthEnds.flatMap(({ months }) => months);
  await own.run(request);
  const causes = indices.flatMap((index) =>
    own.periods(index).flatMap(({ changes }) => changes.map(({ cause }) => worded(cause))),
  );
  for (const cause of [/^replaces A0[1-4]/, /^replaces A09/, /^new listing/])
    expect(causes).toContainEqual(expect.stringMatching(cause));

  const read = new Set(
    indices
      .flatMap((index) => ['reviews', 'levels', 'watchlists'].flatMap((kind) => own.entries(index, kind)))
      .flatMap(({ reads }) => reads.flatMap((name) => /^month-end.(.+)/.exec(name)?.[1] ?? [])),
  );
  expect(planned).toEqual(expect.arrayContaining([...read]));
  expect(planned.filter((month) => !read.has(month)).length).toBeLessThanOrEqual(3);
  expect(own.monthEnds().map(({ name }) => name)).toEqual(planned);
  expect((await watchlistOf(own, 'inmex', '2016-10')).unavailable).toBeUndefined();
  expect((await forecast(own, 'inmex', { date: '2016-07-20', fund: '1000000' })).members).toHaveLength(20);
});

test('a step publishes the month-ends that its plan lacks', async () => {
  const own = await marketOf({
    from: '2015-08',
    to: '2017-01',
    series: many('A', 36, (n) => sized(60 - n, 3 * (60 - n))),
    events: [{ date: '2017-01-16', series: 'A05', type: 'delisting' }],
  });
  const { job, indices } = await planRun(own.store, {
    kind: 'replay',
    from: '2016-08',
    to: '2017-01',
    indices: ['ipc'],
  });
  for (const step of [publishReviews, publishLevels])
    await step(own.store, job, indices[0], { checkpoint: async () => {} });
  expect(own.monthEnds().map(({ name }) => name)).toEqual(['2016-07', '2016-12']);
  expect(own.changes('ipc')).toEqual(['2017-01-16 remove A05', '2017-01-16 add A36']);
});
