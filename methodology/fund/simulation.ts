// Runs a fund through an index's days, and measures how it tracked.
import { type Day, daysBetween, type Month } from '../dates.js';
import { closingWeights, type IndexDay, total } from './days.js';
import { Fund, restate, type Venue } from './fund.js';

/** `cost`, `fee` and `participation` are fractions. */
export interface FundTerms {
  size: number;
  cost: number;
  fee: number;
  /** Without it there is no limit. */
  participation?: number;
}

export interface FundRun {
  /** After each close's fee and trades. */
  closes: { date: Day; value: number; cash: number }[];
  /** `days` is null if the run ends first. */
  reviews: { review: Month; traded: number; days: number | null }[];
  traded: number;
  fees: number;
  /** The parts of the fund that costs, and the fee, have left it over the whole run. */
  afterCosts: number;
  afterFee: number;
}

const YEAR = 365;
const SESSIONS_A_YEAR = 252;
/** A tenth of a basis point. */
const IN_LINE = 1e-5;

/** It starts at the close before the first of `days`, and ends at that of `until`. A later day gives only its open. */
export function runFund(terms: FundTerms, days: readonly IndexDay[], until: Day, venue: Venue): FundRun {
  const { size, cost, fee, participation } = terms;
  const run: FundRun = { closes: [], reviews: [], traded: 0, fees: 0, afterCosts: 1, afterFee: 1 };
  const [first] = days;
  if (!first) return run;
  const fund = new Fund(size, venue);
  fund.trade(first, 0, () => Infinity);
  run.closes.push({ date: first.eve, value: size, cash: fund.cash });
  /** The reviews that the fund has not caught up with, by the number of their effective close. */
  const behind = new Map<FundRun['reviews'][number], number>();

  for (const [i, day] of days.entries()) {
    const { date, eve } = day;
    if (date > until) break;
    fund.earn(day);
    const rate = Math.min(1, (fee * daysBetween(eve, date)) / YEAR);
    run.fees += fund.value() * rate;
    run.afterFee *= 1 - rate;
    fund.accrue(fund.value() * rate);

    const next = days[i + 1];
    if (next) {
      const before = fund.value();
      const { traded, gap } = fund.trade(next, cost, (series) =>
        participation === undefined ? Infinity : participation * (venue.mdtv(series, date) ?? Infinity),
      );
      run.traded += traded;
      if (before > 0) run.afterCosts *= 1 - (traded * cost) / before;
      if (next.review) run.reviews.push({ review: next.review, traded: 0, days: null });
      const latest = run.reviews.at(-1);
      if (latest && next.review) behind.set(latest, i);
      if (latest && behind.has(latest)) latest.traded += traded;
      if (gap <= IN_LINE) {
        for (const [review, since] of behind) review.days = i - since + 1;
        behind.clear();
      }
    }
    run.closes.push({ date, value: fund.value(), cash: fund.cash });
  }
  return run;
}

export interface Tracking {
  /** Returns a year, compounded over calendar days. */
  fund: number;
  index: number;
  /** What the fund would have returned with no fee, and with neither that nor costs. */
  beforeFee: number;
  beforeCosts: number;
  /** Null with fewer than two daily returns. */
  error: number | null;
}

/** `levels` are the total return's, one for each close. */
export function trackingOf({ closes, afterCosts, afterFee }: FundRun, levels: readonly number[]): Tracking {
  const [start, end] = [closes[0]?.date ?? '', closes.at(-1)?.date ?? ''];
  const values = closes.map(({ value }) => value);
  const growthOf = (figures: readonly number[], from = 0, to = -1): number =>
    Number(figures.at(to)) / Number(figures.at(from));
  const yearly = (growth: number): number => growth ** (YEAR / daysBetween(start, end)) - 1;
  const differences = values.slice(1).map((_, i) => growthOf(values, i, i + 1) - growthOf(levels, i, i + 1));
  const mean = total(differences, Number) / differences.length;
  const squares = total(differences, (difference) => (difference - mean) ** 2);
  return {
    fund: yearly(growthOf(values)),
    index: yearly(growthOf(levels)),
    beforeFee: yearly(growthOf(values) / afterFee),
    beforeCosts: yearly(growthOf(values) / afterFee / afterCosts),
    error: differences.length < 2 ? null : Math.sqrt((squares / (differences.length - 1)) * SESSIONS_A_YEAR),
  };
}

/** A smaller change of weight is rounding. */
const NO_CHANGE = 1e-10;

/** The largest fund whose every review's trades are each at most one MDTV, with the trade that sets it. */
export function tightestTrade(
  days: readonly IndexDay[],
  venue: Pick<Venue, 'mdtv'>,
): { review: Month; series: string; size: number } | undefined {
  const trades = days.flatMap((day, i) => {
    const next = days[i + 1];
    const review = next?.review;
    if (!next || !review) return [];
    const changes = closingWeights(day);
    restate(changes, new Set(changes.keys()), next);
    for (const { series, opening } of next.moves) changes.set(series, (changes.get(series) ?? 0) - opening);
    return [...changes].flatMap(([series, change]) => {
      const mdtv = Math.abs(change) > NO_CHANGE ? venue.mdtv(series, next.eve) : undefined;
      return mdtv === undefined ? [] : { review, series, size: mdtv / Math.abs(change) };
    });
  });
  return trades.sort((a, b) => a.size - b.size)[0];
}
