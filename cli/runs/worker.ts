// `bmv worker`: serves the store's task queue until it is told to stop, logging JSON lines to standard error.
import { mkdirSync } from 'node:fs';
import { CancelledFailure } from '@temporalio/common';
import { DefaultLogger, type Logger as SdkLogger } from '@temporalio/worker';
import { pino, type Logger } from 'pino';
import { describeFailure } from '../../activities/journal.js';
import { inboxFolder } from '../../ingest/inbox.js';
import { queueAddress } from '../../runtime/connection.js';
import { openSession, type Session } from '../../runtime/session.js';
import { unlessAborted } from '../../runtime/signals.js';
import { startWorker, type AttemptNews } from '../../runtime/worker.js';
import { announce } from '../../store/presence.js';
import type { Store } from '../../store/store.js';
import { exitSoon, interruptible } from './interrupt.js';

/** Passes on the SDK's own troubles, without their attachments, and not the failures that we log ourselves. */
const sdkLogger = (log: Logger): SdkLogger =>
  new DefaultLogger('WARN', ({ level, message, meta }) => {
    if (message === 'Activity failed') return;
    const { workflowId, error } = (meta ?? {}) as { workflowId?: string; error?: unknown };
    const fields = { source: 'temporal', workflowId, error: error && describeFailure(error).message };
    log[level === 'ERROR' ? 'error' : 'warn'](fields, message);
  });

async function serve(session: Session, log: Logger, signal: AbortSignal): Promise<void> {
  const { store, settings, endpoint } = session;
  const { taskQueue } = settings;
  const inbox = inboxFolder(store, settings.inbox);
  mkdirSync(inbox, { recursive: true });
  const onAttempt = ({ error, ...news }: AttemptNews): void => {
    if (!error) return log.info(news, 'step ended');
    const { kind, message } = describeFailure(error);
    if (kind === 'cancelled' || error instanceof CancelledFailure) log.info(news, 'step stopped');
    else log.error({ ...news, error: message }, 'step failed');
  };
  const presence = announce(store, 'worker', queueAddress(endpoint, taskQueue));
  try {
    const grace = settings.worker.shutdownGrace;
    const worker = await startWorker(session, { taskQueue, identity: presence.id, grace, onAttempt });
    const { address, namespace, ui } = endpoint;
    log.info(
      { store: store.root, settings: settings.file, inbox, address, namespace, taskQueue, ui },
      'worker ready',
    );
    if (ui) process.stdout.write(`Temporal UI: ${ui}\n`);
    try {
      await unlessAborted(unlessAborted(worker.ended, endpoint.lost), signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      log.info('worker stopping');
      await worker.stop();
    }
  } finally {
    presence.leave();
  }
}

export async function runWorker(store: Store, level: string): Promise<void> {
  const formatters = { level: (label: string) => ({ level: label }) };
  const log = pino({ level, formatters, timestamp: pino.stdTimeFunctions.isoTime }, process.stderr);
  try {
    await interruptible(async (signal) => {
      const session = await openSession(store, {
        signal,
        notify: (line) => log.info(line),
        logger: sdkLogger(log),
      });
      await serve(session, log, signal).finally(() => session.close());
    });
    log.info('worker stopped');
  } finally {
    exitSoon();
  }
}
