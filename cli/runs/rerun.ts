import { journalOf } from '../../activities/journal.js';
import { UsageError } from '../../methodology/errors.js';
import { didYouMean } from '../../notices/suggest.js';
import type { Store } from '../../store/store.js';
import { runWithProgress, type CommandRun } from './run.js';
import { findRun } from './status.js';

/** Asks the same again as a new run. Steps reuse whatever is published and current, so only the rest is done. */
export async function rerun(
  store: Store,
  name: string,
  step: string | undefined,
  options: CommandRun,
): Promise<void> {
  const record = findRun(store, name);
  const steps = journalOf(store)
    .steps(record)
    .map(({ name }) => name);
  if (step !== undefined && !steps.includes(step)) {
    throw new UsageError(
      `Run ${record.id} has no step ${step}.${didYouMean(step, steps)} See "bmv status ${record.id}".`,
    );
  }
  await runWithProgress(store, record.task, { ...options, rerun: { of: record.id, step } });
}
