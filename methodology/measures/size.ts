// How large a series or its issuer is.
import { groupBy } from '../collections.js';
import { addMonths, monthNumber, monthsBetween, toMonth, yearOf } from '../dates.js';
import { dec, deviation, mean, ONE, present, ratio, sum, ZERO, type Decimal } from '../decimal.js';
import { define } from './definition.js';
import type { Measures, Value } from './measures.js';
import { ranksOf } from './ranks.js';

function lastMarch(measures: Measures, figure: 'iwf' | 'fmc', series: string): Value {
  const { market, policy, rebalance } = measures;
  const year = yearOf(rebalance.dataMonth) - Number(monthNumber(rebalance.dataMonth) < 3);
  const march = market.calendar.lastBusinessDay(toMonth(year, 3));
  return market.listedOn(series, measures.day) <= march ? market[figure](series, march, policy) : null;
}

function averageCap(measures: Measures, series: string, months: number): Value {
  measures.monthEnd(months, series);
  const { market, rebalance } = measures;
  const days = monthsBetween(addMonths(rebalance.dataMonth, 1 - months), rebalance.dataMonth).map((month) =>
    market.calendar.lastBusinessDay(month),
  );
  const caps = present(days.map((day) => market.marketCap(series, day)));
  return caps.length > 0 ? mean(caps) : null;
}

function issuerTotals(measures: Measures, measure: 'fmc' | 'marketCap'): Map<string, Decimal> {
  const issuers = groupBy(measures.universe, (series) => measures.issuerOf(series));
  return new Map(
    [...issuers].map(([issuer, series]) => [issuer, sum(series.map((one) => measures.of(measure, one)))]),
  );
}

function issuerRanks(measures: Measures): Map<string, number> {
  const totals = issuerTotals(measures, 'fmc');
  return ranksOf([...totals.keys()], (issuer) => totals.get(issuer));
}

/** Mid-cap index, steps 1 to 6: roots of market cap, without the largest and smallest issuer. */
function midCapDistances(measures: Measures): Map<string, Decimal> {
  const sized = [...issuerTotals(measures, 'marketCap')].filter(([, cap]) => cap.gt(0));
  const roots = sized
    .sort(([, a], [, b]) => a.cmp(b))
    .slice(1, -1)
    .map(([issuer, cap]) => ({ issuer, root: cap.sqrt() }));
  if (roots.length === 0) return new Map();
  const values = roots.map(({ root }) => root);
  const [centre, spread] = [mean(values), deviation(values)];
  return new Map(roots.map(({ issuer, root }) => [issuer, ratio(root.minus(centre).abs(), spread) ?? ZERO]));
}

export const SIZE = define({
  equal: { label: 'equal weight', unit: 'number', value: () => ONE },
  iwf: {
    label: 'IWF',
    unit: 'percent',
    value: ({ market, day, policy }, series) => market.iwf(series, day, policy),
  },
  fmc: {
    label: 'FMC',
    unit: 'money',
    value: ({ market, day, policy }, series) => market.fmc(series, day, policy),
  },
  reportedFmc: {
    label: 'FMC at the reported float',
    unit: 'money',
    value: ({ market, day }, series) =>
      market.marketCap(series, day)?.times(market.capital(series, day)?.float ?? 0) ?? null,
  },
  marketCap: {
    label: 'total market cap',
    unit: 'money',
    value: ({ market, day }, series) => market.marketCap(series, day),
  },
  averageCap6m: {
    label: 'total market cap, mean of 6 month-ends',
    unit: 'money',
    window: 6,
    value: (measures, series) => averageCap(measures, series, 6),
  },
  iwfLastMarch: {
    label: 'IWF last March',
    unit: 'percent',
    value: (measures, series) => lastMarch(measures, 'iwf', series),
  },
  fmcLastMarch: {
    label: 'FMC last March',
    unit: 'money',
    value: (measures, series) => lastMarch(measures, 'fmc', series),
  },
  issuerFmcRank: {
    label: "issuer's rank by FMC",
    unit: 'count',
    ascending: true,
    value: (measures, series) =>
      dec(measures.once('issuer ranks', () => issuerRanks(measures)).get(measures.issuerOf(series)) ?? 0),
  },
  midCapDistance: {
    label: 'distance from the mid-cap centre, in standard deviations',
    unit: 'number',
    ascending: true,
    value: (measures, series) =>
      measures.once('mid-cap distances', () => midCapDistances(measures)).get(measures.issuerOf(series)) ??
      null,
  },
});
