// The order of a run's steps. Temporal and --in-process both run this code.
import type {
  StepCall,
  Failure,
  RunReport,
  IndexStates,
  LevelStates,
  StepOutcome,
} from '../activities/contract.js';
import type { InboxCheck } from '../activities/inbox.js';
import type { Activities } from '../activities/index.js';
import type { CalculationRequest, Plan } from '../ledger/planning/plan.js';
import { isCompanion, stepsFrom, stepsOf, type Step } from '../ledger/planning/steps.js';
import type { RunInput } from './contract.js';

const MOST_WARNINGS = 50;
/** A held run calculates at most so many times. With every index, each adds some 900 events to its history. */
const MOST_PASSES = 20;

/** What differs between the two ways of running. */
export interface Runner {
  /** The activities, to be shown in Temporal under a summary. */
  activities(summary: string): Activities;
  sleep(milliseconds: number): Promise<void>;
  explain(error: unknown): Failure;
}

type Work<T> = (activities: Activities, call: StepCall) => Promise<T>;

function stopped(name: string, failure: Failure): StepOutcome {
  if (failure.kind === 'cancelled') return { name, state: 'cancelled' };
  return { name, state: failure.kind === 'held' ? 'held' : 'failed', failure };
}

/** The held steps, and all that follows from them. */
const heldSteps = (steps: Step[], outcomes: StepOutcome[]): string[] =>
  outcomes.filter(({ state }) => state === 'held').flatMap(({ name }) => [...stepsFrom(name, steps)]);

function levelStatesOf(steps: Step[], outcomes: StepOutcome[]): LevelStates {
  const held = heldSteps(steps, outcomes);
  const states: LevelStates = {};
  for (const { name, kind, index } of steps) {
    if (kind !== 'levels' || !index || isCompanion(index)) continue;
    const done = outcomes.some((outcome) => outcome.name === name && outcome.state === 'done');
    states[index] = done ? 'done' : held.includes(name) ? 'held' : 'failed';
  }
  return states;
}

function statesOf(steps: Step[], outcomes: StepOutcome[]): IndexStates {
  const held = heldSteps(steps, outcomes);
  const undone = outcomes.filter(({ state }) => state !== 'done').map(({ index }) => index);
  const indicesOf = (some: Step[]): string[] => [...new Set(some.flatMap(({ index }) => index ?? []))];
  return {
    current: indicesOf(steps.filter(({ kind, index }) => kind === 'reviews' && !undone.includes(index))),
    held: indicesOf(steps.filter(({ name, kind }) => kind !== 'watchlists' && held.includes(name))),
  };
}

function start(step: Step, call: StepCall, activities: Activities, steps: Step[], needed: StepOutcome[]) {
  switch (step.kind) {
    case 'month-end':
      return activities.publishMonthEnds(call, step.job, step.year);
    case 'reviews':
      return activities.publishReviews(call, step.job, step.plan);
    case 'levels':
      return activities.publishLevels(call, step.job, step.plan);
    case 'watchlists':
      return activities.publishWatchlists(call, step.job, step.plan);
    case 'pro-forma':
      return activities.writeProForma(call, step.date, statesOf(steps, needed));
    case 'outbox':
      return activities.deliverOutbox(call, step.date, levelStatesOf(steps, needed));
  }
}

/** Starts each step once those it needs are done, so that a failure stops only what depends on it. */
function runSteps(
  { run, redo }: RunInput,
  steps: Step[],
  runner: Runner,
  warnings: string[],
): Promise<StepOutcome[]> {
  const forced = redo ? stepsFrom(redo, steps) : new Set<string>();
  const started = new Map<string, Promise<StepOutcome>>();

  async function runStep(step: Step): Promise<StepOutcome> {
    const { name, index } = step;
    if (step.after) await Promise.all(step.after.flatMap((other) => started.get(other) ?? []));
    const needed = await Promise.all(step.needs.flatMap((need) => started.get(need) ?? []));
    if (needed.some(({ state }) => state === 'cancelled')) return { name, index, state: 'cancelled' };
    if (needed.some(({ state }) => state !== 'done') && !step.regardless) {
      return { name, index, state: 'blocked' };
    }
    try {
      const call = { run, step: name, force: forced.has(name) };
      const { warnings: own, ...result } = await start(step, call, runner.activities(name), steps, needed);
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
  const ifAllDone = plan ? 'succeeded' : 'nothing-due';
  const outcome = has('cancelled') ? 'cancelled' : has('failed') || has('held') ? 'failed' : ifAllDone;
  const warnings = [...new Set(all)];
  const dropped = warnings.splice(MOST_WARNINGS).length;
  if (dropped > 0) warnings.push(`There are ${dropped} more warnings.`);
  return { outcome, request, plan, steps, warnings };
}

/** A later pass reuses what an earlier one published, and must not hide that it was a restatement. */
function withEarlier(outcome: StepOutcome, earlier: StepOutcome[]): StepOutcome {
  const restated = earlier.find(({ name }) => name === outcome.name)?.result?.restated ?? [];
  if (!outcome.result || outcome.result.restated.length > 0) return outcome;
  return { ...outcome, result: { ...outcome.result, restated } };
}

export async function orchestrate(input: RunInput, runner: Runner): Promise<RunReport> {
  const { run, task, redo, wait } = input;
  const prepared = new Map<string, StepOutcome>();
  const warnings: string[] = [];

  async function prepare<T>(name: string, work: Work<T>): Promise<T | undefined> {
    try {
      const result = await work(runner.activities(name), { run, step: name });
      prepared.set(name, { name, state: 'done' });
      return result;
    } catch (error) {
      prepared.set(name, stopped(name, runner.explain(error)));
      return undefined;
    }
  }

  /** Looks at the inbox until there is nothing more to wait for. The activity minds the deadline. */
  const watch = (name: string, look: Work<InboxCheck>) =>
    prepare(name, async (activities, call) => {
      for (;;) {
        const inbox = await look(activities, call);
        warnings.push(...inbox.warnings);
        if (!inbox.waitingFor) return inbox;
        await runner.sleep(wait?.checkEvery ?? 0);
      }
    });

  let inbox =
    task.kind === 'scheduled'
      ? await watch('inbox', (activities, call) => activities.checkInbox(call, task, wait?.until))
      : undefined;
  const request = task.kind === 'scheduled' ? inbox?.due : task;
  let plan: Plan | undefined;
  let steps: StepOutcome[] = [];
  for (let pass = 1; request; pass++) {
    plan = await prepare('plan', (activities, call) => activities.plan(call, request, redo));
    if (!plan) break;
    const outcomes = await runSteps(input, stepsOf(request, plan), runner, warnings);
    steps = outcomes.map((outcome) => withEarlier(outcome, steps));
    const states = steps.map(({ state }) => state);
    const held = states.includes('held') && !states.includes('cancelled');
    if (!held || !wait || Date.now() >= wait.until || pass === MOST_PASSES) break;
    const planned = inbox?.basis;
    inbox = await watch('hold', (activities, call) => activities.checkHold(call, planned, wait.until));
    if (!inbox) break;
  }
  return report([...prepared.values(), ...steps], warnings, request, plan);
}
