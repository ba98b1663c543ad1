import { UsageError } from '../../methodology/errors.js';
import { followingLists, withOfficialMembers } from '../../methodology/official/rulebooks.js';
import { FOLLOWED } from '../../methodology/results.js';
import {
  withEstimatedBursatilidad,
  type Rulebook,
  type Rulebooks,
} from '../../methodology/rules/rulebook.js';
import { didYouMean } from '../../notices/suggest.js';
import { shippedRules } from '../../store/built-in/shipped.js';
import type { Job } from '../job.js';

export const builtInRulebooks = (): Rulebooks => shippedRules().rulebooks;

/** The built-in rulebooks, and after them the job's what-if, or those that follow the official lists. */
export function rulebooksOf(
  { scope, estimateBursatilidad }: Partial<Pick<Job, 'scope' | 'estimateBursatilidad'>>,
  whatIf: Rulebook | undefined,
  builtIn = builtInRulebooks(),
): Rulebooks {
  const own = [...builtIn.values(), ...(whatIf ? [whatIf] : [])];
  const all =
    scope === FOLLOWED
      ? [...own.map(withOfficialMembers), ...own.filter(({ formula }) => !formula).map(followingLists)]
      : own;
  return new Map(
    all.map((rulebook) => [
      rulebook.id,
      estimateBursatilidad ? withEstimatedBursatilidad(rulebook) : rulebook,
    ]),
  );
}

/** The ids that a list names, where `sector-*` stands for a family. */
export function checkIndexIds(
  ids: readonly string[],
  known: Iterable<string> = builtInRulebooks().keys(),
): string[] {
  const all = [...known];
  return ids.flatMap((id) => {
    const found = all.filter((one) => (id.endsWith('*') ? one.startsWith(id.slice(0, -1)) : one === id));
    if (found.length > 0) return found;
    const hint = id === 'irt' ? ' The IRT is the total return of ipc.' : didYouMean(id, all);
    throw new UsageError(`Unknown index "${id}".${hint} "bmv indices" lists them.`);
  });
}
