// Temporal tries a workflow task that fails for ever, while the run looks busy and keeps later ones waiting.
import type { WorkflowHandle } from '@temporalio/client';

export const STUCK = 'Its workflow could not go on';

/** A task that fails once or twice may have met a starved machine, or a worker of an older release. */
const MOST_FAILURES = 3;
/** A task also times out while its worker is calculating, so that is borne for minutes. */
const MOST_TIMEOUTS = 30;

/** Terminates a workflow whose task keeps failing, with the cause as the reason. Its steps can all be run again. */
export async function endIfStuck(handle: WorkflowHandle): Promise<void> {
  const tries = ((await handle.describe()).raw.pendingWorkflowTask?.attempt ?? 1) - 1;
  if (tries < MOST_FAILURES) return;
  const { events } = await handle.fetchHistory();
  // Of a string of failures, the history has only the first.
  const failed = events?.findLast(
    (event) => event.workflowTaskFailedEventAttributes ?? event.workflowTaskCompletedEventAttributes,
  )?.workflowTaskFailedEventAttributes;
  if (!failed && tries < MOST_TIMEOUTS) return;
  await handle.terminate(
    `${STUCK} after ${tries} tries: ${failed?.failure?.message ?? 'no worker answered'}`,
  );
}
