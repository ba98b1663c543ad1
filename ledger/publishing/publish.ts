// The one mechanism behind skipped work, idempotent retries, restatements and racing workers.
import { groupBy, unique } from '../../methodology/collections.js';
import { Refusal } from '../../methodology/errors.js';
import { distinct, type Notice } from '../../notices/notice.js';
import { inEnglish } from '../../notices/words.js';
import type { Store } from '../../store/store.js';
import { LedgerDraft, type Publication } from './draft.js';
import { holdIfDue, refuseIfNewer } from './holds.js';
import type { Job, StepControl, StepResult } from '../job.js';
import { JobInputs } from '../inputs/job-inputs.js';

const MOST_LINES = 20;

/** Overlapping windows repeat a warning with other days, so the screen gets the last of each. The results keep them all. */
function condensed(warnings: readonly Notice[]): string[] {
  const alike = groupBy(distinct(warnings), (one) =>
    JSON.stringify(one.dates ? [one.code, one.series, one.index] : one),
  );
  return [...alike.values()].map(
    (same) =>
      inEnglish(same.at(-1) ?? '') +
      (same.length > 1 ? ` (${same.length - 1} more like it in earlier results.)` : ''),
  );
}

export function bounded(lines: readonly string[]): string[] {
  const all = unique(lines);
  return all.length > MOST_LINES
    ? [...all.slice(0, MOST_LINES - 1), `and ${all.length - MOST_LINES + 1} more`]
    : all;
}

/** Runs a step and publishes its ledger whole or not at all. If another process publishes first, it starts over from that. */
export async function publish<Result>(
  store: Store,
  job: Job,
  control: StepControl,
  publication: Publication<Result>,
): Promise<StepResult> {
  const ledger = publication.ledgerIn(job.scope);
  for (;;) {
    const number = ledger.lastNumber();
    const previous = number > 0 ? ledger.read(number) : undefined;
    refuseIfNewer(`${publication.label} was last published`, previous?.release);
    const inputs = await JobInputs.open(store, job);
    const draft = new LedgerDraft(inputs, previous, publication, control.force);
    const overtaken = previous !== undefined && previous.dataVersion > job.dataVersion;
    if (overtaken && publication.covers(previous))
      return { ...draft.outcome, reused: previous.entries.length };

    await publication.fill(draft).finally(() => draft.write());
    const outcome = {
      ...draft.outcome,
      restated: bounded(draft.outcome.restated),
      warnings: bounded(condensed(draft.warnings)),
    };
    holdIfDue(store, job, { ...publication, entries: draft.entries, byEngine: draft.byEngine });
    const same = JSON.stringify(draft.entries) === JSON.stringify(previous?.entries ?? []);
    if (
      same &&
      (previous?.suspectAbove === job.suspectAbove || !draft.entries.some(({ effects }) => effects))
    )
      return outcome;
    if (overtaken || inputs.newestSeen > job.dataVersion) {
      throw new Refusal(
        `Results from newer data were published while this run worked on data version ${job.dataVersion}. Run it again.`,
      );
    }
    if (ledger.publish(number + 1, draft.finish())) return outcome;
  }
}
