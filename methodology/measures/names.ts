// The measures' names, apart from their formulas, which read the rules and results that use these names.

export type Unit = 'money' | 'price' | 'percent' | 'number' | 'count' | 'flag' | 'tier';

interface Column {
  label: string;
  unit: Unit;
  window: 3 | 6 | 12;
  ascending?: true;
  /** Zero for a series that never traded, whose medians and prices do not exist. */
  total?: true;
}

/** Each is a column of sql/liquidity/month-end.sql. Those named `raw` keep all crosses; the rest lose the excess. */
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
  value12m: { label: '12-month traded value', unit: 'money', window: 12, total: true },
  turnover12m: { label: 'median of 12 monthly turnovers', unit: 'percent', window: 12 },
  excessCross6m: { label: '6-month value removed as excess crosses', unit: 'money', window: 6, total: true },
  rawValue6m: { label: '6-month traded value, with crosses', unit: 'money', window: 6, total: true },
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
} as const satisfies Record<string, Column>;

export type LiquidityMeasure = keyof typeof LIQUIDITY_MEASURES;

/** catalogue.ts has a formula for each. */
const OTHER_MEASURES = [
  'turnoverFactor',
  'equal',
  'iwf',
  'fmc',
  'reportedFmc',
  'marketCap',
  'averageCap6m',
  'iwfLastMarch',
  'fmcLastMarch',
  'issuerFmcRank',
  'midCapDistance',
  'historyMonths',
  'newListing',
  'suspended',
  'marketMaker',
  'marketMaker6m',
  'sustainability',
  'bursatilidad',
  'bursatilidad6m',
  'bursatilidadTier',
  'dividendYears',
  'dividendYield',
  'dividendsPaid',
  'dividendCancelled',
  'hasStatement',
  'quality',
  'value',
  'growth',
  'multiFactor',
  'optimalScore',
  'rankSum',
  'score',
] as const;

/** The name of something that a rulebook can screen, rank or weight by. */
export type Measure = LiquidityMeasure | (typeof OTHER_MEASURES)[number];

export const MEASURE_NAMES = [...Object.keys(LIQUIDITY_MEASURES), ...OTHER_MEASURES] as Measure[];

export const isLiquidityMeasure = (measure: Measure): measure is LiquidityMeasure =>
  measure in LIQUIDITY_MEASURES;
