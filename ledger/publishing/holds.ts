// What keeps a step from publishing what it has calculated.
import { Held, Refusal } from '../../methodology/errors.js';
import { notice } from '../../notices/notice.js';
import { inEnglish } from '../../notices/words.js';
import { acceptances, hold, keyOf, type Acceptable } from '../../store/acceptances.js';
import { packageVersion } from '../../store/assets.js';
import type { Entry } from '../../store/results.js';
import type { Store } from '../../store/store.js';
import { noticesOfEffects, judge } from '../reading/effects.js';
import { ENGINE } from '../engine.js';
import type { Job } from '../job.js';
import type { Restatement } from './restatements.js';

export const isNewerRelease = (release = '0'): boolean =>
  release.localeCompare(packageVersion(), 'en', { numeric: true }) > 0;

/** An older release would undo the newer one's corrections. */
export function refuseIfNewer(what: string, release: string | undefined): void {
  if (isNewerRelease(release))
    throw new Refusal(
      `${what} by release ${release}, and this is ${packageVersion()}. Upgrade this installation.`,
    );
}

/** What a step would publish, and what that would take back. */
export interface Proposal extends Restatement {
  label: string;
  /** Tells one ledger of month-ends from another, so that a year which is not held does not clear the hold of one that is. */
  year?: number;
  index?: string;
  entries: readonly Entry[];
  /** The digest of the built-in rules, if the published results were calculated under others. */
  newRules?: string;
}

/**
 * The restatements that no corrected row accounts for. Each is accepted once for all indices, since a held step hides
 * those that wait for it.
 */
function restatementsOf(job: Job, { label, index, changed, withdrawals, newRules }: Proposal): Acceptable[] {
  const causes: Acceptable[] = [];
  const byEngine = changed.find(({ engine }) => engine !== ENGINE);
  if (byEngine) {
    const facts = { release: packageVersion(), example: `${label} ${byEngine.name}` };
    causes.push({ id: `engine:${ENGINE}`, finding: notice('new-engine', facts) });
  }
  if (newRules && changed[0]) {
    const facts = { index, example: `${label} ${changed[0].name}` };
    causes.push({ id: `rules:${newRules}`, finding: notice('new-rules', facts) });
  }
  for (const { unit, dates } of job.backtest ? [] : withdrawals) {
    const finding = notice(unit ? 'withdrawal.dollars' : 'withdrawal', { index, results: label, dates });
    causes.push({ id: `withdrawal:${job.dataVersion}`, finding });
  }
  return causes;
}

/** Throws `Held` if the job may not publish it, and leaves word of the cause for `bmv accept`. */
export function holdIfDue(store: Store, job: Job, proposal: Proposal): void {
  const { label, year, index = label, entries } = proposal;
  const suspect = job.strict ? judge(store, index, entries, job).filter((effect) => effect.suspect) : [];
  const restated = (job.strict || job.unattended ? restatementsOf(job, proposal) : []).filter(
    (one) => !acceptances(store).has(keyOf(one)),
  );
  hold(store, [job.scope, label, year ?? []].flat().join(' '), [...suspect, ...restated]);
  if (suspect.length + restated.length === 0) return;
  const advice = suspect.length > 0 ? 'Load a corrected file, or run' : 'To publish it, run';
  throw new Held(
    [
      `${label} is held, and nothing of it was published.`,
      ...[...noticesOfEffects(suspect), ...restated.map(({ finding }) => finding)].map(inEnglish),
      `${advice} "bmv accept --reason TEXT".`,
    ].join('\n'),
  );
}
