// Whether results were calculated under other built-in rules. It needs neither DuckDB nor the rulebooks' parser.
import { type Day, FAR_AHEAD, LONG_AGO } from '../../methodology/dates.js';
import { followedBy } from '../../methodology/official/rulebooks.js';
import { rulesBetween, sourcesOf } from '../../methodology/rules/rulebook.js';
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
function digestFor(rules: BuiltInRules, index: string, through: Day): string {
  const rulebook = rules.rulebooks.get(followedBy(index));
  if (!rulebook) return rules.digest;
  const sources = sourcesOf(rulebook, LONG_AGO, through).map((source) => digestFor(rules, source, through));
  return digestOf([{ ...rulebook, versions: rulesBetween(rulebook, LONG_AGO, through) }, sources]);
}

/**
 * Whether the policies, the holidays, or the rulebooks of an index and those it draws on, differ from what a ledger was
 * calculated with. Month-ends have no index. Rules that begin after `through` do not count.
 */
export function hasOtherRules(
  store: Store,
  ledger: Pick<Ledger, 'dataVersion'>,
  index: string | undefined,
  now = shippedRules(),
  through = FAR_AHEAD,
): boolean {
  const then = rulesOfLedger(store, ledger);
  if (then.digest === now.digest) return false;
  if (policiesDigest(then) !== policiesDigest(now)) return true;
  return index !== undefined && digestFor(then, index, through) !== digestFor(now, index, through);
}
