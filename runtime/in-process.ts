// Runs the orchestration with the activities called directly, each tried once.
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { RunReport } from '../activities/contract.js';
import { createActivities, type Activities } from '../activities/index.js';
import { describeFailure } from '../activities/journal.js';
import type { Store } from '../store/store.js';
import type { RunInput } from '../workflows/contract.js';
import { orchestrate } from '../workflows/orchestrate.js';

type Activity = (...args: never[]) => Promise<unknown>;

/** Month-ends wait for DuckDB, which has threads of its own. Of the other steps, one calculates while one waits for the disk. */
const MOST_MONTH_ENDS_AT_ONCE = 3;
const MOST_OTHERS_AT_ONCE = 2;

function queued(activities: Activities): Activities {
  const monthEnds = pLimit(Math.min(MOST_MONTH_ENDS_AT_ONCE, availableParallelism() + 1));
  const others = pLimit(MOST_OTHERS_AT_ONCE);
  const limited = Object.entries<Activity>(activities).map(([name, activity]): [string, Activity] => {
    const lane = name === 'publishMonthEnds' ? monthEnds : others;
    return [name, (...args) => lane(() => activity(...args))];
  });
  return Object.fromEntries(limited) as Activities;
}

export function runInProcess(store: Store, input: RunInput, signal: AbortSignal): Promise<RunReport> {
  const activities = createActivities(store, {
    attempt: () => ({ number: 1, last: true, signal, heartbeat: () => undefined }),
    inbox: async () => (await import('./settings.js')).readSettings(store).inbox,
  });
  const inTurn = queued(activities);
  return orchestrate(input, {
    activities: () => inTurn,
    sleep: (milliseconds) => sleep(milliseconds, undefined, { signal }),
    explain: (error) =>
      signal.aborted ? { kind: 'cancelled', message: 'Cancelled.' } : describeFailure(error),
  });
}
