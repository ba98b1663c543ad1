import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { SCHEDULE_NAMES } from '../../activities/contract.js';
import { addMonths } from '../../methodology/dates.js';
import { bmvCalendar } from '../../store/assets.js';
import { Store } from '../../store/store.js';
import { tempFolder } from '../support/cli.js';
import { many, marketOf } from '../support/market.js';
import {
  backfill,
  deliver,
  ended,
  IN_2019,
  INBOX,
  lastLevelDay,
  outcomes,
  publishedUpTo,
  resultsOf,
  scheduledRuns,
  withSchedules,
} from '../support/schedules.js';
import {
  bmvOn,
  configure,
  copyOf,
  historyOf,
  keepHistory,
  serverOf,
  startWorker,
  statusOf,
  stepIs,
  succeed,
  until,
  withClient,
} from '../support/temporal.js';

const json = async (store, ...args) =>
  JSON.parse((await succeed(store, [...args, '--format', 'json'])).stdout);

let published, rows;
beforeAll(async () => void ({ store: published, rows } = await publishedUpTo('2018-12-31', '2018-09')));

test('apply keeps the schedules of temporal.yaml, and a second time changes nothing', async () => {
  const store = copyOf(published);
  const server = await serverOf(store);
  const apply = async () => (await json(store, 'schedule', 'apply')).map(({ change }) => change);
  expect(await apply()).toEqual(['created', 'created', 'created']);
  const forEach = (act) =>
    withSchedules(store, server, (schedules) =>
      Promise.all(SCHEDULE_NAMES.map((name) => schedules[act](name))),
    );
  expect(await forEach('apply')).toEqual(['unchanged', 'unchanged', 'unchanged']);
  const [close] = await json(store, 'schedule', 'list');
  expect(close).toMatchObject({ state: 'active', upToDate: true, next: expect.stringMatching(/T23:00:00/) });

  await succeed(store, ['schedule', 'pause', 'close']);
  configure(store, { schedules: { close: { cron: '0 16 * * MON-FRI' }, review: false } });
  expect(await forEach('apply')).toEqual(['updated', 'unchanged', 'removed']);
  expect((await forEach('status')).map(({ state }) => state)).toEqual(['paused', 'active', 'off']);
  await succeed(store, ['schedule', 'resume']);
  expect((await forEach('status'))[0]).toMatchObject({
    state: 'active',
    next: expect.stringMatching(/T22:00:00/),
  });

  const other = join(tempFolder(), 'other');
  Store.openOrCreate(other);
  configure(other, { connection: { address: server.address } });
  const refused = await bmvOn(other, ['schedule', 'apply']);
  expect([refused.code, refused.stderr]).toEqual([1, expect.stringContaining('belongs to another store')]);
});

test('backfills run in order, load the inbox once, and do only what the calendar has due', async () => {
  const store = copyOf(published, { inbox: INBOX, schedules: IN_2019 });
  for (const table of ['daily', 'fx'])
    deliver(store, `${table}-2019.csv`, rows(table, '2019-01-01', '2019-03-31'));
  const worker = await startWorker(store);

  // Two schedules at once. The review is priced twelve business days before 15 March, and the 18th is a holiday.
  await Promise.all([
    backfill(store, worker, 'review', '2019-02-26', '2019-02-28'),
    backfill(store, worker, 'close', '2019-03-14', '2019-03-19'),
  ]);
  const overlapping = await ended(store, 7);
  const of = (schedule) => overlapping.filter(({ task }) => task.schedule === schedule);
  expect(outcomes(of('review'))).toEqual([
    '2019-02-26 nothing-due',
    '2019-02-27 succeeded',
    '2019-02-28 nothing-due',
  ]);
  expect(outcomes(of('close'))).toEqual([
    '2019-03-14 succeeded',
    '2019-03-15 succeeded',
    '2019-03-18 nothing-due',
    '2019-03-19 succeeded',
  ]);
  expect(resultsOf(store).review('ipc', '2019-03').version).toBe(1);
  expect(lastLevelDay(store)).toBe('2019-03-19');
  expect(readdirSync(join(store, 'pro-forma'))).toEqual(['2019-03-14', '2019-03-15']);

  await backfill(store, worker, 'month-end', '2019-01-01', '2019-03-31');
  const monthEnds = (await ended(store, 14)).slice(7);
  expect(outcomes(monthEnds)).toEqual([
    '2019-01-28 nothing-due',
    '2019-01-29 nothing-due',
    '2019-01-30 nothing-due',
    '2019-01-31 succeeded',
    '2019-02-28 succeeded',
    '2019-03-28 nothing-due',
    '2019-03-29 succeeded',
  ]);
  monthEnds.slice(1).forEach(({ startedAt }, i) => expect(startedAt >= monthEnds[i].end.at).toBe(true));
  expect(resultsOf(store).monthEnd('2019-03').referenceDate).toBe('2019-03-29');
  expect(Store.open(store).data.lastNumber()).toBe(2);
  await keepHistory('scheduled-close', worker, of('close')[0].workflowId);
  await keepHistory('nothing-due', worker, monthEnds[0].workflowId);
});

test('past its deadline a run fails saying what is missing, and a rerun takes the late files', async () => {
  const store = copyOf(published, { inbox: INBOX, schedules: IN_2019 });
  deliver(store, 'daily-0102.csv', rows('daily', '2019-01-02'));
  const worker = await startWorker(store);
  await backfill(store, worker, 'close', '2019-01-02');
  const [run] = await ended(store, 1);
  expect((await statusOf(store, run.id)).reason).toMatch(/deadline has passed without fx for 2019-01-02/);
  expect(
    (await historyOf(worker, run.workflowId)).events.at(-1).workflowExecutionFailedEventAttributes,
  ).toBeTruthy();

  deliver(store, 'fx-0102.csv', 'date,rate\n2019-01-02,-1');
  const refused = await bmvOn(store, ['rerun', run.id, '--in-process']);
  expect([refused.code, refused.stderr]).toEqual([1, expect.stringContaining('fx-0102.csv')]);
  deliver(store, 'fx-0102.csv', rows('fx', '2019-01-02'));
  expect(await json(store, 'rerun', run.id, '--in-process')).toMatchObject([
    { index: 'ipc', date: '2019-01-02' },
  ]);
});

test('a long step heartbeats, passes to the next worker on shutdown, and stops when its run is cancelled in Temporal', async () => {
  const store = copyOf(published, {
    inbox: { settleFor: '1h' },
    worker: { shutdownGrace: '100ms' },
    schedules: IN_2019,
  });
  deliver(store, 'fx.csv', rows('fx', '2019-01-02'));
  const first = await startWorker(store);
  await withSchedules(store, first, (schedules) => schedules.apply('close'));
  await succeed(store, ['schedule', 'trigger', 'close']);
  await stepIs(store, 'inbox', 'running');
  first.kill('SIGTERM');
  expect((await first.ended).code).toBe(0);
  expect((await statusOf(store, 'last')).state).toBe('stalled');
  const worker = await startWorker(store);
  expect((await stepIs(store, 'inbox', 'running')).attempts).toBe(2);
  const [{ workflowId }] = scheduledRuns(store);
  await withClient(worker, async ({ workflow }) => {
    const handle = workflow.getHandle(workflowId);
    await until(
      'a heartbeat',
      async () => (await handle.describe()).raw.pendingActivities[0]?.heartbeatDetails,
    );
    await handle.cancel();
  });
  expect(await ended(store, 1)).toMatchObject([
    { end: { outcome: 'cancelled' }, steps: [{ state: 'cancelled' }] },
  ]);
  expect(Store.open(store).data.lastNumber()).toBe(1);
  await keepHistory('cancelled', worker, workflowId);
});

test("the clock fires a close during an outage; it then waits for today's data, publishes, and the rest follow in order", async () => {
  // In this zone it is about noon, so the date holds for the whole test. The market is told to be open today.
  const now = new Date();
  const hoursWest = now.getUTCHours() - 12;
  const timeZone = `Etc/GMT${hoursWest < 0 ? '' : '+'}${hoursWest}`;
  const today = now.toISOString().slice(0, 10);
  const month = today.slice(0, 7);
  const lastDay = bmvCalendar().shift(today, -1);
  // Made by hand, so that no date brings an event or a doubt.
  const series = many('S', 10);
  const market = await marketOf({ from: addMonths(month, -16), to: lastDay, series, fx: 20 });
  await market.replay(addMonths(month, -8), lastDay.slice(0, 7), ['ipc']);
  const schedules = { close: { cron: '* * * * * * *' }, 'month-end': false, review: false };
  const store = copyOf(market.store.root, {
    timeZone,
    schedules,
    inbox: { ...INBOX, checkEvery: '200ms', deadline: '3m' },
  });
  deliver(store, 'holidays.csv', `date,open\n${today},true`);

  await succeed(store, ['schedule', 'apply']);
  await sleep(1000);
  const outageEnds = Date.now();
  const worker = await startWorker(store);
  await stepIs(store, 'inbox', 'waiting');
  const [waiting] = (await statusOf(store)).runs;
  expect(waiting).toMatchObject({
    state: 'waiting',
    reason: expect.stringContaining(`prices (daily or trades) and fx for ${today}`),
  });

  const prices = Object.keys(series).map((code) => `${today},${code},101,1100000`);
  deliver(store, 'daily.csv', ['date,series,close,volume', ...prices].join('\n'));
  deliver(store, 'fx.csv', `date,rate\n${today},20.1`);
  await ended(store, 1);
  expect(lastLevelDay(store)).toBe(today);
  const runs = (await ended(store, 3)).slice(0, 3);
  const times = runs.map(({ workflowId }) => Date.parse(workflowId.replace('bmv-close-', '')));
  expect(times[0]).toBeLessThanOrEqual(outageEnds);
  expect(times.map((time) => time - times[0])).toEqual([0, 1000, 2000]);
  expect(outcomes(runs)).toEqual(Array(3).fill(`${today} succeeded`));
  await keepHistory('late-data', worker, runs[0].workflowId);
});
