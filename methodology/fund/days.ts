// An index's days as a holder lives them. Figures are doubles, which ten years leave good to twelve digits.
import type { Context } from '../context.js';
import type { Day, Month } from '../dates.js';
import { calculatePeriod, type Session, sessionRegime } from '../levels/period.js';
import type { Entitlement, Regime } from '../levels/holdings.js';
import type { Holding } from '../levels/position.js';
import { dividendsPaid, followsExchange } from '../levels/total-return.js';
import { endsSeries } from '../market/corporate-actions.js';
import type { Market } from '../market/market.js';
import type { Basket, ClosingState, LevelPeriod } from '../results.js';

/** One member's day. Each figure is a part of the basket's value at the open. */
export interface Move {
  series: string;
  /** At the adjusted previous close. It is zero for a spin-off before its first close. */
  opening: number;
  closing: number;
  dividend: number;
}

export interface IndexDay {
  date: Day;
  /** The close before. */
  eve: Day;
  /** The index starts at this close, so it has no open, and its members' `closing` add up to 1. */
  starts: boolean;
  /** The review whose basket this is the first open of. */
  review?: Month;
  moves: Move[];
  /** The exchange's total return took dividends off the previous closes, so they are to hand before the open. */
  dividendsFirst: boolean;
  /** The codes of the whole market that end at this open, each with the series that it becomes, if any. */
  endings: Map<string, string | undefined>;
  spinOffs: { parent: string; child: string }[];
}

export const total = <T>(items: Iterable<T>, figureOf: (item: T) => number): number => {
  let sum = 0;
  for (const item of items) sum += figureOf(item);
  return sum;
};

const valueOf = ({ indexShares, price }: Holding): number => indexShares.toNumber() * price.toNumber();

/** `unpaid` is in pesos: dividends that no one member can be credited with. */
export function movesOf(
  market: Market,
  regime: Regime,
  { date, opening, closing, dividends }: Omit<Session, 'divisor'>,
  unpaid = 0,
): Move[] {
  const opened = new Map(opening.map((holding) => [holding.series, valueOf(holding)]));
  const whole = opening.length > 0 ? total(opened.values(), Number) : total(closing, valueOf);
  const paidOn = (entitlement: Entitlement): number =>
    dividendsPaid(market, [entitlement], regime).tr.toNumber();
  const paid = new Map<string, number>();
  let shared = unpaid;
  for (const entitlement of dividends) {
    const holder = market.successor(entitlement.event.series, date);
    if (holder && opened.has(holder)) paid.set(holder, (paid.get(holder) ?? 0) + paidOn(entitlement));
    else shared += paidOn(entitlement);
  }
  return closing.map((holding) => {
    const { series } = holding;
    const weight = (opened.get(series) ?? 0) / whole;
    const dividend = ((paid.get(series) ?? 0) + shared * weight) / whole;
    return { series, opening: weight, closing: valueOf(holding) / whole, dividend };
  });
}

export const closingWeights = ({ moves }: IndexDay): Map<string, number> => {
  const whole = total(moves, ({ closing }) => closing);
  return new Map(moves.map(({ series, closing }) => [series, closing / whole || 0]));
};

/** Works out a review's period again, up to `until`. `eve` is the index's last close before the period, if it has one. */
export function daysOfPeriod(
  context: Context,
  basket: Basket,
  until: Day,
  carry: ClosingState | null,
  eve: Day | undefined,
): { period: LevelPeriod; days: IndexDay[] } {
  const { market } = context;
  const days: IndexDay[] = [];
  let opened = false;
  const report = (session: Session): void => {
    const { date, divisor } = session;
    const regime = sessionRegime(context, basket.index, date);
    const starts = session.opening.length === 0;
    const isFirstOpen = !starts && !opened;
    const unpaid = isFirstOpen && carry?.unpaid ? divisor.times(carry.unpaid.tr).toNumber() : 0;
    const before = days.at(-1)?.date ?? eve ?? date;
    const events = market.capitalEvents(before, date);
    opened ||= !starts;
    days.push({
      date,
      eve: before,
      starts,
      ...(isFirstOpen && { review: basket.review }),
      moves: movesOf(market, regime, session, unpaid),
      dividendsFirst: followsExchange(regime),
      endings: new Map(
        events.filter(endsSeries).map(({ series }) => [series, market.successor(series, date)]),
      ),
      spinOffs: events.flatMap(({ type, series, other }) =>
        type === 'spin_off' && other ? { parent: series, child: other } : [],
      ),
    });
  };
  return {
    period: calculatePeriod(context, basket, until, carry, { days: { has: () => true }, report }),
    days,
  };
}
