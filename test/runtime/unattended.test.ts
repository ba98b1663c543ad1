// What Temporal and the store say of scheduled runs, on one server that the whole file shares.
import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { freePorts } from '../../runtime/dev-server/process.js';
import { packageVersion } from '../../store/assets.js';
import {
  withSchedules,
  deliver,
  ended,
  IN_2019,
  lastLevelDay,
  publishedUpTo,
  resultsOf,
  scheduledRuns,
} from '../support/schedules.js';
import {
  addressOf,
  bmvOn,
  configure,
  copyOf,
  historyOf,
  keepHistory,
  logOf,
  sharedWorker,
  start,
  startWorker,
  statusOf,
  stepIs,
  succeed,
  until,
  withClient,
} from '../support/temporal.js';

const settings = {
  inbox: { settleFor: '0s' },
  schedules: { ...IN_2019, 'month-end': false, review: false },
};

const FOR_EVER = 1e13;

let store, rows, worker, metrics;
beforeAll(async () => {
  ({ store, rows } = await publishedUpTo('2018-12-31', '2018-09', ['ipc', 'mxn-usd']));
  metrics = `127.0.0.1:${(await freePorts()).port}`;
  // The worker compares its runs with Temporal as often as it would look at the inbox.
  configure(store, {
    ...settings,
    inbox: { settleFor: '0s', checkEvery: '300ms', deadline: '1s' },
    worker: { metrics },
  });
  worker = await sharedWorker(store);
  await withSchedules(store, worker, (schedules) => schedules.apply('close'));
  await setDeadline(FOR_EVER);
});

/** Days of 2019 can so be waited for, which no temporal.yaml could ask. As with 0.1.0, nothing says `strict`. */
const setDeadline = (deadline) =>
  withClient(worker, ({ schedule }) =>
    schedule.getHandle('bmv-close').update(({ action, ...rest }) => {
      const [input, steps] = action.args;
      return { ...rest, action: { ...action, args: [{ ...input, deadline }, steps] } };
    }),
  );

async function check(on = store) {
  const { code, stdout } = await bmvOn(on, ['status', '--check']);
  return { code, lines: stdout.trim().split('\n') };
}

const queue = (day) => withSchedules(store, worker, (schedules) => schedules.backfill('close', day, day));
const inTemporal = (work) => withClient(worker, ({ workflow }) => work(workflow));

test('a worker shows its release and serves metrics, and a sound store passes the check', async () => {
  expect((await statusOf(store)).workers).toMatchObject([{ release: packageVersion() }]);
  expect(logOf(worker).at(-1).release).toBe(packageVersion());
  expect(await (await fetch(`http://${metrics}/metrics`)).text()).toContain('temporal_');
  expect(await check()).toEqual({ code: 0, lines: ['Nothing needs attention.'] });
});

test('a run that is reset or terminated in Temporal does not stay waiting', async () => {
  await queue('2019-01-02');
  await stepIs(store, 'inbox', 'waiting');
  expect(await check()).toEqual({
    code: 1,
    lines: [expect.stringMatching(/2019-01-02\) is waiting: for prices/)],
  });
  const [{ workflowId }] = scheduledRuns(store);
  await inTemporal(async (workflow) => {
    const { events } = await workflow.getHandle(workflowId).fetchHistory();
    await workflow.workflowService.resetWorkflowExecution({
      namespace: 'default',
      workflowExecution: { workflowId },
      workflowTaskFinishEventId: events.find((event) => event.workflowTaskCompletedEventAttributes).eventId,
      requestId: randomUUID(),
    });
  });
  const runs = await ended(store, 1);
  const heir = runs.find(({ end }) => !end);
  expect(runs.find(({ end }) => end).end.error).toBe(`Temporal started it again, as run ${heir.id}.`);

  await inTemporal((workflow) => workflow.getHandle(workflowId).terminate('by the night shift'));
  await ended(store, 2);
  expect(await statusOf(store, heir.id)).toMatchObject({
    state: 'cancelled',
    reason: 'Terminated in Temporal: by the night shift',
  });
});

test('a run that fails while opening is in the status, and says why there and in Temporal', async () => {
  const path = join(store, 'runs', '.store-id');
  const identity = readFileSync(path);
  await withClient(worker, async ({ schedule }) => {
    writeFileSync(path, '');
    const [start, end] = ['2019-01-03T22:00Z', '2019-01-03T23:30Z'].map((time) => new Date(time));
    await schedule.getHandle('bmv-close').backfill({ start, end, overlap: 'BUFFER_ALL' });
  });
  const run = (await ended(store, 3)).find(({ task }) => task.day === '2019-01-03');
  writeFileSync(path, identity);
  expect(run.end).toMatchObject({
    outcome: 'failed',
    error: expect.stringMatching(/not be opened.*store-id is empty/),
  });
  const { events } = await historyOf(worker, run.workflowId);
  expect(events.at(-1).workflowExecutionFailedEventAttributes.failure.message).toBe(run.end.error);
  expect((await check()).lines).toContainEqual(
    expect.stringMatching(/2019-01-03\) failed: The run could not/),
  );
});

test('a later close makes up for those, with a summary on each step, and its restatement is logged', async () => {
  for (const table of ['daily', 'fx'])
    deliver(store, `${table}.csv`, rows(table, '2019-01-02', '2019-01-04'));
  deliver(
    store,
    'fx-corrected.csv',
    rows('fx', '2018-12-28').replace(/,[\d.]+/, (rate) => `,${Number(rate.slice(1)) + 0.01}`),
  );
  await queue('2019-01-04');
  const run = (await ended(store, 4)).at(-1);
  const { events } = await historyOf(worker, run.workflowId);
  const summaries = events
    .filter((event) => event.activityTaskScheduledEventAttributes)
    .map(({ userMetadata }) => JSON.parse(Buffer.from(userMetadata.summary.data).toString()));
  expect(summaries).toEqual(expect.arrayContaining(['inbox', 'reviews:ipc', 'levels:ipc', 'pro-forma']));
  expect(logOf(worker)).toContainEqual(
    expect.objectContaining({ level: 'warn', step: 'levels:ipc', msg: 'restated' }),
  );
  expect((await check()).code).toBe(0);
});

test('a run with a held index publishes the others, and waits for a corrected file or for accept', async () => {
  const [{ series }] = resultsOf(store).review('ipc', '2018-12').members;
  const tenfold = (line) =>
    line
      .split(',')
      .map((cell, i) => (i === 2 ? (cell * 10).toFixed(2) : cell))
      .join();
  async function close(day, spoil = (line) => line) {
    const prices = rows('daily', day)
      .split('\n')
      .map((line) => (line.includes(`,${series},`) ? spoil(line) : line));
    deliver(store, `daily-${day}.csv`, prices.join('\n'));
    deliver(store, `fx-${day}.csv`, rows('fx', day));
    await queue(day);
  }
  async function heldOn(day, count) {
    await until('the run', () => scheduledRuns(store).length === count);
    await stepIs(store, 'hold', 'waiting');
    expect([lastLevelDay(store, 'mxn-usd'), lastLevelDay(store) < day]).toEqual([day, true]);
  }
  async function releasedOn(day, count) {
    const run = (await ended(store, count)).at(-1);
    expect([run.end.outcome, lastLevelDay(store)]).toEqual(['succeeded', day]);
    return run;
  }

  await close('2019-01-07', tenfold);
  await heldOn('2019-01-07', 5);
  expect(await check()).toEqual({ code: 1, lines: [expect.stringMatching(/01-07\) is held: levels:ipc/)] });
  expect(logOf(worker)).toContainEqual(expect.objectContaining({ msg: 'step held', step: 'levels:ipc' }));
  deliver(store, 'daily-corrected.csv', rows('daily', '2019-01-07'));
  await keepHistory('held', worker, (await releasedOn('2019-01-07', 5)).workflowId);

  // At its deadline a run ends. The next day's is held in its turn, and publishes both days once it is released.
  await setDeadline(Date.now() + 2000 - Date.parse('2019-01-08T23:00Z'));
  await close('2019-01-08', tenfold);
  const expired = (await ended(store, 6)).at(-1);
  const { failure } = (await historyOf(worker, expired.workflowId)).events.at(
    -1,
  ).workflowExecutionFailedEventAttributes;
  expect([(await statusOf(store, expired.id)).state, failure.applicationFailureInfo.type]).toEqual([
    'held',
    'RunHeld',
  ]);
  await setDeadline(FOR_EVER);
  await close('2019-01-09');
  await heldOn('2019-01-09', 7);
  await succeed(store, ['accept', '--reason', 'The exchange confirms it.']);
  await releasedOn('2019-01-09', 7);
  expect(resultsOf(store).levels('ipc').at(-2).date).toBe('2019-01-08');
  expect(logOf(worker)).toContainEqual(
    expect.objectContaining({ msg: 'warning', warning: expect.stringContaining('confirms') }),
  );
});

test("a copy of the store cannot serve the original's schedules until it takes them over", async () => {
  const copy = copyOf(store, { ...settings, connection: { address: addressOf(worker) } });
  expect(await start(copy, ['worker']).ended).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('of which this one is a copy'),
  });
  await succeed(copy, ['schedule', 'apply', '--take-over']);
  rmSync(join(copy, 'server'), { recursive: true });
  expect(await check(copy)).toEqual({
    code: 1,
    lines: [
      expect.stringMatching(/The close of \S+ is missing for ipc, mxn-usd: the last level is of 2019-01-09/),
      'No worker is running for the schedules close.',
    ],
  });
  await startWorker(copy);
});
