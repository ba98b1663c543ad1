// The one way in for whoever wants something calculated. It loads no Temporal code unless Temporal is used.
import type { RunReport, Task } from '../activities/contract.js';
import { closeRun, describeFailure, journalOf } from '../activities/journal.js';
import { announce } from '../store/running/presence.js';
import { runId, type RunRecord, type StepStatus } from '../store/running/journal.js';
import type { Store } from '../store/store.js';
import type { RunInput } from '../workflows/contract.js';
import { reachTemporal } from './reach.js';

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
  const { onProgress, rerun, signal = new AbortController().signal } = options;
  const notify = options.onNotice ?? ((message) => void process.stderr.write(`${message}\n`));
  const journal = journalOf(store);
  const start = new Date();
  const run = runId(start);
  const input: RunInput = { run, task, redo: rerun?.step };
  const session = options.inProcess ? undefined : await reachTemporal(store, notify, signal);
  const runner = session ? 'temporal' : 'in-process';

  async function execute(identity: string): Promise<RunReport> {
    if (!session) return (await import('./in-process.js')).runInProcess(store, input, signal);
    return (await import('./on-temporal.js')).runOnTemporal(session, input, { identity, signal, notify });
  }

  async function recorded(owner: string): Promise<RunResult> {
    const record: RunRecord<Task> = {
      id: run,
      task,
      runner,
      startedAt: start.toISOString(),
      owner,
      workflowId: session && run,
      rerunOf: rerun?.of,
    };
    journal.write(record);
    const show = (current: RunRecord<Task>): void =>
      onProgress?.({ run, runner, steps: journal.steps(current) });
    const timer = setInterval(() => show(record), PROGRESS_EVERY);
    try {
      const report = await execute(owner).catch((error: unknown) => {
        closeRun(store, run, { outcome: 'failed', steps: [], warnings: [] }, describeFailure(error).message);
        throw error;
      });
      closeRun(store, run, report);
      show(journal.read(run));
      return { ...report, run, runner };
    } finally {
      clearInterval(timer);
    }
  }

  let presence: ReturnType<typeof announce> | undefined;
  try {
    presence = announce(store, 'command');
    return await recorded(presence.id);
  } finally {
    presence?.leave();
    await session?.close();
  }
}
