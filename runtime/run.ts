// The one way in for whoever wants something calculated. It loads no Temporal code unless Temporal is used.
import type { RunReport, Task } from '../activities/contract.js';
import { closeRun, describeFailure, journalOf } from '../activities/journal.js';
import { announce } from '../store/running/presence.js';
import { runId, type RunRecord, type StepStatus } from '../store/running/journal.js';
import type { Store } from '../store/store.js';
import type { RunInput } from '../workflows/contract.js';
import { withTemporal } from './reach.js';

const PROGRESS_EVERY = 200;

export interface RunOptions {
  /** Run the same steps in this process, without Temporal. */
  inProcess?: boolean;
  /** Aborting it cancels the run. What was published stays. */
  signal?: AbortSignal;
  /** Called a few times a second, and once at the end. */
  onProgress?: (progress: RunProgress) => void;
  /** Hears of a download, of workers, and of having to run in-process. By default, standard error does. */
  onNotice?: (message: string) => void;
  /** The earlier run that this one repeats, and a step to calculate again with all that follows from it. */
  rerun?: { of: string; step?: string };
}

export interface RunProgress {
  run: string;
  runner: RunRecord<Task>['runner'];
  steps: StepStatus[];
}

export type RunResult = RunReport & Omit<RunProgress, 'steps'>;

/**
 * Plans a task on the latest data and runs its steps. A step that fails does not throw:
 * look at `outcome`, and at `steps` for the causes.
 */
export async function runCalculation(store: Store, task: Task, options: RunOptions = {}): Promise<RunResult> {
  const { inProcess, onProgress, rerun, signal = new AbortController().signal } = options;
  const notify = options.onNotice ?? ((message) => void process.stderr.write(`${message}\n`));
  const journal = journalOf(store);
  const start = new Date();
  const run = runId(start);
  const input: RunInput = { run, task, redo: rerun?.step };

  return withTemporal(store, { inProcess, signal, notify }, async (session) => {
    const runner = session ? 'temporal' : 'in-process';
    const { id: owner, leave } = announce(store, 'command');
    const record: RunRecord<Task> = {
      id: run,
      task,
      runner,
      startedAt: start.toISOString(),
      owner,
      workflowId: session && run,
      rerunOf: rerun?.of,
    };
    const execute = async (): Promise<RunReport> =>
      session
        ? (await import('./on-temporal.js')).runOnTemporal(session, input, owner, { signal, notify })
        : (await import('./in-process.js')).runInProcess(store, input, signal);
    const show = (current: RunRecord<Task>): void =>
      onProgress?.({ run, runner, steps: journal.steps(current) });
    const timer = setInterval(() => show(record), PROGRESS_EVERY);
    try {
      journal.write(record);
      const report = await execute().catch((error: unknown) => {
        closeRun(store, run, { outcome: 'failed', steps: [], warnings: [] }, describeFailure(error).message);
        throw error;
      });
      closeRun(store, run, report);
      show(journal.read(run));
      return { ...report, run, runner };
    } finally {
      clearInterval(timer);
      leave();
    }
  });
}
