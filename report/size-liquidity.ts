import type { Published } from '../ledger/reading/published.js';
import { addMonths, monthOf } from '../methodology/dates.js';
import type { ExchangeRates } from '../methodology/market/exchange-rates.js';
import type { LiquidityMeasure } from '../methodology/measures/names.js';
import type { Snapshot } from '../methodology/results.js';

type Choices = [LiquidityMeasure, ...LiquidityMeasure[]];

/** The first of each list that the index screens on is plotted, else the first. */
const SIZES: Choices = ['vwapFmc3m', 'rawVwapFmc3m'];
const LIQUIDITIES: Choices = ['mdtv6m', 'mdtv3m', 'rawMdtv3m', 'rawMdtv6m'];

export interface Axis {
  measure: LiquidityMeasure;
  thresholds: { value: number; buffer: boolean }[];
}

export interface SizeAndLiquidity {
  size: Axis;
  liquidity: Axis;
  /** In pesos. */
  points: {
    series: string;
    size: number;
    liquidity: number;
    status: 'member' | 'added' | 'removed' | 'other';
  }[];
}

function axisOf({ candidates }: Snapshot, choices: Choices): Axis {
  const checks = candidates
    .flatMap(({ verdicts }) => verdicts.flatMap((verdict) => verdict.checks))
    .filter(({ threshold }) => Number(threshold) > 0);
  const measure = choices.find((choice) => checks.some((check) => check.measure === choice)) ?? choices[0];
  const distinct = new Map(
    checks
      .filter((check) => check.measure === measure)
      .map(({ threshold, buffer }) => [threshold, buffer === true]),
  );
  return { measure, thresholds: [...distinct].map(([value, buffer]) => ({ value: Number(value), buffer })) };
}

/** A reconstitution's candidates at the month-end before it, with the minimums that its verdicts record. */
export function sizeAndLiquidity(
  published: Published,
  id: string,
  snapshot: Snapshot,
  rates: ExchangeRates,
): SizeAndLiquidity | undefined {
  const { scope } = published.address(id);
  const entry = published.monthEnds(scope).findLast(({ to }) => to <= snapshot.referenceDate);
  if (!entry || entry.name < addMonths(monthOf(snapshot.referenceDate), -1)) return undefined;
  const rows = new Map(
    published.monthEnd(entry.name, undefined, scope).series.map((row) => [row.series, row]),
  );
  const [size, liquidity] = [axisOf(snapshot, SIZES), axisOf(snapshot, LIQUIDITIES)];
  const dollar = rates.find(entry.to)?.rate.toNumber() ?? 0;
  const points = snapshot.candidates.map(
    ({ series, selected, current }): SizeAndLiquidity['points'][number] => {
      const row = rows.get(series);
      const pesos = ({ measure }: Axis): number =>
        Math.round(Number(row?.[measure]) * (row?.type === 'adr' ? dollar : 1));
      const first = !snapshot.candidates.some((candidate) => candidate.current);
      const status = selected ? (current || first ? 'member' : 'added') : current ? 'removed' : 'other';
      return { series, size: pesos(size), liquidity: pesos(liquidity), status };
    },
  );
  const drawable = points.filter((point) => point.size > 0 && point.liquidity > 0);
  return drawable.length > 0 ? { size, liquidity, points: drawable } : undefined;
}
