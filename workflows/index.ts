// The workflows that Temporal runs. scripts/build.js bundles this file.
import { defineSearchAttributeKey } from '@temporalio/common';
import {
  ActivityFailure,
  ApplicationFailure,
  CancellationScope,
  CancelledFailure,
  isCancellation,
  proxyActivities,
  sleep,
  TimeoutFailure,
  workflowInfo,
} from '@temporalio/workflow';
import type { Failure, RunReport, ScheduleInput } from '../activities/contract.js';
import type { Activities } from '../activities/index.js';
import type { LoadRequest, LoadResult } from '../ingest/load.js';
import type { RunInput, StepPolicy } from './contract.js';
import { orchestrate, type Runner } from './orchestrate.js';

const SCHEDULED_TIME = defineSearchAttributeKey('TemporalScheduledStartTime', 'DATETIME');

function explain(error: unknown): Failure {
  if (isCancellation(error)) return { kind: 'cancelled', message: 'Cancelled.' };
  // Anything else is a defect of the workflow code, which fails the run (see runtime/worker.ts).
  if (!(error instanceof ActivityFailure)) throw error;
  const { cause } = error;
  if (cause instanceof TimeoutFailure) {
    const message =
      cause.timeoutType === 'HEARTBEAT'
        ? 'Its worker stopped answering (steps.heartbeatTimeout in temporal.yaml).'
        : 'It took longer than allowed (steps.timeout in temporal.yaml).';
    return { kind: 'fault', message };
  }
  const type = cause instanceof ApplicationFailure ? cause.type : undefined;
  const kind =
    type === 'usage' || type === 'refusal' || type === 'held' || type === 'cancelled' ? type : 'fault';
  return { kind, message: cause?.message ?? error.message };
}

function onTemporal({ timeout, heartbeatTimeout, retry }: StepPolicy): Runner {
  const activities = (summary: string): Activities =>
    proxyActivities<Activities>({
      summary,
      startToCloseTimeout: timeout,
      heartbeatTimeout,
      retry,
      // Temporal will not close a workflow while results keep arriving, so the steps are stopped first.
      cancellationType: 'WAIT_CANCELLATION_COMPLETED',
    });
  return { activities, sleep, explain };
}

/** For a run that cannot keep its journal. Temporal alone would say only that an activity failed. */
const failedTo =
  (what: string) =>
  (error: unknown): never => {
    if (isCancellation(error)) throw error;
    throw ApplicationFailure.nonRetryable(
      `The run could not be ${what}: ${explain(error).message}`,
      'RunFailed',
    );
  };

/** A run that did not succeed ends as failed or cancelled in Temporal too, where monitoring looks. */
function conclude(report: RunReport): RunReport {
  if (report.outcome === 'succeeded' || report.outcome === 'nothing-due') return report;
  if (CancellationScope.current().consideredCancelled) throw new CancelledFailure('Cancelled.');
  const [first] = report.steps.filter(({ failure }) => failure);
  const message = first ? `${first.name}: ${first.failure?.message}` : 'Its command is gone.';
  throw ApplicationFailure.nonRetryable(message, first?.state === 'held' ? 'RunHeld' : 'RunFailed', report);
}

/** Files into a new data version. */
export async function loadFiles(request: LoadRequest, policy: StepPolicy): Promise<LoadResult> {
  const outcome = await onTemporal(policy).activities('load').ingest(request).catch(explain);
  if ('version' in outcome) return outcome;
  if (outcome.kind === 'cancelled') throw new CancelledFailure(outcome.message);
  throw ApplicationFailure.nonRetryable(outcome.message, outcome.kind);
}

/** A run that a command starts and waits for. */
export async function calculation(input: RunInput, policy: StepPolicy): Promise<RunReport> {
  return conclude(await orchestrate(input, onTemporal(policy)));
}

/** A run that a schedule starts. With no command behind it, it keeps its own journal. */
export async function scheduledRun(input: ScheduleInput, policy: StepPolicy): Promise<RunReport> {
  const runner = onTemporal(policy);
  const { typedSearchAttributes, startTime, workflowId, runId } = workflowInfo();
  // Catching up or backfilling, a run is for the time it was scheduled, not the time it starts.
  const scheduledAt = (typedSearchAttributes.get(SCHEDULED_TIME) ?? startTime).getTime();
  const firing = { scheduledAt, startedAt: startTime.getTime(), workflowId, unique: runId.slice(-6) };
  const { run, task } = await runner
    .activities(`open ${input.schedule}`)
    .openRun(input, firing)
    .catch(failedTo('opened'));
  const wait = { until: scheduledAt + input.deadline, checkEvery: input.checkEvery };
  const report = await orchestrate({ run, task, wait }, runner);
  await CancellationScope.nonCancellable(() =>
    runner.activities(`end of run ${run}`).closeRun(run, report).catch(failedTo('ended')),
  );
  return conclude(report);
}
