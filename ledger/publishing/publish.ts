// The one mechanism behind skipped work, idempotent retries, restatements and racing workers.
import { groupBy, unique } from '../../methodology/collections.js';
import { Refusal } from '../../methodology/errors.js';
import { effectsIn } from '../../methodology/evidence/terms.js';
import { distinct, type Notice } from '../../notices/notice.js';
import { inEnglish } from '../../notices/words.js';
import { kindOfLedger } from '../../store/results.js';
import type { Store } from '../../store/store.js';
import { LedgerDraft, type Publication } from './draft.js';
import { holdIfDue, refuseIfNewer } from './holds.js';
import { nameOfWithdrawal, restatementOf, type Restatement } from './restatements.js';
import { hasOtherRules } from '../inputs/rule-changes.js';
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

/** Withdrawals come first, since a long list is cut. */
function outcomeOf<Result>(
  draft: LedgerDraft<Result>,
  label: string,
  { withdrawals }: Restatement,
): StepResult {
  // Levels whose review is gone can live on in the period before.
  const replaced =
    withdrawals.length > 0 ? [] : draft.dropped().map(({ name }) => `${label} ${name} (replaced)`);
  const withdrawn = withdrawals.map((one) => nameOfWithdrawal(label, one));
  return {
    ...draft.outcome,
    restated: bounded([...withdrawn, ...replaced, ...draft.outcome.restated]),
    warnings: bounded(condensed(draft.warnings)),
  };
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
    const number = ledger.highestNumber();
    ledger.refuseIfNewestLost();
    const previous = ledger.latest();
    refuseIfNewer(`${publication.label} was last published`, previous?.release);
    const inputs = await JobInputs.open(store, job);
    const draft = new LedgerDraft(inputs, previous, publication, control.force);
    const overtaken = previous !== undefined && previous.dataVersion > job.dataVersion;
    if (overtaken) store.data.refuseIfNewestLost(previous.dataVersion);
    if (overtaken && publication.covers(previous))
      return { ...draft.outcome, reused: previous.entries.length };

    const { label, index } = publication;
    if (!(index && job.withdrawn?.includes(index)))
      await publication.fill(draft).finally(() => draft.write());
    const kind = kindOfLedger(ledger);
    if (kind !== 'month-ends') await draft.weigh(kind);
    const restatement = restatementOf(store, kind, previous?.entries ?? [], draft.entries);
    const outcome = outcomeOf(draft, label, restatement);
    const { builtIn } = inputs.loaded;
    const otherRules = previous && !overtaken && hasOtherRules(store, previous, index, builtIn);
    const newRules = otherRules ? builtIn.digest : undefined;
    holdIfDue(store, job, { ...publication, entries: draft.entries, ...restatement, newRules });
    // Readers work from a ledger's data version, so it moves on if that has other rules or is lost.
    const same =
      JSON.stringify(draft.entries) === JSON.stringify(previous?.entries ?? []) &&
      !otherRules &&
      store.data.has(previous?.dataVersion ?? job.dataVersion);
    if (
      same &&
      (previous?.suspectAbove === job.suspectAbove ||
        !draft.entries.some((entry) => effectsIn(entry).length > 0))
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
