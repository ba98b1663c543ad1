// Runs the orchestration with the activities called directly: one at a time, and each tried once.
import { setTimeout as sleep } from 'node:timers/promises';
import type { RunReport } from '../activities/contract.js';
import { createActivities, type Activities } from '../activities/index.js';
import { describeFailure } from '../activities/journal.js';
import type { Store } from '../store/store.js';
import type { RunInput } from '../workflows/contract.js';
import { orchestrate } from '../workflows/orchestrate.js';

type Activity = (...args: never[]) => Promise<unknown>;

function oneAtATime(activities: Activities): Activities {
  let last: Promise<unknown> = Promise.resolve();
  const queued = Object.entries<Activity>(activities).map(([name, activity]): [string, Activity] => {
    const enqueue: Activity = (...args) => {
      const start = (): Promise<unknown> => activity(...args);
      return (last = last.then(start, start));
    };
    return [name, enqueue];
  });
  return Object.fromEntries(queued) as Activities;
}

export function runInProcess(store: Store, input: RunInput, signal: AbortSignal): Promise<RunReport> {
  const activities = createActivities(store, {
    attempt: () => ({ number: 1, last: true, signal, heartbeat: () => undefined }),
    inbox: async () => (await import('./settings.js')).readSettings(store).inbox,
  });
  const queued = oneAtATime(activities);
  return orchestrate(input, {
    activities: () => queued,
    sleep: (milliseconds) => sleep(milliseconds, undefined, { signal }),
    explain: (error) =>
      signal.aborted ? { kind: 'cancelled', message: 'Cancelled.' } : describeFailure(error),
  });
}
