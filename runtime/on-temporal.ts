// Runs one command's workflow and waits for it.
import { setTimeout as sleep } from 'node:timers/promises';
import { WorkflowFailedError, type WorkflowHandle } from '@temporalio/client';
import {
  ApplicationFailure,
  CancelledFailure,
  type Workflow,
  type WorkflowResultType,
} from '@temporalio/common';
import type { RunReport } from '../activities/contract.js';
import type { LoadRequest, LoadResult } from '../ingest/load.js';
import { Refusal, UsageError } from '../methodology/errors.js';
import { runId } from '../store/running/journal.js';
import type { RunInput } from '../workflows/contract.js';
import type { calculation, loadFiles } from '../workflows/index.js';
import { acrossRestarts, type Endpoint } from './connection.js';
import { WORKFLOW_TASK_TIMEOUT, workersOf, type Caller, type Session } from './session.js';
import { unlessAborted, within } from './signals.js';
import { endIfStuck } from './stuck.js';
import { startWorker, type RunningWorker } from './worker.js';

const LOOK_FOR_WORKERS_EVERY = 500;
const LOOK_IF_STUCK_EVERY = 10_000;
const CANCEL_WITHIN = 5000;
/** Closes the workflow of a killed command, which no worker will ever finish. */
const LONGEST_RUN = '2 days';
const LIMITS = { workflowExecutionTimeout: LONGEST_RUN, workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT } as const;

/** A cancelled workflow returns nothing; the journal tells how far it got. */
const CANCELLED: RunReport = { outcome: 'cancelled', steps: [], warnings: [] };

async function resultOf<T extends Workflow>(
  endpoint: Endpoint,
  handle: WorkflowHandle<T>,
): Promise<WorkflowResultType<T>> {
  // A look that fails is made again; a server that is away shows in the result.
  const watch = setInterval(
    () => void endIfStuck(handle).catch(() => undefined),
    LOOK_IF_STUCK_EVERY,
  ).unref();
  const isAnswer = (error: unknown): boolean => error instanceof WorkflowFailedError;
  return acrossRestarts(endpoint, () => handle.result(), isAnswer).finally(() => clearInterval(watch));
}

/** A run that fails carries its report in the failure. */
async function reportOf(endpoint: Endpoint, handle: WorkflowHandle<typeof calculation>): Promise<RunReport> {
  try {
    return await resultOf(endpoint, handle);
  } catch (error) {
    if (!(error instanceof WorkflowFailedError)) {
      throw new Refusal(`Temporal stopped answering: ${(error as Error).message}`);
    }
    const { cause } = error;
    if (cause instanceof CancelledFailure) return CANCELLED;
    if (cause instanceof ApplicationFailure && cause.details?.[0]) return cause.details[0] as RunReport;
    throw new Refusal(`Temporal ended the run: ${cause?.message ?? error.message}`);
  }
}

export async function runOnTemporal(
  session: Session,
  input: RunInput,
  identity: string,
  caller: Caller,
): Promise<RunReport> {
  const { settings, endpoint, client } = session;
  const { signal, notify } = caller;
  // Alone, a command takes a queue of its own, so that it never runs a schedule's work or a dead command's.
  const shared = workersOf(session);
  const taskQueue = shared ? settings.taskQueue : `${settings.taskQueue}-${input.run}`;
  const over = new AbortController();
  let own: Promise<RunningWorker> | undefined;

  async function work(): Promise<never> {
    if (shared) {
      notify(`The steps go to ${shared} running worker${shared > 1 ? 's' : ''}.`);
      while (workersOf(session) > 0) await sleep(LOOK_FOR_WORKERS_EVERY, undefined, { signal: over.signal });
      notify('No worker is left, so this command takes the steps over.');
    }
    own = startWorker(session, { taskQueue, identity, grace: 0 });
    await own.then(({ ended }) => ended);
    throw new Error('The worker stopped before its run did.');
  }

  async function run(): Promise<RunReport> {
    const handle = await client.workflow.start<typeof calculation>('calculation', {
      workflowId: input.run,
      taskQueue,
      args: [input, settings.steps],
      ...LIMITS,
    });
    const report = reportOf(endpoint, handle);
    try {
      return await unlessAborted(report, signal);
    } catch (error) {
      if (!signal.aborted) throw error;
      const cancelled = handle.cancel().then(() => report);
      return (await within(CANCEL_WITHIN, cancelled)) ?? CANCELLED;
    }
  }

  try {
    return await unlessAborted(Promise.race([run(), work()]), endpoint.lost);
  } finally {
    over.abort();
    await own?.then((worker) => worker.stop());
  }
}

/** The files are on this machine, so the workflow gets a queue that only this command serves. */
export async function loadOnTemporal(
  session: Session,
  request: LoadRequest,
  signal: AbortSignal,
): Promise<LoadResult> {
  const { settings, endpoint, client } = session;
  const workflowId = `load-${runId(new Date())}`;
  const taskQueue = `${settings.taskQueue}-${workflowId}`;
  const worker = await startWorker(session, { taskQueue, identity: workflowId, grace: 0 });
  try {
    const handle = await client.workflow.start<typeof loadFiles>('loadFiles', {
      workflowId,
      taskQueue,
      args: [request, settings.steps],
      ...LIMITS,
    });
    return await unlessAborted(
      unlessAborted(resultOf<typeof loadFiles>(endpoint, handle), signal),
      endpoint.lost,
    );
  } catch (error) {
    if (signal.aborted) await within(CANCEL_WITHIN, client.workflow.getHandle(workflowId).terminate());
    if (!(error instanceof WorkflowFailedError)) throw error;
    const { cause = error } = error;
    const wrongCall = cause instanceof ApplicationFailure && cause.type === 'usage';
    throw new (wrongCall ? UsageError : Refusal)(cause.message);
  } finally {
    await worker.stop();
  }
}
