// `bmv worker`: serves the store's task queue until it is told to stop, logging JSON lines to standard error.
import { mkdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { CancelledFailure } from '@temporalio/common';
import { DefaultLogger, type Logger as SdkLogger } from '@temporalio/worker';
import { pino, type Logger } from 'pino';
import { describeFailure } from '../../activities/journal.js';
import { inboxFolder } from '../../ingest/inbox/inbox.js';
import { ENGINE } from '../../ledger/engine.js';
import type { StepResult } from '../../ledger/job.js';
import { Refusal } from '../../methodology/errors.js';
import { acrossRestarts } from '../../runtime/connection.js';
import { Schedules } from '../../runtime/schedules.js';
import { openSession, queueAddress, type Session } from '../../runtime/session.js';
import { unlessAborted } from '../../runtime/signals.js';
import { RunWatch } from '../../runtime/watch-runs.js';
import { startWorker, type AttemptNews } from '../../runtime/worker.js';
import { packageVersion } from '../../store/assets.js';
import { announce } from '../../store/running/presence.js';
import type { Store } from '../../store/store.js';
import { interruptible } from './interrupt.js';

const WATCH_RUNS_EVERY = 15_000;

/** Passes on the SDK's own troubles, without their attachments, and not the failures that we log ourselves. */
const sdkLogger = (log: Logger): SdkLogger =>
  new DefaultLogger('WARN', ({ level, message, meta }) => {
    if (message === 'Activity failed') return;
    const { workflowId, error } = (meta ?? {}) as { workflowId?: string; error?: unknown };
    const fields = { source: 'temporal', workflowId, error: error && describeFailure(error).message };
    log[level === 'ERROR' ? 'error' : 'warn'](fields, message);
  });

function logAttempt(log: Logger, { error, result, ...news }: AttemptNews): void {
  if (!error) {
    const { warnings = [], restated = [] } = (result ?? {}) as Partial<StepResult>;
    const { workflowId, step } = news;
    for (const warning of warnings) log.warn({ workflowId, step, warning }, 'warning');
    if (restated.length > 0) log.warn({ workflowId, step, restated }, 'restated');
    return log.info(news, 'step ended');
  }
  const { kind, message } = describeFailure(error);
  if (kind === 'cancelled' || error instanceof CancelledFailure) log.info(news, 'step stopped');
  else if (kind === 'held') log.warn({ ...news, reason: message }, 'step held');
  else log.error({ ...news, error: message }, 'step failed');
}

async function watchRuns(session: Session, log: Logger, signal: AbortSignal): Promise<void> {
  const watch = new RunWatch(session, (run, ending) =>
    log.error({ run, ...ending }, 'run ended in Temporal'),
  );
  const every = Math.min(WATCH_RUNS_EVERY, session.settings.inbox.checkEvery);
  while (!signal.aborted) {
    await watch.look().catch((error: unknown) => {
      if (!signal.aborted)
        log.warn({ error: describeFailure(error).message }, 'runs not compared with Temporal');
    });
    await sleep(every, undefined, { signal }).catch(() => undefined);
  }
}

async function serve(session: Session, log: Logger, signal: AbortSignal): Promise<void> {
  const { store, settings, endpoint } = session;
  const { taskQueue } = settings;
  const inbox = inboxFolder(store, settings.inbox);
  mkdirSync(inbox, { recursive: true });
  const claim = (): Promise<void> => new Schedules(session).claim();
  const claimed = acrossRestarts(endpoint, claim, (error) => error instanceof Refusal);
  await unlessAborted(claimed, signal);
  const onAttempt = (news: AttemptNews): void => logAttempt(log, news);
  const over = new AbortController();
  const presence = announce(store, 'worker', queueAddress(session));
  try {
    const { shutdownGrace: grace, metrics } = settings.worker;
    const worker = await startWorker(session, { taskQueue, identity: presence.id, grace, onAttempt });
    const { address, namespace, ui } = endpoint;
    const files = { store: store.root, settings: settings.file, inbox };
    log.info({ ...files, address, namespace, taskQueue, ui, metrics, engine: ENGINE }, 'worker ready');
    if (ui) process.stdout.write(`Temporal UI: ${ui}\n`);
    void watchRuns(session, log, over.signal);
    try {
      await unlessAborted(unlessAborted(worker.ended, endpoint.lost), signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      over.abort();
      log.info('worker stopping');
      await worker.stop();
    }
  } finally {
    presence.leave();
  }
}

export async function runWorker(store: Store, level: string): Promise<void> {
  const formatters = { level: (label: string) => ({ level: label }) };
  const log = pino({ level, formatters, timestamp: pino.stdTimeFunctions.isoTime }, process.stderr).child({
    release: packageVersion(),
  });
  await interruptible(async (signal) => {
    const notify = (line: string): void => log.info(line);
    const session = await openSession(store, { signal, notify, logger: sdkLogger(log), metrics: true });
    await serve(session, log, signal).finally(() => session.close());
  });
  log.info('worker stopped');
}
