import { readdirSync, readFileSync } from 'node:fs';
import { homedir, hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { DefaultLogger, NativeConnection, Runtime, Worker } from '@temporalio/worker';
import { expect, test } from 'vitest';
import { planRun } from '../../ledger/planning/plan-run.js';
import { readSettings } from '../../runtime/settings.js';
import { WORKFLOW_BUNDLE } from '../../runtime/worker.js';
import { Store } from '../../store/store.js';
import { HISTORIES, loadedMarket, serverOf, withClient } from '../support/temporal.js';

Runtime.install({
  logger: new DefaultLogger('ERROR'),
  telemetryOptions: { logging: { filter: 'ERROR' } },
  shutdownSignals: [],
});

const recorded = () =>
  readdirSync(HISTORIES).map((file) => ({
    workflowId: file,
    history: JSON.parse(readFileSync(join(HISTORIES, file), 'utf8')),
  }));

async function failuresOf(histories) {
  const failures = [];
  for await (const { workflowId, error } of Worker.runReplayHistories(
    { workflowBundle: { codePath: WORKFLOW_BUNDLE } },
    histories,
  )) {
    if (error) failures.push(`${workflowId}: ${error.name}`);
  }
  return failures;
}

test('recorded histories replay against the current workflows, and an altered one does not', async () => {
  const histories = recorded();
  expect(histories.length).toBeGreaterThanOrEqual(4);
  const altered = JSON.parse(
    JSON.stringify(histories.find(({ workflowId }) => workflowId === 'replay.json').history).replace(
      'publishLevels',
      'publishReviews',
    ),
  );
  expect(await failuresOf([...histories, { workflowId: 'altered', history: altered }])).toEqual([
    'altered: DeterminismViolationError',
  ]);
});

test('neither the recorded histories nor the workflow bundle name a machine or its folders', () => {
  const decoded = (key, value) => (key === 'data' ? Buffer.from(value, 'base64').toString() : value);
  const texts = [JSON.stringify(recorded(), decoded), readFileSync(WORKFLOW_BUNDLE, 'utf8')];
  for (const trace of [`@${hostname()}"`, `${process.cwd()}/`, `${tmpdir()}/bmv`, `${homedir()}/.`]) {
    expect(texts.filter((text) => text.includes(trace)).length, trace).toBe(0);
  }
});

test("twenty years of every index stay well inside Temporal's limits on a history", async () => {
  const { store } = await loadedMarket({ from: '2000-01', to: '2020-12', series: 12 });
  const task = { kind: 'replay', from: '2001-01', to: '2020-12' } as const;
  const plan = await planRun(Store.open(store), task);
  expect(plan.monthEnds.length).toBeGreaterThanOrEqual(20);
  expect(plan.indices).toHaveLength(39);

  // The plan, the workflow and the server are real. Each step answers at once, with the most that a step may say.
  const lines = (text) => Array.from({ length: 20 }, (_, i) => `${text} ${i}`);
  const talkative = async ({ step }) => ({
    ...{ published: 80, unchanged: 0, reused: 0 },
    restated: lines(`${step} 2019-03 v2`),
    warnings: lines(`${step} ${'a warning '.repeat(20)}`),
  });
  const publishers = ['publishMonthEnds', 'publishReviews', 'publishLevels', 'publishWatchlists'];
  const activities = {
    plan: async () => plan,
    ...Object.fromEntries(publishers.map((name) => [name, talkative])),
  };
  const host = await serverOf(store);
  const connection = await NativeConnection.connect({ address: host.address });
  const [taskQueue, workflowId] = ['twenty-years', 'twenty-years'];
  const worker = await Worker.create({
    connection,
    taskQueue,
    workflowBundle: { codePath: WORKFLOW_BUNDLE },
    activities,
    maxConcurrentActivityTaskExecutions: 1,
  });
  const args = [{ run: workflowId, task }, readSettings(Store.open(store)).steps];
  const { report, ended } = await withClient(host, async ({ workflow }) => ({
    report: await worker.runUntil(workflow.execute('calculation', { taskQueue, workflowId, args })),
    ended: await workflow.getHandle(workflowId).describe(),
  }));
  await connection.close();

  expect(report.steps.filter(({ state }) => state === 'done').length).toBeGreaterThan(120);
  // Temporal warns at 10,240 events, 10 MB of history or 512 kB in one payload, and refuses at four or five times that.
  expect(ended.historyLength).toBeLessThan(2000);
  expect(ended.historySize).toBeLessThan(2_000_000);
  expect(JSON.stringify(report).length).toBeLessThan(256_000);
});
