// Bursa Óptimo's joint score, with the search for the indicator weights of highest Sharpe ratio.
import { notice } from '../../notices/notice.js';
import { addMonths, firstDayOf } from '../dates.js';
import { dec, Decimal, fixed, mean, present, ratio, sum } from '../decimal.js';
import type { Rebalance } from '../selection/rebalance.js';
import { refusal } from '../refusal.js';
import type { Snapshot } from '../results.js';
import { define } from './definition.js';
import type { Value } from './measures.js';
import { ranksOf } from './ranks.js';
import { average, covariance, dailyReturns, loadedDays, TRADING_DAYS_A_YEAR } from './returns.js';
import { Statements } from './statements.js';

const INDICATORS = [
  'netIncome',
  'operatingIncome',
  'profitMargin',
  'netDebtToEquity',
  'priceToEarnings',
] as const;
const GROWTH_YEARS = 5;
const SHARPE_MONTHS = 4;
/** Indicator weights are twentieths, at least one each. */
const GRID_UNITS = 20;
const SHARES = { fmc: '0.3', bursatilidad: '0.3', fundamental: '0.4' };

let gridOfWeights: Float64Array[] | undefined;

/** Every way to split `units` into `parts` whole numbers of at least one, in lexical order. */
function gridPoints(units = GRID_UNITS, parts: number = INDICATORS.length): number[][] {
  if (parts === 1) return [[units]];
  const firsts = Array.from({ length: units - parts + 1 }, (_, i) => i + 1);
  return firsts.flatMap((first) => gridPoints(units - first, parts - 1).map((rest) => [first, ...rest]));
}

/** Each indicator's yearly growth over five years, every change taken against the size of its base. */
function indicatorGrowth({ context: { market }, referenceDate }: Rebalance, series: string): Value[][] {
  const accounts = new Statements(market, series, referenceDate);
  const years = Array.from({ length: GROWTH_YEARS + 1 }, (_, ago): Value[] => {
    const income = accounts.figure('net_income', ago);
    const period = accounts.statement(ago)?.period;
    const marketCap = period
      ? market.ofIssuers(accounts.issuers, period, (other) => market.marketCap(other, period))
      : null;
    return [
      income,
      accounts.operatingIncome(ago),
      ratio(income, accounts.figure('sales', ago)),
      ratio(
        accounts.figure('debt', ago)?.minus(accounts.figure('cash', ago) ?? 0),
        accounts.figure('equity', ago),
      ),
      ratio(marketCap, income),
    ];
  });
  return INDICATORS.map((_, k) =>
    years.slice(1).map((then, ago) => ratio(then[k] && years[ago]?.[k]?.minus(then[k]), then[k]?.abs())),
  );
}

/** Each member's mean growth in each indicator, with a warning where it rests on less than the text asks for. */
function meanGrowth(rebalance: Rebalance, members: readonly string[]): Value[][] {
  const rates = members.map((series) => indicatorGrowth(rebalance, series).map(present));
  const whoseLongest = (fits: (years: number) => boolean): string[] =>
    members.filter((_, i) => fits(Math.max(...(rates[i] ?? []).map(({ length }) => length))));
  const [none, short] = [
    whoseLongest((years) => years === 0),
    whoseLongest((years) => years > 0 && years < GROWTH_YEARS),
  ];
  const { warnings } = rebalance;
  if (none.length > 0) warnings.push(notice('no-growth', { members: none }));
  if (short.length > 0) warnings.push(notice('short-growth', { members: short }));
  if (rates.some((row) => (row.at(-1)?.length ?? 0) < (row[0]?.length ?? 0)))
    warnings.push(notice('short-pe-growth'));
  return rates.map((row) => row.map((yearly) => (yearly.length > 0 ? mean(yearly) : null)));
}

/** From the number of members for the best down to 1. */
function marks(values: readonly Value[]): number[] {
  const ranks = ranksOf([...values.keys()], (i) => values[i]);
  return values.map((value, i) => (value ? values.length + 1 - (ranks.get(i) as number) : 1));
}

/** A plain loop, since the search runs it a quarter of a million times. */
function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] as number) * (b[i] as number);
  return total;
}

/** The Sharpe ratio of any fixed weights over the four months to the reference date. */
function sharpeOf(rebalance: Rebalance, members: readonly string[]): (weights: Float64Array) => number {
  const { context, dataMonth, referenceDate } = rebalance;
  const { market } = context;
  const start = firstDayOf(addMonths(dataMonth, 1 - SHARPE_MONTHS));
  const days = [
    market.calendar.shift(start, -1),
    ...loadedDays(market, 'The Sharpe search', start, referenceDate),
  ];
  const riskFree = market.rows('rates', { from: start, to: referenceDate }).at(-1);
  if (!riskFree) throw refusal('refused.interest-rate', { from: start, to: referenceDate });

  const returns = members.map((series) => dailyReturns(market, series, days).map((daily) => daily ?? 0));
  const means = Float64Array.from(returns, average);
  const covariances = returns.map((a) => Float64Array.from(returns, (b) => covariance(a, b)));
  return (weights) => {
    let variance = 0;
    for (let i = 0; i < weights.length; i++)
      variance += (weights[i] as number) * dot(covariances[i] as Float64Array, weights);
    const excess = dot(weights, means) * TRADING_DAYS_A_YEAR - Number(riskFree.rate);
    return variance > 0 ? excess / Math.sqrt(variance * TRADING_DAYS_A_YEAR) : 0;
  };
}

function optimalScores(
  rebalance: Rebalance,
  members: readonly string[],
  measure: (name: 'fmc' | 'bursatilidad', series: string) => Value,
): { scores: Map<string, Decimal>; optimum: NonNullable<Snapshot['optimum']> } {
  const count = members.length;
  const growth = meanGrowth(rebalance, members);
  const byIndicator = INDICATORS.map((_, k) => marks(growth.map((row) => row[k] ?? null)));
  const byMember = members.map((_, i) => Float64Array.from(byIndicator, (column) => column[i] as number));
  const [size = [], liquidity = []] = (['fmc', 'bursatilidad'] as const).map((name) =>
    marks(members.map((series) => measure(name, series))),
  );
  const marketPart = members.map((_, i) =>
    sum([dec(SHARES.fmc).times(size[i] ?? 0), dec(SHARES.bursatilidad).times(liquidity[i] ?? 0)]).div(count),
  );

  // The search only picks a point of the grid, so doubles serve; the scores at that point are decimal.
  const sharpe = sharpeOf(rebalance, members);
  const approximatePart = marketPart.map((part) => part.toNumber());
  const grid = (gridOfWeights ??= gridPoints().map((point) => Float64Array.from(point)));
  const fundamentalShare = Number(SHARES.fundamental);
  const scores = [...approximatePart];
  const weights = new Float64Array(count);
  let best = { point: grid[0] as Float64Array, sharpe: -Infinity };
  for (const point of grid) {
    for (let i = 0; i < count; i++) scores[i] = dot(byMember[i] as Float64Array, point);
    const scale = fundamentalShare / Math.max(...scores);
    for (let i = 0; i < count; i++)
      scores[i] = (scores[i] as number) * scale + (approximatePart[i] as number);
    const total = average(scores) * count;
    for (let i = 0; i < count; i++) weights[i] = (scores[i] as number) / total;
    const tried = sharpe(weights);
    if (tried > best.sharpe + 1e-12) best = { point, sharpe: tried };
  }

  const fundamental = byMember.map((row) => dec(dot(row, best.point)));
  const scale = dec(SHARES.fundamental).div(Decimal.max(...fundamental));
  return {
    scores: new Map(members.map((series, i) => [series, sum([fundamental[i]?.times(scale), marketPart[i]])])),
    optimum: {
      indicatorWeights: Object.fromEntries(
        INDICATORS.map((name, k) => [name, fixed(dec(best.point[k] ?? 0).div(GRID_UNITS))]),
      ),
      sharpe: best.sharpe.toFixed(10),
      combinations: grid.length,
    },
  };
}

export const BURSA_OPTIMO = define({
  optimalScore: {
    label: 'Bursa Óptimo joint score',
    unit: 'number',
    monthEnds: SHARPE_MONTHS + 1,
    needs: ['bursatilidad', 'fundamentals', 'rates'],
    value(measures, series): Value {
      const found = measures.once('optimal scores', () =>
        optimalScores(measures.rebalance, measures.peers, (name, member) => measures.of(name, member)),
      );
      measures.optimum = found.optimum;
      return found.scores.get(series) ?? null;
    },
  },
});
