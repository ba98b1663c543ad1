// Any published id can be run. Results of different kinds are kept apart, so each kind is planned by itself.
import { groupBy } from '../../methodology/collections.js';
import { followedBy, followerOf, isFollower } from '../../methodology/official/rulebooks.js';
import { FOLLOWED, OFFICIAL } from '../../methodology/results.js';
import { indexLedger, publishedIndices, publishedScopes } from '../../store/results.js';
import type { Store } from '../../store/store.js';
import { builtInRulebooks, checkIndexIds } from '../inputs/rulebooks.js';
import type { CalculationRequest } from './plan.js';

const publishedWhatIfs = (store: Store): string[] =>
  publishedScopes(store).filter((scope) => publishedIndices(store, scope).includes(scope));

/** The rulebook that a published what-if was last calculated by. Other ids have none. */
export function rulesOfWhatIf(store: Store, id: string): string | undefined {
  if (!publishedWhatIfs(store).includes(id)) return undefined;
  return (indexLedger(store, id, id, 'levels').latest() ?? indexLedger(store, id, id, 'reviews').latest())
    ?.rules;
}

/** Where the results of an id are kept. */
export const scopeOf = (id: string): string =>
  isFollower(id) ? FOLLOWED : builtInRulebooks().has(id) ? OFFICIAL : id;

/** The ids that a list names: built-in indices and their families, followers of the official lists, and published what-ifs. */
export function checkChoice(store: Store, ids: readonly string[]): string[] {
  const builtIn = builtInRulebooks();
  const followers = [...builtIn.values()].flatMap(({ id, formula }) => (formula ? [] : followerOf(id)));
  const known = [...builtIn.keys(), ...publishedWhatIfs(store)];
  return ids.flatMap((id) =>
    checkIndexIds([id], id.endsWith('*') ? builtIn.keys() : id.includes('@') ? followers : known),
  );
}

/** Every id that has results. */
export const publishedIds = (store: Store): string[] => [
  ...publishedIndices(store, OFFICIAL),
  ...publishedIndices(store, FOLLOWED).filter(isFollower),
  ...publishedWhatIfs(store),
];

/** A request for each scope that is named, the official one first. `--rules` and `--follow-official` keep the built-in ids. */
export function partsOf(store: Store, request: CalculationRequest, whatIf?: string): CalculationRequest[] {
  const named = checkChoice(store, request.indices?.filter((id) => id !== whatIf) ?? []);
  const byScope = groupBy(named, scopeOf);
  const [own = [], followed = []] = [OFFICIAL, FOLLOWED].map((scope) => byScope.get(scope)?.map(followedBy));
  if (own.length === named.length) return [request];

  const parts: CalculationRequest[] = [];
  const plain = { ...request, rules: undefined, followOfficial: undefined, indices: undefined };
  if (request.followOfficial) followed.push(...own.splice(0));
  if (own.length > 0 || request.rules) parts.push({ ...plain, rules: request.rules, indices: own });
  for (const rules of [...byScope.keys()].flatMap((id) => rulesOfWhatIf(store, id) ?? []))
    parts.push({ ...plain, rules, carriedOn: true, estimateBursatilidad: undefined });
  // A follower has no month-end or review to run. Named alone, it is told so.
  const hasWork = request.kind === 'close' || request.kind === 'replay' || parts.length === 0;
  if (followed.length > 0 && hasWork) parts.push({ ...plain, followOfficial: true, indices: followed });
  return parts;
}
