import { unique } from '../methodology/collections.js';
import type { Day } from '../methodology/dates.js';
import { rulesOn, type Rulebook } from '../methodology/rules/rulebook.js';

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

function flatten(value: unknown, path: string): [string, string][] {
  if (value === null || value === undefined) return [];
  if (Array.isArray(value) && value.length > 0 && value.every(isStep)) {
    const order: [string, string] = [path, value.map(({ id }) => id).join(', ')];
    return [order, ...value.flatMap(({ id, ...step }) => flatten(step, `${path}.${id}`))];
  }
  if (Array.isArray(value) && value.every((item) => typeof item !== 'object'))
    return value.length > 0 ? [[path, value.join(', ')]] : [];
  if (typeof value !== 'object') return [[path, typeof value === 'string' ? value : JSON.stringify(value)]];
  return Object.entries(value)
    .filter(([key]) => !WORDING.has(key))
    .flatMap(([key, inner]) => flatten(inner, path ? `${path}.${key}` : key));
}

const rulesOf = (rulebook: Rulebook, day: Day): Map<string, string> =>
  new Map(flatten(rulebook.formula ? { formula: rulebook.formula } : rulesOn(rulebook, day), ''));

/** The rules that differ on any of the pairs of days, each once. */
export function compareRules(
  first: Rulebook,
  second: Rulebook,
  days: readonly [Day, Day][],
): RuleDifference[] {
  const differences = days.flatMap(([firstDay, secondDay]) => {
    const [before, after] = [rulesOf(first, firstDay), rulesOf(second, secondDay)];
    return unique([...before.keys(), ...after.keys()])
      .map((rule) => ({ rule, before: before.get(rule) ?? null, after: after.get(rule) ?? null }))
      .filter((one) => one.before !== one.after);
  });
  return [...new Map(differences.map((one) => [JSON.stringify(one), one])).values()];
}
