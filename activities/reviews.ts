import { sameFigures } from '../ledger/publishing/draft.js';
import type { Job, StepControl, StepResult } from '../ledger/job.js';
import type { IndexPlan } from '../ledger/planning/plan.js';
import { publish } from '../ledger/publishing/publish.js';
import { earliest, latest } from '../methodology/dates.js';
import { present } from '../methodology/decimal.js';
import { estimateEffects } from '../methodology/effects/of-review.js';
import { explained, required } from '../methodology/errors.js';
import { shortfallOfCloses } from '../methodology/market/shortfalls.js';
import { monthEndsOfReviews } from '../methodology/month-end-needs.js';
import { isFollower } from '../methodology/official/rulebooks.js';
import type { Snapshot } from '../methodology/results.js';
import { calculateReview } from '../methodology/review.js';
import { notice, quoted } from '../notices/notice.js';
import { lastLoadedDay } from '../store/data/versions.js';
import { indexLedger } from '../store/results.js';
import type { Store } from '../store/store.js';
import { contextFor } from './month-end.js';

/** An index's reviews in order, each reading the one before. */
export function publishReviews(
  store: Store,
  job: Job,
  plan: IndexPlan,
  control: StepControl,
): Promise<StepResult> {
  const { index } = plan;
  const { from, to } = required(plan.reviews, `reviews to run for ${index}`);
  return publish<Snapshot>(store, job, control, {
    label: index,
    index,
    ledgerIn: (scope) => indexLedger(store, scope, index, 'reviews'),
    extends: sameFigures,
    covers: ({ entries }) => [from, to].every((review) => entries.some(({ name }) => name === review)),
    async fill(draft) {
      const { inputs } = draft;
      inputs.useDraft(index, draft.entries);
      // Another run may have gone further since this one was planned.
      const published = plan.restart ? [] : (draft.previous?.entries.map(({ name }) => name) ?? []);
      const lastDay = lastLoadedDay(inputs.loaded.manifest) ?? '';
      for (const review of inputs.timetable.between(
        index,
        earliest(from, ...published),
        latest(to, ...published),
      )) {
        if (review.priceDate > lastDay) break;
        const due = {
          name: review.review,
          from: review.priceDate,
          to: review.effectiveDate,
          dependencies: { dates: review },
        };
        if (draft.reuse(due)) continue;
        await control.checkpoint(review.review);
        const stated = monthEndsOfReviews(inputs.outline(), index, [review]);
        const context = await contextFor(inputs, index, stated, control);
        const snapshot = explained(`${index} ${review.review}`, () =>
          calculateReview(context, index, review),
        );
        const idle =
          snapshot.calculated || snapshot.kind === 'reweight'
            ? []
            : [notice('not-calculated', { index, review: review.review })];
        const notices = [
          ...present([snapshot.rules.warning]).map(quoted),
          ...(isFollower(index) ? snapshot.notes : []),
          ...shortfallOfCloses(context.market, review.priceDate, review.priceDate),
        ];
        const effects = estimateEffects(context, snapshot);
        const coverage = snapshot.coverage?.missing.length ? snapshot.coverage : undefined;
        inputs.basket(
          draft.add({ ...due, notices, effects, coverage }, context, snapshot, [
            ...idle,
            ...(coverage ? [] : snapshot.warnings),
          ]),
          snapshot,
        );
      }
    },
  });
}
