// Published results that the data no longer bears out, as after a revert. They need steps although nothing of them is due.
import { monthOf, type Day } from '../../methodology/dates.js';
import { parentsOf, underlyingOf } from '../../methodology/rules/rulebook.js';
import { TABLE_NAMES } from '../../store/data/tables.js';
import { lastLoadedDay } from '../../store/data/versions.js';
import { indexLedger, type Entry } from '../../store/results.js';
import type { JobInputs } from '../inputs/job-inputs.js';
import type { IndexPlan, Plan } from './plan.js';

/** Whether an index was calculated from an input that it now lacks. It may have done without a table that was never loaded. */
export function hasLostInputs({ store, job }: JobInputs, { index, needs }: Plan['skipped'][number]): boolean {
  return (['reviews', 'levels'] as const).some((kind) => {
    const ledger = indexLedger(store, job.scope, index, kind).latest();
    if (!ledger?.entries.length || !store.data.has(ledger.dataVersion)) return false;
    const { tables } = store.data.read(ledger.dataVersion);
    return needs.some((input) => input in tables || !TABLE_NAMES.some((table) => table === input));
  });
}

/** The steps of an index whose published results reach past the data, or all of them if it is withdrawn. */
export function planWithdrawal(inputs: JobInputs, index: string, whole: boolean): IndexPlan | undefined {
  const { manifest, data } = inputs.loaded;
  const rulebook = inputs.rulebook(index);
  const lastDay =
    (rulebook.formula?.kind === 'currency' ? data.tables.fx.at(-1)?.date : lastLoadedDay(manifest)) ?? '';
  const span = (
    entries: readonly Entry[],
    isPast: (last: Entry) => boolean,
    from: (first: Entry) => Day,
    to = from,
  ) => {
    const [first, last] = [entries[0], entries.at(-1)];
    return first && last && (whole || isPast(last)) ? { from: from(first), to: to(last) } : undefined;
  };
  const steps = {
    reviews: span(
      inputs.entries(index, 'reviews'),
      ({ from }) => from > lastDay,
      ({ name }) => name,
    ),
    levels: span(
      inputs.entries(index, 'levels'),
      ({ to }) => to > lastDay,
      ({ from }) => from,
      ({ to }) => to,
    ),
    watchlists: span(
      inputs.entries(index, 'watchlists'),
      ({ to }) => monthOf(to) > inputs.lastWholeMonth(),
      ({ from }) => monthOf(from),
      ({ to }) => monthOf(to),
    ),
  };
  if (!Object.values(steps).some(Boolean)) return undefined;
  return { index, parents: parentsOf(rulebook), underlying: underlyingOf(rulebook), ...steps };
}

/** The steps that are due, and the withdrawals where none is. Sources come first. */
export function withWithdrawals(
  inputs: JobInputs,
  due: readonly IndexPlan[],
  withdrawals: readonly IndexPlan[],
): IndexPlan[] {
  return [...inputs.rulebooks.keys()].flatMap((id) => {
    const [plan, rest] = [due, withdrawals].map((plans) => plans.find(({ index }) => index === id));
    if (!plan || !rest) return plan ?? rest ?? [];
    const { reviews = rest.reviews, levels = rest.levels, watchlists = rest.watchlists } = plan;
    return { ...plan, reviews, levels, watchlists };
  });
}
