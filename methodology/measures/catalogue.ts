import type { InputRows } from '../inputs.js';

export type Unit = 'money' | 'price' | 'percent' | 'number' | 'count' | 'flag' | 'tier';

export interface MeasureInfo {
  label: string;
  unit: Unit;
  /** The months of trading it needs in full. */
  window?: 3 | 6 | 12;
  /** The input tables it needs beyond securities, shares and prices. */
  needs?: (keyof InputRows)[];
  /** Ranks put the smallest first. */
  ascending?: true;
}

/** Measured in SQL at each month-end. Those named `raw` keep all crosses; the rest lose the excess. */
export const LIQUIDITY_MEASURES = {
  mdtv3m: { label: '3-month MDTV', unit: 'money', window: 3 },
  mdtv6m: { label: '6-month MDTV', unit: 'money', window: 6 },
  mtvr3m: { label: '3-month MTVR, annualised', unit: 'percent', window: 3 },
  mtvr6m: { label: '6-month MTVR, annualised', unit: 'percent', window: 6 },
  vwap3m: { label: '3-month VWAP', unit: 'price', window: 3 },
  vwapFmc3m: { label: 'FMC at 3-month VWAP', unit: 'money', window: 3 },
  vwapFmc12m: { label: 'FMC at 12-month VWAP', unit: 'money', window: 12 },
  monthlyMdtv6m: { label: 'median of 6 monthly MDTVs', unit: 'money', window: 6 },
  monthlyMdtv12m: { label: 'median of 12 monthly MDTVs', unit: 'money', window: 12 },
  value12m: { label: '12-month traded value', unit: 'money', window: 12 },
  turnover12m: { label: 'median of 12 monthly turnovers', unit: 'percent', window: 12 },
  excessCross6m: { label: '6-month value removed as excess crosses', unit: 'money', window: 6 },
  rawValue6m: { label: '6-month traded value, with crosses', unit: 'money', window: 6 },
  rawMdtv3m: { label: '3-month MDTV, with crosses', unit: 'money', window: 3 },
  rawMdtv6m: { label: '6-month MDTV, with crosses', unit: 'money', window: 6 },
  rawMtvr3m: { label: '3-month MTVR, monthly, with crosses', unit: 'percent', window: 3 },
  rawMtvr12m: { label: '12-month MTVR, monthly, with crosses', unit: 'percent', window: 12 },
  rawMonthlyMdtv6m: { label: 'median of 6 monthly MDTVs, with crosses', unit: 'money', window: 6 },
  rawAdtv3m: { label: '3-month ADTV, with crosses', unit: 'money', window: 3 },
  rawVwapFmc3m: { label: 'FMC at 3-month VWAP, with crosses', unit: 'money', window: 3 },
  rawVwapFmc6m: { label: 'FMC at 6-month VWAP, with crosses', unit: 'money', window: 6 },
  tradedShare3m: { label: 'days traded in 3 months', unit: 'percent', window: 3 },
  tradedShare6m: { label: 'days traded in 6 months', unit: 'percent', window: 6 },
  tradedShare12m: { label: 'days traded in 12 months', unit: 'percent', window: 12 },
  idleDays3m: { label: 'days without trades in 3 months', unit: 'count', window: 3, ascending: true },
} as const satisfies Record<string, MeasureInfo>;

const OTHER_MEASURES = {
  equal: { label: 'equal weight', unit: 'number' },
  iwf: { label: 'IWF', unit: 'percent' },
  fmc: { label: 'FMC', unit: 'money' },
  reportedFmc: { label: 'FMC at the reported float', unit: 'money' },
  marketCap: { label: 'total market cap', unit: 'money' },
  averageCap6m: { label: 'total market cap, mean of 6 month-ends', unit: 'money', window: 6 },
  iwfLastMarch: { label: 'IWF last March', unit: 'percent' },
  fmcLastMarch: { label: 'FMC last March', unit: 'money' },
  issuerFmcRank: { label: "issuer's rank by FMC", unit: 'count', ascending: true },
  midCapDistance: {
    label: 'distance from the mid-cap centre, in standard deviations',
    unit: 'number',
    ascending: true,
  },
  historyMonths: { label: 'months of history (60 at most)', unit: 'count' },
  newListing: { label: 'listed since the previous reference date', unit: 'flag' },
  suspended: { label: 'suspended', unit: 'flag' },
  turnoverFactor: { label: 'turnover factor', unit: 'number', window: 12 },
  bursatilidad: { label: 'Bursatilidad score', unit: 'number', needs: ['bursatilidad'] },
  bursatilidad6m: { label: '6-month mean Bursatilidad score', unit: 'number', needs: ['bursatilidad'] },
  bursatilidadTier: { label: 'Bursatilidad tier', unit: 'tier', needs: ['bursatilidad'], ascending: true },
  marketMaker: { label: 'market maker under contract', unit: 'flag', needs: ['market_makers'] },
  marketMaker6m: { label: 'market maker within 6 months', unit: 'flag', needs: ['market_makers'] },
  sustainability: { label: 'sustainability score', unit: 'number', needs: ['sustainability'] },
  dividendYears: { label: 'years with dividends out of 5', unit: 'count', needs: ['events'] },
  dividendYield: { label: '5-year mean dividend yield', unit: 'percent', needs: ['events'] },
  dividendsPaid: { label: '5-year mean dividends on floating shares', unit: 'money', needs: ['events'] },
  dividendCancelled: { label: 'dividend cancelled', unit: 'flag', needs: ['events'] },
  quality: { label: 'quality score', unit: 'number', needs: ['fundamentals'] },
  value: { label: 'value score', unit: 'number', needs: ['fundamentals'] },
  growth: { label: 'growth score', unit: 'number', needs: ['fundamentals'] },
  multiFactor: { label: 'multi-factor score', unit: 'number', needs: ['fundamentals'] },
  optimalScore: {
    label: 'Bursa Óptimo joint score',
    unit: 'number',
    needs: ['bursatilidad', 'fundamentals', 'rates'],
  },
  rankSum: { label: 'sum of ranks', unit: 'count', ascending: true },
  score: { label: 'joint score', unit: 'number' },
} as const satisfies Record<string, MeasureInfo>;

export type LiquidityMeasure = keyof typeof LIQUIDITY_MEASURES;
export type Measure = LiquidityMeasure | keyof typeof OTHER_MEASURES;

/** Everything a rulebook can screen, rank or weight by. */
export const MEASURES: Record<Measure, MeasureInfo> = { ...LIQUIDITY_MEASURES, ...OTHER_MEASURES };
export const MEASURE_NAMES = Object.keys(MEASURES) as Measure[];

export const isLiquidityMeasure = (measure: Measure): measure is LiquidityMeasure =>
  measure in LIQUIDITY_MEASURES;
