// The measures that SQL works out at each month-end.
import { notice } from '../../notices/notice.js';
import { decOrNull, ratio, sum } from '../decimal.js';
import type { LiquidityRow, MonthEnd } from '../results.js';
import { define, type Definitions, type MeasureDefinition } from './definition.js';
import type { Measures, Value } from './measures.js';
import { LIQUIDITY_MEASURES, type LiquidityMeasure } from './names.js';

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
    rebalance.warnings.push(notice('unknown-volumes', { members: monthEnd.withoutVolume }));
  else if (!value && /mtvr/i.test(name) && monthEnd.withoutShares.includes(series))
    rebalance.warnings.push(
      notice('traded-uncounted', { members: monthEnd.withoutShares, month: monthEnd.month }),
    );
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
