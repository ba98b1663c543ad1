import { daysBetween, type Day, type Month } from '../methodology/dates.js';
import { dec, fixed, fixedOrNull, mean, ratio, ZERO, type Decimal } from '../methodology/decimal.js';
import type { Numeric } from '../methodology/inputs.js';
import { TRADING_DAYS_A_YEAR, volatility } from '../methodology/measures/returns.js';
import type { Level, LevelPeriod } from '../methodology/results.js';

export interface Performance {
  from: Day;
  to: Day;
  level: Numeric;
  priceReturn: Numeric | null;
  totalReturn: Numeric | null;
  /** Of the total return where there is one; null for under a year. */
  annualReturn: Numeric | null;
  /** Of daily price returns, x the root of 252. */
  volatility: Numeric | null;
  /** The deepest fall of the price level from an earlier peak. */
  maxDrawdown: Numeric;
}

export interface Backtest extends Performance {
  index: string;
  /** One-way: half the sum of the changes in weight at the effective date's close. */
  turnover: { review: Month; turnover: Numeric }[];
  meanTurnover: Numeric | null;
  /** For a what-if: its figures less the built-in index's, over the days both have. */
  gap?: {
    against: string;
    priceReturn: Numeric | null;
    totalReturn: Numeric | null;
    trackingError: Numeric | null;
  };
}

const statistic = (value: number): Numeric | null => (Number.isFinite(value) ? value.toFixed(12) : null);
const returnsOf = (levels: readonly Level[]): number[] =>
  levels.slice(1).map(({ pr }, i) => Number(pr) / Number(levels[i]?.pr) - 1);
const annualised = (returns: number[]): Numeric | null =>
  statistic(volatility(returns) * Math.sqrt(TRADING_DAYS_A_YEAR));

function returnOver(levels: readonly Level[], variant: 'pr' | 'tr'): Decimal | null {
  const [first, last] = [levels[0]?.[variant], levels.at(-1)?.[variant]];
  return first && last ? (ratio(dec(last), dec(first))?.minus(1) ?? null) : null;
}

/** Each day's fall from the highest level so far, as zero or a negative share. */
export function drawdowns(levels: readonly Level[]): number[] {
  let peak = 0;
  return levels.map(({ pr }) => Number(pr) / (peak = Math.max(peak, Number(pr))) - 1);
}

export function performance(levels: readonly Level[]): Performance | undefined {
  const [first, last] = [levels[0], levels.at(-1)];
  if (!first || !last) return undefined;
  const [priceReturn, totalReturn] = [returnOver(levels, 'pr'), returnOver(levels, 'tr')];
  const years = daysBetween(first.date, last.date) / 365.25;
  return {
    from: first.date,
    to: last.date,
    level: last.pr,
    priceReturn: fixedOrNull(priceReturn),
    totalReturn: fixedOrNull(totalReturn),
    annualReturn: years < 1 ? null : statistic((1 + Number(totalReturn ?? priceReturn)) ** (1 / years) - 1),
    volatility: annualised(returnsOf(levels)),
    maxDrawdown:
      statistic(drawdowns(levels).reduce((deepest, fall) => Math.min(deepest, fall), 0)) ?? fixed(ZERO),
  };
}

function gapTo(against: string, own: readonly Level[], other: readonly Level[]): Backtest['gap'] {
  const shared = (levels: readonly Level[], others: readonly Level[]): Level[] => {
    const days = new Set(others.map(({ date }) => date));
    return levels.filter(({ date }) => days.has(date));
  };
  const [a, b] = [shared(own, other), shared(other, own)];
  const lead = (variant: 'pr' | 'tr'): Numeric | null =>
    fixedOrNull(returnOver(a, variant)?.minus(returnOver(b, variant) ?? 0));
  const theirs = returnsOf(b);
  return {
    against,
    priceReturn: lead('pr'),
    totalReturn: lead('tr'),
    trackingError: annualised(returnsOf(a).map((daily, i) => daily - (theirs[i] ?? 0))),
  };
}

/** An index's record from one day to another; undefined if it has no level there. */
export function backtest(
  index: string,
  periods: readonly (LevelPeriod & { name: string })[],
  { from, to }: { from: Day; to: Day },
  builtIn?: { index: string; levels: readonly Level[] },
): Backtest | undefined {
  const inRange = ({ date }: { date: Day }): boolean => date >= from && date <= to;
  const all = periods.flatMap((period) => period.levels);
  // The first day's return runs from the close before it.
  const eve = all.some(inRange) ? all.findLast(({ date }) => date < from) : undefined;
  const levels = all.filter((level) => level === eve || inRange(level));
  const record = performance(levels);
  const turnover = periods.flatMap(({ name, turnover, divisorChanges: [rebalance] }) =>
    turnover && rebalance && inRange(rebalance) ? [{ review: name, turnover }] : [],
  );
  const turnovers = turnover.map((one) => dec(one.turnover));
  return (
    record && {
      index,
      ...record,
      turnover,
      meanTurnover: turnovers.length > 0 ? fixed(mean(turnovers)) : null,
      ...(builtIn && { gap: gapTo(builtIn.index, levels, builtIn.levels) }),
    }
  );
}
