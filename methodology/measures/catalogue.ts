// Every measure by name. Each is defined, with its formula, in one of the files below.
import { unique } from '../collections.js';
import { measuresOf, type Rules } from '../rules/rulebook.js';
import { BURSA_OPTIMO } from './bursa-optimo.js';
import { BURSATILIDAD } from './bursatilidad.js';
import { define, type Definitions } from './definition.js';
import { DIVIDENDS } from './dividends.js';
import { FACTORS } from './factors.js';
import { LIQUIDITY } from './liquidity.js';
import type { Measure } from './names.js';
import { SIZE } from './size.js';
import { STANDING } from './standing.js';
import { STATEMENTS } from './statements.js';

/** These have values only once the selection step of their name has set them. */
const OF_STEPS = define({
  rankSum: { label: 'sum of ranks', unit: 'count', ascending: true, value: () => null },
  score: { label: 'joint score', unit: 'number', value: () => null },
});

export const MEASURES: Definitions<Measure> = {
  ...LIQUIDITY,
  ...SIZE,
  ...STANDING,
  ...BURSATILIDAD,
  ...DIVIDENDS,
  ...STATEMENTS,
  ...FACTORS,
  ...BURSA_OPTIMO,
  ...OF_STEPS,
};

/** The input tables that the rules' measures need. */
export function tablesOf(rules: Rules): string[] {
  const tables = unique(measuresOf(rules).flatMap((measure) => MEASURES[measure].needs ?? []));
  return tables.filter((table) => table !== 'bursatilidad' || rules.bursatilidad === 'loaded');
}
