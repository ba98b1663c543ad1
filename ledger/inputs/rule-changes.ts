// Whether results were calculated under other built-in rules. It needs neither DuckDB nor the rulebooks' parser.
import { followedBy } from '../../methodology/official/rulebooks.js';
import { sourcesOf } from '../../methodology/rules/rulebook.js';
import { rulesOfVersion } from '../../store/built-in/of-version.js';
import { type BuiltInRules, shippedRules } from '../../store/built-in/shipped.js';
import type { Ledger } from '../../store/results.js';
import type { Store } from '../../store/store.js';
import { digestOf } from './digests.js';

/** If its data version is lost, the one before is the best guess. */
export function rulesOfLedger(store: Store, { dataVersion }: Pick<Ledger, 'dataVersion'>): BuiltInRules {
  const version = store.data.has(dataVersion)
    ? dataVersion
    : store.data.numbers().findLast((number) => number < dataVersion);
  return rulesOfVersion(store, version ?? dataVersion);
}

export const policiesDigest = ({ stored }: BuiltInRules): string =>
  digestOf([stored.policies, stored.holidays]);

/** A what-if has no built-in rulebook, and may draw on any. */
function digestFor(rules: BuiltInRules, index: string): string {
  const rulebook = rules.rulebooks.get(followedBy(index));
  if (!rulebook) return rules.digest;
  return digestOf([rulebook, sourcesOf(rulebook).map((source) => digestFor(rules, source))]);
}

/**
 * Whether the policies, the holidays, or the rulebooks of an index and those it draws on, differ from what a ledger was
 * calculated with. Month-ends have no index.
 */
export function hasOtherRules(
  store: Store,
  ledger: Pick<Ledger, 'dataVersion'>,
  index: string | undefined,
  now = shippedRules(),
): boolean {
  const then = rulesOfLedger(store, ledger);
  if (then.digest === now.digest) return false;
  if (policiesDigest(then) !== policiesDigest(now)) return true;
  return index !== undefined && digestFor(then, index) !== digestFor(now, index);
}
