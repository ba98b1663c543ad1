import { storeRulebook } from '../../ledger/inputs/what-ifs.js';
import type { CalculationRequest } from '../../ledger/planning/plan.js';
import { afterRun } from '../../ledger/reading/gate.js';
import { unique } from '../../methodology/collections.js';
import type { Day } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';
import { inEnglish } from '../../notices/words.js';
import { loadedMonths } from '../../store/data/versions.js';
import type { Store } from '../../store/store.js';
import { runCalculation } from '../run.js';
import type { CloseOptions, ReplayOptions, ReplayReport } from './types.js';

/** A failed step throws, so that a program cannot go on to read older results as if they were new. */
async function calculate(
  store: Store,
  asked: CalculationRequest,
  { indices, followOfficial, strict, suspectAbove, inProcess, signal }: CloseOptions,
  onNotice: (message: string) => void,
): Promise<ReplayReport> {
  signal?.throwIfAborted();
  const { run, runner, outcome, request, plan, steps, warnings } = await runCalculation(
    store,
    { ...asked, followOfficial, strict, suspectAbove, indices: indices && [...indices] },
    { inProcess, signal, onNotice },
  );
  if (outcome === 'failed' || outcome === 'cancelled') {
    signal?.throwIfAborted();
    const failures = steps.flatMap(({ failure }) => failure ?? []);
    const message =
      unique(failures.map((failure) => failure.message)).join('\n') || `Run ${run} did not finish.`;
    throw failures.some(({ kind }) => kind === 'fault') ? new Error(message) : new Refusal(message);
  }
  return {
    run,
    runner,
    indices: plan?.indices.map(({ index }) => index) ?? [],
    skipped: plan?.skipped ?? [],
    restated: steps.flatMap(({ result }) => result?.restated ?? []),
    warnings: [
      ...(plan?.notes ?? []),
      ...warnings,
      ...(request && plan ? (await afterRun(store, request, plan)).map(inEnglish) : []),
    ],
  };
}

export function replay(
  store: Store,
  options: ReplayOptions,
  onNotice: (message: string) => void,
): Promise<ReplayReport> {
  const { from, to = loadedMonths(store).to, rules } = options;
  const months = { from: from ?? loadedMonths(store).from, keepStart: from ? undefined : true, to };
  return calculate(
    store,
    { kind: 'replay', ...months, rules: rules && storeRulebook(store, rules) },
    options,
    onNotice,
  );
}

export const close = (
  store: Store,
  date: Day,
  options: CloseOptions,
  onNotice: (message: string) => void,
): Promise<ReplayReport> => calculate(store, { kind: 'close', date }, options, onNotice);
