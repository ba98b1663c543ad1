import type { Job, StepControl, StepResult } from '../ledger/job.js';
import { onlyAdds, periodsDue } from '../ledger/publishing/periods.js';
import type { IndexPlan } from '../ledger/planning/plan.js';
import { publish } from '../ledger/publishing/publish.js';
import { earliest, latest } from '../methodology/dates.js';
import { explained, required } from '../methodology/errors.js';
import { monthEndsOfLevels } from '../methodology/month-end-needs.js';
import type { LevelPeriod } from '../methodology/results.js';
import { distinct } from '../notices/notice.js';
import { indexLedger, readResult, type Entry } from '../store/results.js';
import type { Store } from '../store/store.js';
import { contextFor } from './month-end.js';

/** An index's daily levels, a period at a time, each starting from the one before. */
export function publishLevels(
  store: Store,
  job: Job,
  plan: IndexPlan,
  control: StepControl,
): Promise<StepResult> {
  const { index } = plan;
  const { from, to } = required(plan.levels, `levels to run for ${index}`);
  return publish<LevelPeriod>(store, job, control, {
    label: `${index} levels`,
    index,
    ledgerIn: (scope) => indexLedger(store, scope, index, 'levels'),
    extends: onlyAdds,
    covers: ({ entries }) =>
      entries.some((entry) => entry.from <= from) && entries.some((entry) => entry.to >= to),
    async fill(draft) {
      const { inputs } = draft;
      // Another run may have gone further since this one was planned.
      const published = plan.restart ? [] : (draft.previous?.entries ?? []);
      const [first, last] = [
        earliest(from, published[0]?.from ?? from),
        latest(to, published.at(-1)?.to ?? to),
      ];
      let before: { entry: Entry; period?: LevelPeriod } | undefined;
      for (const next of periodsDue(inputs, index, first, last)) {
        const due = { ...next, dependencies: { ...next.dependencies, previous: before?.entry.content } };
        const reused = draft.reuse(due);
        if (reused) {
          before = { entry: reused };
          continue;
        }
        await control.checkpoint(due.to);
        const carry = before ? (before.period ?? readResult<LevelPeriod>(store, before.entry)).carry : null;
        const stated = monthEndsOfLevels(inputs.outline(), index, due.from, due.to);
        const context = await contextFor(inputs, index, stated, control);
        const { period, ...own } = explained(`${index} levels from ${due.from}`, () =>
          due.calculate(context, carry),
        );
        const notices = distinct([...(due.notices ?? []), ...(own.notices ?? [])]);
        const effects = [...(due.effects ?? []), ...(own.effects ?? [])];
        const warnings = period.alerts.map(({ message }) => message);
        before = { entry: draft.add({ ...due, notices, effects }, context, period, warnings), period };
      }
    },
  });
}
