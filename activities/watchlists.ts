import type { Job, StepControl, StepResult } from '../ledger/job.js';
import type { IndexPlan } from '../ledger/planning/plan.js';
import { sameFigures } from '../ledger/publishing/draft.js';
import { publish } from '../ledger/publishing/publish.js';
import { groupBy } from '../methodology/collections.js';
import {
  earliest,
  firstDayOf,
  lastDayOf,
  latest,
  monthOf,
  monthsBetween,
  yearOf,
} from '../methodology/dates.js';
import { required } from '../methodology/errors.js';
import { monthEndsOfWatchlists } from '../methodology/month-end-needs.js';
import type { Watchlist } from '../methodology/results.js';
import { calculateWatchlist } from '../methodology/watchlist.js';
import { indexLedger } from '../store/results.js';
import type { Store } from '../store/store.js';
import { contextFor } from './month-end.js';

/** An index's month-end watchlists. They are small, so a year of them is stored as one result. */
export function publishWatchlists(
  store: Store,
  job: Job,
  plan: IndexPlan,
  control: StepControl,
): Promise<StepResult> {
  const { index } = plan;
  const { from, to } = required(plan.watchlists, `watchlists to run for ${index}`);
  return publish<Watchlist[]>(store, job, control, {
    label: `${index} watchlists`,
    index,
    ledgerIn: (scope) => indexLedger(store, scope, index, 'watchlists'),
    extends: (published, lists) => published.every((old) => lists.some((list) => sameFigures(list, old))),
    covers: ({ entries }) =>
      entries.some((entry) => entry.from <= firstDayOf(from)) &&
      entries.some((entry) => monthOf(entry.to) >= to),
    async fill(draft) {
      const published = plan.restart
        ? []
        : (draft.previous?.entries.flatMap((entry) => [monthOf(entry.from), monthOf(entry.to)]) ?? []);
      for (const [year, months] of groupBy(
        monthsBetween(
          earliest(from, ...published),
          earliest(latest(to, ...published), draft.inputs.lastWholeMonth()),
        ),
        yearOf,
      )) {
        const due = {
          name: String(year),
          from: firstDayOf(months[0] ?? from),
          to: lastDayOf(months.at(-1) ?? to),
        };
        if (draft.reuse(due)) continue;
        const stated = monthEndsOfWatchlists(
          draft.inputs.outline(),
          index,
          monthOf(due.from),
          monthOf(due.to),
        );
        const context = await contextFor(draft.inputs, index, stated, control);
        const lists: Watchlist[] = [];
        for (const month of months) {
          await control.checkpoint(month);
          lists.push(calculateWatchlist(context, index, month));
        }
        draft.add(due, context, lists);
      }
    },
  });
}
