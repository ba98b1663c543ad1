import { unique } from '../../methodology/collections.js';
import type { Day } from '../../methodology/dates.js';
import type { Security } from '../../methodology/inputs.js';
import { tablesOf } from '../../methodology/measures/catalogue.js';
import { type Rulebooks, rulesBetween, sourcesOf } from '../../methodology/rules/rulebook.js';
import type { DataManifest } from '../../store/data/manifest.js';

const PRICES = 'daily or trades';
const INDUSTRY = 'securities.industry';
const ADRS = 'securities of type adr';

/** What every index with members needs. */
export const BASE_INPUTS = ['securities', 'shares', PRICES];

/** The inputs that an index and those it draws on need, under the rules in force between two days. */
export function inputsOf(rulebooks: Rulebooks, index: string, from?: Day, to?: Day): string[] {
  const rulebook = rulebooks.get(index);
  if (!rulebook) return [];
  const own = rulesBetween(rulebook, from, to).flatMap((rules) => {
    const { types, sectors, industries } = rules.universe;
    return [
      ...BASE_INPUTS,
      ...((sectors ?? industries) ? [INDUSTRY] : []),
      ...(types?.includes('adr') ? [ADRS, 'fx'] : []),
      ...tablesOf(rules),
    ];
  });
  const inherited = sourcesOf(rulebook, from, to).flatMap((source) => inputsOf(rulebooks, source, from, to));
  return unique([...inherited, ...own, ...(rulebook.formula?.kind === 'currency' ? ['fx'] : [])]);
}

export function isLoaded(input: string, { tables }: DataManifest, securities: readonly Security[]): boolean {
  if (input === PRICES) return Boolean(tables.daily ?? tables.trades);
  if (input === INDUSTRY) return securities.some(({ industry }) => industry);
  return input === ADRS ? securities.some(({ type }) => type === 'adr') : input in tables;
}
