import { sameFigures, type DueResult } from '../ledger/publishing/draft.js';
import type { Job, StepControl, StepResult } from '../ledger/job.js';
import { measureMonthEnds } from '../ledger/publishing/month-ends.js';
import type { MonthEndPlan } from '../ledger/planning/plan.js';
import { versionsOnDemand } from '../ledger/publishing/on-demand.js';
import { publish } from '../ledger/publishing/publish.js';
import type { JobInputs } from '../ledger/inputs/job-inputs.js';
import { TracedContext } from '../ledger/inputs/traced-context.js';
import { groupBy } from '../methodology/collections.js';
import { compareText, yearOf, type Month } from '../methodology/dates.js';
import { windowStart } from '../methodology/measures/liquidity-inputs.js';
import { type MonthEnd, OFFICIAL } from '../methodology/results.js';
import { monthEndLedger } from '../store/results.js';
import type { Store } from '../store/store.js';

/** The liquidity of every listed series at each of a year's month-ends. */
export function publishMonthEnds(
  store: Store,
  job: Job,
  { year, months, withdrawn = [] }: MonthEndPlan,
  control: StepControl,
): Promise<StepResult> {
  return publish<MonthEnd>(store, job, control, {
    label: 'month-end',
    year,
    ledgerIn: (scope) => monthEndLedger(store, scope, year),
    extends: sameFigures,
    covers: ({ entries }) => months.every((month) => entries.some(({ name }) => name === month)),
    async fill(draft) {
      const { calendar } = draft.inputs.loaded.data;
      const dueIn = (month: Month): DueResult => ({
        name: month,
        from: windowStart(month),
        to: calendar.lastBusinessDay(month),
      });
      for (const entry of draft.previous?.entries ?? [])
        if (![...months, ...withdrawn].includes(entry.name)) draft.keep(entry);
      const stale = months.filter((month) => !draft.reuse(dueIn(month)));
      if (stale.length > 0) {
        const fresh = stale.filter(
          (month) => job.scope === OFFICIAL && !draft.previous?.entries.some(({ name }) => name === month),
        );
        const versions = await versionsOnDemand(store, fresh, job.dataVersion);
        await measureMonthEnds(
          draft.inputs,
          stale,
          (monthEnd, context) =>
            draft.add(
              { ...dueIn(monthEnd.month), firstVersion: versions.get(monthEnd.month) },
              context,
              monthEnd,
            ),
          (query) => control.checkpoint(query),
        );
      }
      draft.entries.sort((a, b) => compareText(a.name, b.name));
    },
  });
}

/**
 * The context of a calculation that has stated its month-ends. The plan's are published already, but a step goes further
 * than its plan if another run did, and a plan that an earlier release recorded may lack some.
 */
export async function contextFor(
  inputs: JobInputs,
  index: string,
  stated: readonly Month[],
  control: StepControl,
): Promise<TracedContext> {
  for (const [year, months] of groupBy(inputs.unmeasured(stated), yearOf)) {
    await publishMonthEnds(
      inputs.store,
      inputs.job,
      { year, months },
      { checkpoint: (text) => control.checkpoint(text) },
    );
    inputs.forgetMonthEnds(year);
  }
  return new TracedContext(inputs, index, stated);
}
