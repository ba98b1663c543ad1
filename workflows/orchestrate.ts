// The order of a run's steps. Temporal and --in-process both run this code.
import type { StepCall, Failure, RunReport, ScheduledDay, StepOutcome } from '../activities/contract.js';
import type { Activities } from '../activities/index.js';
import type { Job, StepResult } from '../ledger/job.js';
import type { CalculationRequest, Plan } from '../ledger/planning/plan.js';
import { stepsFrom, stepsOf, type Step } from '../ledger/planning/steps.js';
import type { RunInput } from './contract.js';

const MOST_WARNINGS = 50;

/** What differs between the two ways of running. */
export interface Runner {
  activities: Activities;
  sleep(milliseconds: number): Promise<void>;
  explain(error: unknown): Failure;
}

const stopped = (name: string, failure: Failure): StepOutcome =>
  failure.kind === 'cancelled' ? { name, state: 'cancelled' } : { name, state: 'failed', failure };

/** Loads the inbox until the day's data is in it. Past the deadline the activity refuses. */
async function awaitData(
  { run, wait }: RunInput,
  day: ScheduledDay,
  runner: Runner,
  warnings: string[],
): Promise<CalculationRequest | undefined> {
  for (;;) {
    const inbox = await runner.activities.checkInbox({ run, step: 'inbox' }, day, wait?.until);
    warnings.push(...inbox.warnings);
    if (!inbox.waitingFor) return inbox.due;
    await runner.sleep(wait?.checkEvery ?? 0);
  }
}

function start(step: Step, job: Job, call: StepCall, activities: Activities): Promise<StepResult> {
  switch (step.kind) {
    case 'month-end':
      return activities.publishMonthEnds(call, job, step.year);
    case 'reviews':
      return activities.publishReviews(call, job, step.plan);
    case 'levels':
      return activities.publishLevels(call, job, step.plan);
    case 'watchlists':
      return activities.publishWatchlists(call, job, step.plan);
    case 'pro-forma':
      return activities.writeProForma(call, step.date);
  }
}

/** Starts each step once those it needs are done, so that a failure stops only what depends on it. */
function runSteps(
  { run, redo }: RunInput,
  job: Job,
  steps: Step[],
  runner: Runner,
  warnings: string[],
): Promise<StepOutcome[]> {
  const forced = redo ? stepsFrom(redo, steps) : new Set<string>();
  const started = new Map<string, Promise<StepOutcome>>();

  async function runStep(step: Step): Promise<StepOutcome> {
    const { name, index } = step;
    const needed = await Promise.all(step.needs.flatMap((need) => started.get(need) ?? []));
    if (needed.some(({ state }) => state === 'cancelled')) return { name, index, state: 'cancelled' };
    if (needed.some(({ state }) => state !== 'done') && !step.regardless) {
      return { name, index, state: 'blocked' };
    }
    try {
      const call = { run, step: name, force: forced.has(name) };
      const { warnings: own, ...result } = await start(step, job, call, runner.activities);
      warnings.push(...own);
      return { name, index, state: 'done', result };
    } catch (error) {
      return { ...stopped(name, runner.explain(error)), index };
    }
  }

  for (const step of steps) started.set(step.name, runStep(step));
  return Promise.all(started.values());
}

function report(steps: StepOutcome[], all: string[], request?: CalculationRequest, plan?: Plan): RunReport {
  const has = (wanted: StepOutcome['state']): boolean => steps.some(({ state }) => state === wanted);
  const outcome = has('cancelled')
    ? 'cancelled'
    : has('failed')
      ? 'failed'
      : plan
        ? 'succeeded'
        : 'nothing-due';
  const warnings = [...new Set(all)];
  const dropped = warnings.splice(MOST_WARNINGS).length;
  if (dropped > 0) warnings.push(`There are ${dropped} more warnings.`);
  return { outcome, request, plan, steps, warnings };
}

export async function orchestrate(input: RunInput, runner: Runner): Promise<RunReport> {
  const { run, task, redo } = input;
  const steps: StepOutcome[] = [];
  const warnings: string[] = [];

  async function prepare<T>(name: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      const result = await work();
      steps.push({ name, state: 'done' });
      return result;
    } catch (error) {
      steps.push(stopped(name, runner.explain(error)));
      return undefined;
    }
  }

  const request =
    task.kind === 'scheduled' ? await prepare('inbox', () => awaitData(input, task, runner, warnings)) : task;
  const plan =
    request && (await prepare('plan', () => runner.activities.plan({ run, step: 'plan' }, request, redo)));
  if (request && plan)
    steps.push(...(await runSteps(input, plan.job, stepsOf(request, plan), runner, warnings)));
  return report(steps, warnings, request, plan);
}
