// For tests on a real Temporal server: the one that bmv itself starts for each store.
import { randomUUID } from 'node:crypto';
import { cpSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Client, Connection } from '@temporalio/client';
import { historyToJSON } from '@temporalio/common/proto-utils';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { writeMarket } from '../../demo/market.js';
import { load } from '../../ingest/load.js';
import { leaseDevServer } from '../../runtime/dev-server/lease.js';
import { runCalculation } from '../../runtime/run.js';
import { readSettings } from '../../runtime/settings.js';
import { Store } from '../../store/store.js';
import { spoilDisk } from '../runtime/faults.js';
import { stoppers, tempFolder } from './cli.js';
import { runsOf, SMALL_MARKET, startWorker, succeed, until } from './processes.js';

export * from './processes.js';

export const HISTORIES = fileURLToPath(new URL('../fixtures/histories', import.meta.url));
const FAULTS = new URL('../runtime/faults.js', import.meta.url).href;

/** A worker, and so a server, for all the tests of a file. */
export async function sharedWorker(store) {
  const worker = await startWorker(store, { keep: true });
  stoppers.push(() => (worker.kill('SIGKILL'), worker.ended));
  return worker;
}

/** A store's dev server with no worker, until the tests of the file end. */
export async function serverOf(root) {
  const store = Store.openOrCreate(root);
  const lease = await leaseDevServer(store, readSettings(store), { notify: () => undefined });
  stoppers.push(lease.release);
  return lease;
}

/** A small seeded market: the folder of its files, and a store that has them loaded. */
export async function loadedMarket(options = {}) {
  const [market, store] = [join(tempFolder(), 'market'), join(tempFolder(), 'store')];
  await writeMarket(market, { ...SMALL_MARKET, ...options });
  await load(Store.openOrCreate(store), { paths: [market] });
  return { market, store };
}

export const configure = (store, settings) =>
  writeFileSync(join(store, 'temporal.yaml'), stringify(settings));

export function copyOf(store, settings = {}) {
  const copy = join(tempFolder(), 'store');
  cpSync(store, copy, { recursive: true });
  configure(copy, settings);
  return copy;
}

/** Settings that put a store on a server, under a task queue of its own. */
export const onServerOf = (host) => ({
  connection: { address: addressOf(host) },
  taskQueue: randomUUID(),
});

/** A step that fails is tried again without end, which holds its run open for as long as a test likes. */
export const PERSISTENT = {
  steps: { retry: { maximumAttempts: 100_000, initialInterval: '500ms', maximumInterval: '500ms' } },
};

/** Options for `start` that make the disk fail as faults.js describes, until `mend` is called. */
export function diskFault(env) {
  const FAULT_WHILE = join(tempFolder(), 'fault');
  writeFileSync(FAULT_WHILE, '');
  return {
    flags: ['--import', FAULTS],
    env: { ...env, FAULT_WHILE },
    mend: () => rmSync(FAULT_WHILE),
  };
}

/** Makes the disk of this process fail for the length of `work`. */
export function withFault(fault, work) {
  const undo = spoilDisk(fault.env);
  onTestFinished(undo);
  return work().finally(undo);
}

/** Waits until a step of the latest run is in that state. */
export const stepIs = (store, name, state) =>
  until(`${name} to be ${state}`, () =>
    runsOf(store)
      .at(-1)
      ?.steps.find((step) => step.name === name && step.state === state),
  );

/** Of the store, or of one run. */
export const statusOf = async (store, ...run) =>
  JSON.parse((await succeed(store, ['status', ...run, '--format', 'json'])).stdout);

/** Runs a task in this process, for a store to start from or to compare with. */
export async function calculate(store, task) {
  const { outcome, steps } = await runCalculation(Store.open(store), task, { inProcess: true });
  if (outcome !== 'succeeded') throw new Error(JSON.stringify(steps));
}

export const logOf = (worker) =>
  worker.stderr
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));

/** A host is a worker, or what `serverOf` gives. */
export const addressOf = (host) =>
  host.address ?? logOf(host).find(({ msg }) => msg === 'worker ready').address;

/** Looks at a host's server directly. */
export async function withClient(host, work) {
  const connection = await Connection.connect({ address: addressOf(host) });
  try {
    return await work(new Client({ connection, identity: 'test' }));
  } finally {
    await connection.close();
  }
}

export const historyOf = (worker, workflowId) =>
  withClient(worker, async (client) => {
    const handle = client.workflow.getHandle(workflowId);
    await handle.result().catch(() => undefined);
    return handle.fetchHistory();
  });

/** Records a workflow's history as a fixture if there is none of that name. Recorded ones are never replaced. */
export async function keepHistory(name, worker, workflowId) {
  const path = join(HISTORIES, `${name}.json`);
  if (existsSync(path)) return;
  const unrooted = (text) => text.replace(/[\w/.-]*bmv-test-\w+/g, '');
  const anonymous = (key, value) => {
    if (key === 'identity') return 'bmv';
    if (key === 'stackTrace') return undefined;
    if (key === 'data')
      return Buffer.from(unrooted(Buffer.from(value, 'base64').toString('latin1')), 'latin1').toString(
        'base64',
      );
    return typeof value === 'string' ? unrooted(value) : value;
  };
  const history = JSON.parse(historyToJSON(await historyOf(worker, workflowId)));
  writeFileSync(path, `${JSON.stringify(history, anonymous)}\n`);
}
