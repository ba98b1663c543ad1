import { beforeAll, expect, test } from 'vitest';
import { isRunning } from '../../store/running/presence.js';
import {
  addressOf,
  bmvOn,
  calculate,
  copyOf,
  diskFault,
  historyOf,
  keepHistory,
  loadedMarket,
  logOf,
  PERSISTENT,
  runsOf,
  serverProcesses,
  start,
  startWorker,
  statusOf,
  stepIs,
  storedBytes,
  succeed,
  until,
} from '../support/temporal.js';

const TASK = { kind: 'replay', from: '2019-03', to: '2019-03', indices: ['ipc', 'ipc-2x', 'inmex'] };
const REPLAY = ['replay', '--from', TASK.from, '--to', TASK.to, '--index', TASK.indices.join()];
const IPC_LEVELS = { FAULT_PUBLISHING: 'indices.ipc.levels' };
const QUICK = { steps: { ...PERSISTENT.steps, heartbeatTimeout: '3s' } };

let loaded, expected;
beforeAll(async () => {
  ({ store: loaded } = await loadedMarket());
  const replayed = copyOf(loaded);
  await calculate(replayed, TASK);
  expected = storedBytes(replayed);
});

test('two workers share a replay, and it ends well when the one that started the server is killed', async () => {
  const store = copyOf(loaded, QUICK);
  const fault = diskFault(IPC_LEVELS);
  const first = await startWorker(store, fault);
  const second = await startWorker(store, fault);
  expect(addressOf(second)).toBe(addressOf(first));
  expect((await statusOf(store)).workers).toHaveLength(2);
  const command = bmvOn(store, REPLAY);
  await stepIs(store, 'levels:ipc', 'retrying');
  await until('both to work', () =>
    [first, second].every((worker) => logOf(worker).some(({ step }) => step)),
  );
  first.kill('SIGKILL');
  await first.ended;
  fault.mend();

  expect(await command).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('2 running workers'),
  });
  expect(logOf(second)).toContainEqual(expect.objectContaining({ step: 'levels:ipc', msg: 'step ended' }));
  expect(storedBytes(store)).toEqual(expected);
  await keepHistory('replay', second, runsOf(store)[0].id);

  const [, ui] = /Temporal UI: (http:\/\/127\.0\.0\.1:\d+)/.exec(second.stdout);
  expect((await fetch(ui)).status).toBe(200);
  const processes = Object.values(serverProcesses(store));
  second.kill('SIGTERM');
  expect((await second.ended).code).toBe(0);
  expect(logOf(second).at(-1).msg).toBe('worker stopped');
  expect(processes.filter(isRunning)).toEqual([]);
});

test('the run of a killed command shows as interrupted, and a worker does not go on with it', async () => {
  const store = copyOf(loaded, QUICK);
  const fault = diskFault(IPC_LEVELS);
  const worker = await startWorker(store, fault);
  const command = start(store, REPLAY);
  await stepIs(store, 'levels:ipc', 'retrying');
  command.kill('SIGKILL');
  await command.ended;
  const { run, state } = await statusOf(store, 'last');
  expect(state).toBe('interrupted');

  const { events } = await historyOf(worker, run);
  expect(events.at(-1).workflowExecutionFailedEventAttributes.failure.message).toBe('Its command is gone.');
  await keepHistory('abandoned', worker, run);
  fault.mend();
  await succeed(store, ['rerun', run]);
  expect(storedBytes(store)).toEqual(expected);
});

test("a worker on another store refuses a run's steps and writes nothing", async () => {
  const other = copyOf(loaded);
  const stranger = await startWorker(other);
  const store = copyOf(loaded, { ...QUICK, connection: { address: addressOf(stranger) } });
  const before = storedBytes(other);
  const fault = diskFault(IPC_LEVELS);
  await startWorker(store, fault);
  const command = bmvOn(store, REPLAY);
  await until('a refusal', () => logOf(stranger).some(({ error }) => /a run of another store/.test(error)));
  fault.mend();
  const { code } = await command;
  expect(code).toBe(0);
  expect(storedBytes(other)).toEqual(before);
  expect(storedBytes(store)).toEqual(expected);
});
