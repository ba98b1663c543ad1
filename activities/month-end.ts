import type { Job, StepControl, StepResult } from '../ledger/job.js';
import type { MonthEndPlan } from '../ledger/planning/plan.js';
import { publish, sameFigures, type LedgerDraft, type DueResult } from '../ledger/publish.js';
import { TracedContext } from '../ledger/traced-context.js';
import { compareText } from '../methodology/dates.js';
import { liquidityInputs, windowStart } from '../methodology/measures/liquidity-inputs.js';
import { assembleMonthEnd } from '../methodology/measures/month-end.js';
import type { MonthEnd } from '../methodology/results.js';
import { Database } from '../store/database.js';
import { measureLiquidity, prepareLiquidity } from '../store/liquidity.js';
import { monthEndLedger } from '../store/results.js';
import type { Store } from '../store/store.js';

/** Reference months x series measured in one pass, which bounds memory on a large market. */
const BATCH_LISTINGS = 1200;

function calculate(draft: LedgerDraft<MonthEnd>, months: DueResult[], control: StepControl): Promise<void> {
  const { vintage } = draft;
  const { manifest, data } = vintage.loaded;
  const size = Math.max(1, Math.floor(BATCH_LISTINGS / Math.max(1, data.series.length)));
  return Database.with(async (db) => {
    await prepareLiquidity(db, vintage.store, manifest, months[0]?.from ?? '', months.at(-1)?.to ?? '');
    for (let start = 0; start < months.length; start += size) {
      const batch = months.slice(start, start + size).map((due) => {
        const context = new TracedContext(vintage);
        return { due, context, inputs: liquidityInputs(context.market, due.name) };
      });
      const measured = await measureLiquidity(
        db,
        batch.map(({ inputs }) => inputs),
        (query) => control.checkpoint(query),
      );
      for (const { due, context, inputs } of batch)
        draft.add(due, context, assembleMonthEnd(context.market, due.name, inputs, measured(due.name)));
    }
  });
}

/** The liquidity of every listed series at each of a year's month-ends. */
export function publishMonthEnds(
  store: Store,
  job: Job,
  { year, months }: MonthEndPlan,
  control: StepControl,
): Promise<StepResult> {
  return publish<MonthEnd>(store, job, control, {
    label: 'month-end',
    ledgerIn: (scope) => monthEndLedger(store, scope, year),
    extends: sameFigures,
    covers: ({ entries }) => months.every((month) => entries.some(({ name }) => name === month)),
    async fill(draft) {
      const { calendar } = draft.vintage.loaded.data;
      for (const entry of draft.previous?.entries ?? []) if (!months.includes(entry.name)) draft.keep(entry);
      const all = months.map((month) => ({
        name: month,
        from: windowStart(month),
        to: calendar.lastBusinessDay(month),
      }));
      const stale = all.filter((due) => !draft.reuse(due));
      if (stale.length > 0) await calculate(draft, stale, control);
      draft.entries.sort((a, b) => compareText(a.name, b.name));
    },
  });
}
