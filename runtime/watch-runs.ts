// Temporal can end a scheduled run without the run hearing of it, or never end it. Workers bring the journal into line.
import { WorkflowFailedError, WorkflowNotFoundError, type WorkflowExecutionInfo } from '@temporalio/client';
import { defineSearchAttributeKey } from '@temporalio/common';
import { SCHEDULE_NAMES, type Task } from '../activities/contract.js';
import { closeRun, dayIn, journalOf } from '../activities/journal.js';
import { runId, type Outcome, type RunRecord } from '../store/running/journal.js';
import type { Session } from './session.js';
import { endIfStuck, STUCK } from './stuck.js';

const SCHEDULED_TIME = defineSearchAttributeKey('TemporalScheduledStartTime', 'DATETIME');
/** No longer than `bmv prune` must keep a journal, or a pruned run would come back. */
const LOOK_BACK = 86_400_000;
const RECENT_RUNS = 100;

type Execution = Pick<WorkflowExecutionInfo, 'workflowId' | 'runId' | 'status'>;
type Ending = { outcome: Outcome; error: string };

/** A run's id ends as that of the execution that opened it. */
const opened = (execution: Execution, { id }: RunRecord<Task>): boolean =>
  id.endsWith(execution.runId.slice(-6));

export class RunWatch {
  private looked = false;
  private readonly settled = new Set<string>();

  constructor(
    private readonly session: Session,
    private readonly tell: (run: string, ending: Ending) => void,
  ) {}

  async look(): Promise<void> {
    const { store, settings, client } = this.session;
    for await (const { workflowId, runId } of this.scheduled("ExecutionStatus = 'Running'")) {
      await endIfStuck(client.workflow.getHandle(workflowId, runId)).catch((error: unknown) => {
        if (!(error instanceof WorkflowNotFoundError)) throw error;
      });
    }
    const records = journalOf(store)
      .recent(this.looked ? RECENT_RUNS : Infinity)
      .filter(({ owner, workflowId }) => !owner && workflowId?.startsWith(`${settings.taskQueue}-`));
    for (const record of records.filter(({ end }) => !end)) {
      const ending = await this.endingOf(record, records);
      if (ending) this.close(record.id, ending);
    }
    this.looked = true;
    await this.addUnopened();
  }

  private scheduled(condition: string): AsyncIterable<WorkflowExecutionInfo> {
    const { settings, client } = this.session;
    const query = `WorkflowType = 'scheduledRun' AND TaskQueue = '${settings.taskQueue}' AND ${condition}`;
    return client.workflow.list({ query });
  }

  private close(run: string, ending: Ending): void {
    const { store } = this.session;
    // It may have ended by itself since the journal was read.
    if (journalOf(store).read(run).end) return;
    closeRun(store, run, { outcome: ending.outcome, steps: [], warnings: [] }, ending.error);
    this.tell(run, ending);
  }

  private async endingOf(record: RunRecord<Task>, all: RunRecord<Task>[]): Promise<Ending | undefined> {
    const { workflowId = '' } = record;
    try {
      const last = await this.session.client.workflow.getHandle(workflowId).describe();
      const heir = all.find(
        (other) => other !== record && other.workflowId === workflowId && opened(last, other),
      );
      if (heir) return { outcome: 'cancelled', error: `Temporal started it again, as run ${heir.id}.` };
      return last.status.name === 'RUNNING' ? undefined : await this.endOf(last);
    } catch (error) {
      if (!(error instanceof WorkflowNotFoundError)) throw error;
      return { outcome: 'failed', error: 'Temporal no longer knows this run.' };
    }
  }

  private async endOf({ workflowId, runId, status }: Execution): Promise<Ending> {
    const handle = this.session.client.workflow.getHandle(workflowId, runId, { followRuns: false });
    const cause = await handle.result().then(
      () => 'A worker on another store finished it',
      (error: unknown) => {
        if (!(error instanceof WorkflowFailedError)) throw error;
        return error.cause?.message ?? error.message;
      },
    );
    if (status.name === 'TERMINATED' && !cause.startsWith(STUCK))
      return { outcome: 'cancelled', error: `Terminated in Temporal: ${cause}` };
    return { outcome: status.name === 'CANCELLED' ? 'cancelled' : 'failed', error: cause };
  }

  /** Runs that ended before they could write their journal. */
  private async addUnopened(): Promise<void> {
    const since = new Date(Date.now() - LOOK_BACK).toISOString();
    const badly = "ExecutionStatus IN ('Failed', 'Terminated', 'TimedOut', 'Canceled')";
    for await (const execution of this.scheduled(`CloseTime > '${since}' AND ${badly}`)) {
      if (!this.settled.has(execution.runId)) await this.addIfUnopened(execution);
      this.settled.add(execution.runId);
    }
  }

  private async addIfUnopened(execution: WorkflowExecutionInfo): Promise<void> {
    const { store, settings } = this.session;
    const { workflowId, startTime, typedSearchAttributes } = execution;
    const startedAt = startTime.toISOString();
    const schedule = SCHEDULE_NAMES.find((name) => workflowId.startsWith(`${settings.taskQueue}-${name}-`));
    // An execution that a reset made goes on in the journal of the one before it.
    const hasIt = (record: RunRecord<Task>): boolean =>
      record.workflowId === workflowId &&
      (opened(execution, record) || !record.end || record.end.at >= startedAt);
    if (!schedule || journalOf(store).recent(Infinity).some(hasIt)) return;
    const ending = await this.endOf(execution);
    const id = runId(startTime, execution.runId.slice(-6));
    const day = dayIn(settings.timeZone, (typedSearchAttributes.get(SCHEDULED_TIME) ?? startTime).getTime());
    const { indices, estimateBursatilidad, strict, suspectAbove } = settings.schedules[schedule] || {};
    const choice = { indices, estimateBursatilidad, strict, suspectAbove };
    const task: Task = { kind: 'scheduled', schedule, day, ...choice };
    journalOf(store).write({ id, task, runner: 'temporal', startedAt, workflowId });
    this.close(id, ending);
  }
}
