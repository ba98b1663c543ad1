import { unique } from '../../methodology/collections.js';
import type { Day } from '../../methodology/dates.js';
import { rulesOn, type Rulebook, type Rules } from '../../methodology/rules/rulebook.js';

/** `rule` is the path in a rulebook, such as `caps.single` or `selection.size.min`. */
export interface RuleDifference {
  rule: string;
  before: string | null;
  after: string | null;
}

/** These describe a rule and change no result. */
const WORDING = new Set(['from', 'source', 'title', 'assumed', 'warning']);

const isStep = (value: unknown): value is { id: string } =>
  typeof value === 'object' && value !== null && 'id' in value;

/** A step that the other rule set lacks is one line, not one per setting. */
function flatten(value: unknown, path: string, shared: ReadonlySet<string>): [string, string][] {
  if (value === null || value === undefined) return [];
  if (Array.isArray(value) && value.length > 0 && value.every(isStep)) {
    const order: [string, string] = [path, value.map(({ id }) => id).join(', ')];
    const steps = value.flatMap(({ id, ...step }): [string, string][] => {
      if (shared.has(id)) return flatten(step, `${path}.${id}`, shared);
      const settings = flatten(step, '', shared).map(([key, text]) =>
        key === 'rule' ? text : `${key} ${text}`,
      );
      return [[`${path}.${id}`, settings.join('; ')]];
    });
    return [order, ...steps];
  }
  if (Array.isArray(value) && value.every((item) => typeof item !== 'object'))
    return value.length > 0 ? [[path, value.join(', ')]] : [];
  if (typeof value !== 'object') return [[path, typeof value === 'string' ? value : JSON.stringify(value)]];
  return Object.entries(value)
    .filter(([key]) => !WORDING.has(key))
    .flatMap(([key, inner]) => flatten(inner, path ? `${path}.${key}` : key, shared));
}

const rulesOf = (rulebook: Rulebook, day: Day): Partial<Rules> & Pick<Rulebook, 'formula'> =>
  rulebook.formula ? { formula: rulebook.formula } : rulesOn(rulebook, day);

const stepIds = ({ selection = [], reweightScreens = [] }: Partial<Rules>): string[] =>
  [...selection, ...reweightScreens].map(({ id }) => id);

/** The rules that differ on any of the pairs of days, each once. */
export function compareRules(
  first: Rulebook,
  second: Rulebook,
  days: readonly [Day, Day][],
): RuleDifference[] {
  const differences = days.flatMap(([firstDay, secondDay]) => {
    const [was, now] = [rulesOf(first, firstDay), rulesOf(second, secondDay)];
    const shared = new Set(stepIds(was).filter((id) => stepIds(now).includes(id)));
    const [before, after] = [new Map(flatten(was, '', shared)), new Map(flatten(now, '', shared))];
    return unique([...before.keys(), ...after.keys()])
      .map((rule) => ({ rule, before: before.get(rule) ?? null, after: after.get(rule) ?? null }))
      .filter((one) => one.before !== one.after);
  });
  return [...new Map(differences.map((one) => [JSON.stringify(one), one])).values()];
}
