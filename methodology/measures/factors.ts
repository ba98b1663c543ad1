// Quality, value and growth scores: Apéndices II to IV.
import { notice } from '../../notices/notice.js';
import { addMonths, type Day } from '../dates.js';
import { dec, Decimal, deviation, mean, ONE, present, ratio, sum, ZERO } from '../decimal.js';
import type { Rebalance } from '../selection/rebalance.js';
import { define, type MeasureDefinition } from './definition.js';
import type { Value } from './measures.js';
import { dailyReturns, loadedDays, volatility } from './returns.js';
import { Statements, warnOfMissingStatements } from './statements.js';

type FactorScores = Record<'quality' | 'value' | 'growth' | 'multiFactor', Value>;

/** The values of the issuers at the 5th and 95th percentile: the first and last inside those ranks. */
function percentileBounds(values: readonly Decimal[]): [Decimal, Decimal] | undefined {
  const sorted = values.toSorted((a, b) => a.cmp(b));
  const trimmed = Math.ceil((sorted.length - 1) / 20);
  const [low, high] = [sorted[trimmed], sorted[sorted.length - 1 - trimmed]];
  return low && high && sorted.length > 3 ? [low, high] : undefined;
}

/** Winsorised z-scores. `sign` is -1 where less is better. */
function zScores(values: readonly Value[], sign: 1 | -1 = 1): Value[] {
  const bounds = percentileBounds(present(values));
  const held = values.map((value) => (value && bounds ? value.clamp(...bounds) : value));
  const known = present(held);
  if (known.length === 0) return held;
  const [centre, spread] = [mean(known), deviation(known)];
  return held.map((value) => value && (ratio(value.minus(centre).times(sign), spread) ?? ZERO));
}

/** A negative book value makes leverage look low, so it gets the worst score instead. */
function leverageScores(leverage: readonly Value[]): Value[] {
  const scores = zScores(
    leverage.map((value) => (value?.lt(0) ? null : value)),
    -1,
  );
  const worst = Decimal.min(ZERO, ...present(scores));
  return scores.map((score, i) => (leverage[i]?.lt(0) ? worst : score));
}

/** The mean of the z-scores an issuer has, mapped onto the positive numbers. */
function factorScore(scores: readonly (Value | undefined)[]): Value {
  const known = present(scores);
  if (known.length === 0) return null;
  const z = mean(known);
  return z.gte(0) ? z.plus(1) : ONE.div(ONE.minus(z));
}

/** Growth from a base at or below zero has no meaning. */
const growthFrom = (then: Value, now: Value): Value =>
  then?.gt(0) ? (ratio(now, then)?.minus(1) ?? null) : null;

/** The price change over 12 months, or 9 for a newer series, over the volatility of its daily returns. */
function riskAdjustedMomentum(
  { context: { market }, dataMonth }: Rebalance,
  series: string,
  year: readonly Day[],
): Value {
  for (const months of [12, 9]) {
    const start = market.calendar.lastBusinessDay(addMonths(dataMonth, -months));
    const returns = dailyReturns(market, series, year.slice(year.indexOf(start)));
    if (returns.includes(null)) continue;
    const known = present(returns);
    const risk = volatility(known);
    const momentum = known.reduce((growth, daily) => growth * (1 + daily), 1) - 1;
    return risk > 0 ? dec((momentum / risk).toFixed(10)) : null;
  }
  return null;
}

function ratiosOf(rebalance: Rebalance, series: string, year: readonly Day[]) {
  const { context, referenceDate } = rebalance;
  const { market } = context;
  const accounts = new Statements(market, series, referenceDate);
  const marketCap = market.ofIssuers(accounts.issuers, referenceDate, (other) =>
    market.marketCap(other, referenceDate),
  );
  const claims = sum(
    (['preferred', 'debt', 'minority_interest'] as const).map((field) => accounts.figure(field)),
  );
  const enterpriseValue = marketCap?.plus(claims).minus(accounts.figure('cash') ?? 0);
  const [assets, earlierAssets] = [0, 1].map((years) => accounts.figure('net_operating_assets', years));
  const salesPerShare = (yearsAgo: number): Value => {
    const period = accounts.statement(yearsAgo)?.period;
    if (!period) return null;
    const restated = (other: string): Value =>
      market.capital(other, period)?.shares.times(market.splitFactor(other, period, referenceDate)) ?? null;
    return ratio(accounts.figure('sales', yearsAgo), market.ofIssuers(accounts.issuers, period, restated));
  };
  return {
    returnOnAssets: ratio(accounts.operatingIncomeOrMargin(), accounts.figure('total_assets')),
    accruals:
      assets && earlierAssets ? ratio(assets.minus(earlierAssets), mean([assets, earlierAssets])) : null,
    leverage: ratio(accounts.figure('liabilities'), accounts.figure('equity')),
    earningsYield: enterpriseValue?.gt(0) ? ratio(accounts.operatingIncomeOrMargin(), enterpriseValue) : null,
    bookToPrice: ratio(accounts.figure('equity'), marketCap),
    momentum: riskAdjustedMomentum(rebalance, series, year),
    incomeGrowth: growthFrom(accounts.operatingIncome(3), accounts.operatingIncome()),
    salesGrowth: growthFrom(salesPerShare(3), salesPerShare(0)),
    salesThen: accounts.figure('sales', 3),
  };
}

/** Each series' scores against the others given. */
function factorScores(rebalance: Rebalance, peers: readonly string[]): Map<string, FactorScores> {
  const { context, dataMonth, warnings } = rebalance;
  const { calendar } = context.market;
  const year = loadedDays(
    context.market,
    'Momentum',
    calendar.lastBusinessDay(addMonths(dataMonth, -12)),
    calendar.lastBusinessDay(dataMonth),
  );
  warnOfMissingStatements(rebalance, peers);
  const ratios = peers.map((series) => ratiosOf(rebalance, series, year));
  const uncounted = peers.filter((_, i) => ratios[i]?.salesThen?.gt(0) && !ratios[i].salesGrowth);
  if (uncounted.length > 0) warnings.push(notice('no-old-count', { members: uncounted }));
  const column = (name: keyof ReturnType<typeof ratiosOf>): Value[] => ratios.map((row) => row[name]);
  const factors = [
    [zScores(column('returnOnAssets')), zScores(column('accruals'), -1), leverageScores(column('leverage'))],
    [zScores(column('earningsYield')), zScores(column('bookToPrice'))],
    [zScores(column('momentum')), zScores(column('incomeGrowth')), zScores(column('salesGrowth'))],
  ];
  return new Map(
    peers.map((series, i) => {
      const [quality = null, value = null, growth = null] = factors.map((columns) =>
        factorScore(columns.map((scores) => scores[i])),
      );
      return [
        series,
        { quality, value, growth, multiFactor: quality && value && growth && mean([quality, value, growth]) },
      ];
    }),
  );
}

const factor = (name: keyof FactorScores, label: string): MeasureDefinition => ({
  label,
  unit: 'number',
  // Momentum starts from the close twelve months before the last.
  monthEnds: 13,
  needs: ['fundamentals'],
  value(measures, series) {
    const scores = measures.once('factors', () =>
      factorScores(
        measures.rebalance,
        measures.peers.map((peer) => measures.formerly(peer)),
      ),
    );
    return scores.get(measures.formerly(series))?.[name] ?? null;
  },
});

export const FACTORS = define({
  quality: factor('quality', 'quality score'),
  value: factor('value', 'value score'),
  growth: factor('growth', 'growth score'),
  multiFactor: factor('multiFactor', 'multi-factor score'),
});
