// The measures that SQL works out at each month-end.
import { listSeries } from '../collections.js';
import { decOrNull, ratio, sum } from '../decimal.js';
import type { LiquidityRow, MonthEnd } from '../results.js';
import { define, type Definitions, type MeasureDefinition, type Value } from './definition.js';
import type { Measures } from './measures.js';

interface Column extends Omit<MeasureDefinition, 'value'> {
  window: 3 | 6 | 12;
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

export const describeUnknownVolumes = (series: readonly string[]): string =>
  `Some volumes of ${listSeries(series)} are unknown, so a measure whose window holds one is unknown too and fails any minimum.`;

const rowsBySeries = new WeakMap<MonthEnd, Map<string, LiquidityRow>>();

function measured(measures: Measures, name: LiquidityMeasure, code: string): Value {
  const { market, rebalance } = measures;
  const { window, unit } = LIQUIDITY_MEASURES[name];
  const monthEnd = measures.monthEnd(window, code);
  const series = measures.formerly(code, monthEnd.referenceDate);
  if (!rowsBySeries.has(monthEnd))
    rowsBySeries.set(monthEnd, new Map(monthEnd.series.map((row) => [row.series, row])));
  const value = decOrNull(rowsBySeries.get(monthEnd)?.get(series)?.[name]);
  if (!value && monthEnd.withoutVolume?.includes(series))
    rebalance.warnings.add(describeUnknownVolumes(monthEnd.withoutVolume));
  else if (!value && /mtvr/i.test(name) && monthEnd.withoutShares.includes(series)) {
    rebalance.warnings.add(
      `${listSeries(monthEnd.withoutShares)} traded before a first shares row, so the MTVR to ${monthEnd.month} is unknown and fails any minimum.`,
    );
  }
  if (!value || (unit !== 'money' && unit !== 'price')) return value;
  return market.inPesos(value, market.security(series).currency, monthEnd.referenceDate);
}

const columns = Object.entries(LIQUIDITY_MEASURES).map(([name, column]): [string, MeasureDefinition] => [
  name,
  {
    ...column,
    value: (measures, series) => measured(measures, name as LiquidityMeasure, series),
  },
]);

export const LIQUIDITY = {
  ...(Object.fromEntries(columns) as Definitions<LiquidityMeasure>),
  ...define({
    turnoverFactor: {
      label: 'turnover factor',
      unit: 'number',
      window: 12,
      value(measures, series): Value {
        const valueOf = (one: string): Value => measures.of('value12m', one);
        const total = measures.once('peers value12m', () => sum(measures.peers.map(valueOf)));
        return ratio(measures.of('turnover12m', series)?.times(valueOf(series) ?? 0), total);
      },
    },
  }),
};
