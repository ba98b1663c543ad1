// Every measure by name. Each is defined, with its formula, in one of the files below.
import { BURSA_OPTIMO } from './bursa-optimo.js';
import { BURSATILIDAD } from './bursatilidad.js';
import { define } from './definition.js';
import { DIVIDENDS } from './dividends.js';
import { FACTORS } from './factors.js';
import { LIQUIDITY, LIQUIDITY_MEASURES, type LiquidityMeasure } from './liquidity.js';
import { SIZE } from './size.js';
import { STANDING } from './standing.js';
import { STATEMENTS } from './statements.js';

/** These have values only once the selection step of their name has set them. */
const OF_STEPS = define({
  rankSum: { label: 'sum of ranks', unit: 'count', ascending: true, value: () => null },
  score: { label: 'joint score', unit: 'number', value: () => null },
});

export const MEASURES = {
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

/** The name of something that a rulebook can screen, rank or weight by. */
export type Measure = keyof typeof MEASURES;

export const MEASURE_NAMES = Object.keys(MEASURES) as Measure[];

export const isLiquidityMeasure = (measure: Measure): measure is LiquidityMeasure =>
  measure in LIQUIDITY_MEASURES;
