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

export const isNewerRelease = (release = '0'): boolean =>
  release.localeCompare(packageVersion(), 'en', { numeric: true }) > 0;

/** An older release would undo the newer one's corrections. */
export function refuseIfNewer(what: string, release: string | undefined): void {
  if (isNewerRelease(release))
    throw new Refusal(
      `${what} by release ${release}, and this is ${packageVersion()}. Upgrade this installation.`,
    );
}

/** What a step would publish. `byEngine` names the restatements of results that another engine calculated. */
export interface Proposal {
  label: string;
  index?: string;
  entries: readonly Entry[];
  byEngine: readonly string[];
}

/** Throws `Held` if the job may not publish it, and leaves word of the cause for `bmv accept`. */
export function holdIfDue(
  store: Store,
  job: Job,
  { label, index = label, entries, byEngine }: Proposal,
): void {
  const suspect = job.strict ? judge(store, index, entries, job).filter((effect) => effect.suspect) : [];
  const engine: Acceptable = {
    id: `engine:${ENGINE}`,
    finding: notice('new-engine', { release: packageVersion(), example: byEngine[0] }),
  };
  const upgrade =
    job.unattended && byEngine.length > 0 && !acceptances(store).has(keyOf(engine)) ? [engine] : [];
  hold(store, `${job.scope} ${label}`, [...suspect, ...upgrade]);
  if (suspect.length + upgrade.length === 0) return;
  const advice = suspect.length > 0 ? 'Load a corrected file, or run' : 'To publish it, run';
  throw new Held(
    [
      `${label} is held, and nothing of it was published.`,
      ...[...noticesOfEffects(suspect), ...upgrade.map(({ finding }) => finding)].map(inEnglish),
      `${advice} "bmv accept --reason TEXT".`,
    ].join('\n'),
  );
}
