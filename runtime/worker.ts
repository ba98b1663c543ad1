// A Temporal worker on one store.
import { Context } from '@temporalio/activity';
import { ApplicationFailure } from '@temporalio/common';
import { Worker, type ActivityInboundCallsInterceptor } from '@temporalio/worker';
import { createActivities } from '../activities/index.js';
import { describeFailure, type Attempt } from '../activities/journal.js';
import { assetPath } from '../store/assets.js';
import type { Session } from './session.js';
import { HEARTBEAT_EVERY } from './settings.js';
import { within } from './signals.js';

export const WORKFLOW_BUNDLE = assetPath('dist/workflow-bundle.js');
const LAST_WORDS_WITHIN = 5000;

export interface WorkerOrders {
  taskQueue: string;
  identity: string;
  /** How long running steps may go on once the worker is told to stop. */
  grace: number;
  /** Hears of each attempt at an activity as it ends. */
  onAttempt?: (news: AttemptNews) => void;
}

export interface AttemptNews {
  workflowId?: string;
  step: string;
  attempt: number;
  milliseconds: number;
  error?: unknown;
  result?: unknown;
}

export interface RunningWorker {
  /** Rejects if the worker breaks down. */
  ended: Promise<void>;
  stop(): Promise<void>;
}

function currentAttempt(): Attempt {
  const context = Context.current();
  const { attempt, retryPolicy } = context.info;
  return {
    number: attempt,
    last: attempt === retryPolicy?.maximumAttempts,
    signal: context.cancellationSignal,
    heartbeat: (progress) => context.heartbeat(progress),
  };
}

/** Only a fault is worth another attempt. */
function forTemporal(error: unknown): ApplicationFailure {
  const { kind, message } = describeFailure(error);
  const failure = ApplicationFailure.create({ message, type: kind, nonRetryable: kind !== 'fault' });
  failure.stack = kind === 'fault' && error instanceof Error ? error.stack : '';
  return failure;
}

const supervisor = (context: Context, { onAttempt }: WorkerOrders): ActivityInboundCallsInterceptor => ({
  async execute(input, next) {
    const { attempt, activityType, workflowExecution } = context.info;
    const step = (input.args[0] as { step?: string }).step ?? activityType;
    const news = { workflowId: workflowExecution?.workflowId, step, attempt };
    const startedAt = Date.now();
    // A step that waits on one long query reaches no checkpoint.
    const pulse = setInterval(() => context.heartbeat(), HEARTBEAT_EVERY);
    try {
      const result = await next(input);
      onAttempt?.({ ...news, milliseconds: Date.now() - startedAt, result });
      return result;
    } catch (error) {
      onAttempt?.({ ...news, milliseconds: Date.now() - startedAt, error });
      throw context.cancellationSignal.aborted ? error : forTemporal(error);
    } finally {
      clearInterval(pulse);
    }
  },
});

export async function startWorker(session: Session, orders: WorkerOrders): Promise<RunningWorker> {
  const { store, settings, connection, endpoint } = session;
  const worker = await Worker.create({
    connection,
    namespace: endpoint.namespace,
    taskQueue: orders.taskQueue,
    identity: orders.identity,
    workflowBundle: { codePath: WORKFLOW_BUNDLE },
    activities: createActivities(store, {
      attempt: currentAttempt,
      inbox: () => settings.inbox,
      shared: !endpoint.ui,
    }),
    interceptors: { activity: [(context) => ({ inbound: supervisor(context, orders) })] },
    maxConcurrentActivityTaskExecutions: settings.worker.concurrentSteps,
    maxHeartbeatThrottleInterval: HEARTBEAT_EVERY,
    // Left to Temporal, a run whose workflow code throws would wait for ever, and later runs behind it.
    workflowFailureErrorTypes: { '*': ['Error'] },
    maxCachedWorkflows: 20,
    // How long a run waits for the worker that last had it before another may take it up.
    stickyQueueScheduleToStartTimeout: '2s',
    shutdownGraceTime: orders.grace,
  });
  const ended = worker.run();
  // The caller may not be listening yet.
  ended.catch(() => undefined);
  const stop = async (): Promise<void> => {
    if (worker.getState() === 'RUNNING') worker.shutdown();
    await within(endpoint.lost.aborted ? 0 : orders.grace + LAST_WORDS_WITHIN, ended);
  };
  return { ended, stop };
}
