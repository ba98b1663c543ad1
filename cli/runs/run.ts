// Runs a calculation for a person at a terminal.
import type { Task } from '../../activities/contract.js';
import type { Plan } from '../../ledger/planning/plan.js';
import { nameIn, plansOf } from '../../ledger/planning/steps.js';
import { afterRun } from '../../ledger/reading/gate.js';
import type { Published } from '../../ledger/reading/published.js';
import { groupBy } from '../../methodology/collections.js';
import { Held, Refusal, UsageError } from '../../methodology/errors.js';
import { runCalculation, type RunOptions, type RunResult } from '../../runtime/run.js';
import type { Store } from '../../store/store.js';
import type { Format } from '../options.js';
import { tell, warn } from '../output.js';
import { counted, someOf } from '../prose.js';
import { interruptible } from './interrupt.js';
import { ProgressDisplay } from './progress.js';
import { describeTask, duration } from './words.js';

const MOST_WARNINGS = 12;

export interface CommandRun extends Pick<RunOptions, 'inProcess' | 'rerun'> {
  /** How to print the result to standard output. Without it, only standard error is written to. */
  format?: Format;
}

function tellNotes({ run, plan, steps, warnings }: RunResult): void {
  for (const [needs, left] of groupBy(plan?.skipped ?? [], (skipped) => skipped.needs.join(' and '))) {
    tell(`Left out for lack of ${needs}: ${left.map(({ index }) => index).join(', ')}`);
  }
  for (const note of new Set(plan?.notes)) tell(note);
  for (const warning of warnings.slice(0, MOST_WARNINGS)) warn(warning);
  if (warnings.length > MOST_WARNINGS) tell(`More warnings: bmv status ${run}`);
  const restated = steps.flatMap(({ name, result }) =>
    name === 'pro-forma' || name === 'outbox' ? [] : (result?.restated ?? []),
  );
  if (restated.length > 0) tell(`Restated: ${someOf(restated)}`);
  const rewritten = steps.find(({ name }) => name === 'pro-forma')?.result?.restated ?? [];
  if (rewritten.length > 0) tell(`Rewrote pro-forma files that were delivered: ${rewritten.join(', ')}`);
  const revised = steps.find(({ name }) => name === 'outbox')?.result?.restated ?? [];
  if (revised.length > 0) tell(`Delivered again: ${revised.join(', ')}`);
}

/** The plan cut to what ran to its end, so that no summary passes older results off as this run's. */
function succeededPart({ plan, steps, outcome }: RunResult): Plan | undefined {
  if (outcome === 'succeeded') return plan;
  const undone = steps.filter(({ state }) => state !== 'done');
  if (!plan || outcome === 'cancelled' || undone.some(({ name }) => name.startsWith('month-end')))
    return undefined;
  const [first = plan, ...others] = plansOf(plan).map((part) => ({
    ...part,
    indices: part.indices.filter(({ index }) => !undone.some((step) => step.index === nameIn(part, index))),
  }));
  const anyDone = [first, ...others].some(({ indices }) => indices.length > 0);
  return anyDone ? { ...first, ...(plan.others && { others }) } : undefined;
}

function failureOf({ run, outcome, steps }: RunResult): Refusal {
  if (outcome === 'cancelled') {
    return new Refusal(`The run was cancelled. What it published is kept; "bmv rerun ${run}" does the rest.`);
  }
  const failed = steps.filter(({ failure }) => failure);
  const held = failed.filter(({ state }) => state === 'held').length;
  const wrongCall = failed.every(({ failure }) => failure?.kind === 'usage');
  const Kind = wrongCall ? UsageError : held === failed.length ? Held : Refusal;
  if (failed[0]?.name === 'plan') return new Kind(failed[0].failure?.message);
  const causes = [...groupBy(failed, ({ failure }) => failure?.message)].map(
    ([message, same]) => `  ${someOf(same.map(({ name }) => name))}: ${message}`,
  );
  const blocked = steps.filter(({ state }) => state === 'blocked').map(({ name }) => name);
  const counts = [
    ...(failed.length > held ? [`${counted(failed.length - held, 'step')} failed.`] : []),
    ...(held > 0 ? [`${counted(held, 'step')} ${held === 1 ? 'is' : 'are'} held.`] : []),
  ];
  const lines = [counts.join(' '), ...causes];
  if (blocked.length > 0) lines.push(`Not run because of that: ${someOf(blocked)}`);
  return new Kind(
    [...lines, `Once ${Kind === Held ? 'it is released' : 'the cause is mended'}: bmv rerun ${run}`].join(
      '\n',
    ),
  );
}

/** Shows progress, notes and warnings, stops on Ctrl-C, and throws a `Refusal` unless every step succeeded. */
export async function runWithProgress(
  store: Store,
  task: Task,
  options: CommandRun = {},
): Promise<RunResult> {
  const startedAt = Date.now();
  const display = new ProgressDisplay(describeTask(task));
  let result: RunResult;
  try {
    result = await interruptible((signal) =>
      runCalculation(store, task, {
        ...options,
        signal,
        onProgress: (progress) => display.update(progress),
        onNotice: (message) => display.notice(message),
      }),
    );
  } finally {
    display.finish();
  }
  const { outcome, request, steps } = result;
  tellNotes(result);
  if (outcome === 'nothing-due') tell('Nothing is due on that day.');
  if (outcome === 'succeeded')
    tell(`Finished ${counted(steps.length, 'step')} in ${duration(Date.now() - startedAt)}.`);
  const plan = succeededPart(result);
  const failure = outcome === 'failed' || outcome === 'cancelled' ? failureOf(result) : undefined;
  try {
    const { format } = options;
    if (request && plan) {
      const summarise = async (published: Published): Promise<void> =>
        format && (await import('./summary.js')).printRunSummary(published, request, plan, format);
      (await afterRun(store, request, plan, summarise)).forEach(warn);
    }
  } catch (error) {
    // The run's own failure is the one to hear of.
    if (!failure) throw error;
  }
  if (!failure) return result;
  throw failure;
}
