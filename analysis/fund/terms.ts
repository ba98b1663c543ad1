// The questions of a fund and their answers. Ratios are fractions, and amounts are pesos.
import type { Day, Month } from '../../methodology/dates.js';
import type { Numeric } from '../../methodology/inputs.js';
import type { Text } from '../../notices/notice.js';

export interface SimulateOptions {
  /** Pesos at the first close. */
  fund: Numeric;
  /** Basis points of each peso bought or sold. */
  cost?: number;
  /** Basis points a year. */
  fee?: number;
  /** The most of a series' MDTV to trade in a day, such as 0.2. Without it there is no limit. */
  participation?: number;
  /** For the capacity: the days that a review's trades must fit in. */
  days?: number;
  from?: Day;
  to?: Day;
}

export interface Simulation {
  index: string;
  from: Day;
  to: Day;
  fund: Numeric;
  terms: { cost: number; fee: number; participation: number | null };
  /** After each close's trades. `indexValue` is what the total return made of the same pesos. */
  days: { date: Day; value: Numeric; cash: Numeric; indexValue: Numeric }[];
  /** Purchases plus sales, and what they cost. */
  traded: Numeric;
  costs: Numeric;
  fees: Numeric;
  /** A year. */
  return: Numeric;
  indexReturn: Numeric;
  trackingDifference: Numeric;
  /** The parts of the tracking difference, which add up to it. */
  difference: { costs: Numeric; fee: Numeric; delay: Numeric };
  /** Null with only one daily return. */
  trackingError: Numeric | null;
  /** Null if no review in the range trades a series with an MDTV. */
  capacity: Numeric | null;
  /** What the capacity assumes, and the trade that sets it. */
  capacityBasis: { days: number; participation: number; review: Month | null; series: string | null };
  /** `days` is null if the fund has not caught up by the last close. */
  reviews: { review: Month; traded: Numeric; days: number | null }[];
  warnings: Text[];
}

export interface PeriodOptions {
  /** The period starts at this close. */
  from?: Day;
  to?: Day;
  /** Explain the gap to this index. */
  against?: string;
}

export interface Share {
  contribution: Numeric;
  /** With `against`: the contribution to each index. `contribution` is the first less the second. */
  toIndex?: Numeric;
  toAgainst?: Numeric;
}

export interface PeriodExplanation {
  index: string;
  against?: string;
  /** The two closes. */
  from: Day;
  to: Day;
  /** The price return, or with `against` the gap between the two. Both lists add up to it exactly. */
  return: Numeric;
  indexReturn?: Numeric;
  againstReturn?: Numeric;
  /** The highest first. A company is under its code of the last day. */
  series: (Share & { series: string; sector: string })[];
  sectors: (Share & { sector: string })[];
  warnings: Text[];
}

export interface TradesOptions {
  /** The path of a file with `series` and `shares`, whose row MXN is cash. Give this or `fund`. */
  holdings?: string;
  /** Pesos. */
  fund?: Numeric;
  /** Pesos subscribed, or below zero, redeemed. */
  flow?: Numeric;
  /** The shares in a board lot. */
  lot?: number;
  /** The part of a series' MDTV that an order may take in a day, for its `days`. */
  participation?: number;
  review?: Month;
  date?: Day;
}

export interface Trade {
  series: string;
  side: 'buy' | 'sell';
  change: 'added' | 'removed' | null;
  /** Whole shares, never negative. */
  shares: Numeric;
  price: Numeric;
  pesos: Numeric;
  sharesBefore: Numeric;
  sharesAfter: Numeric;
  weightBefore: Numeric;
  weightAfter: Numeric;
  /** The 3-month MDTV in pesos, and the trade as a multiple of it. */
  mdtv: Numeric | null;
  daysOfMdtv: Numeric | null;
}

export interface TradeList {
  index: string;
  review: Month;
  version: number;
  effectiveDate: Day;
  /** The close that both baskets are valued at. */
  date: Day;
  fund: Numeric;
  /** The month-end of the MDTVs. */
  liquidityMonth: Month | null;
  buys: Numeric;
  sells: Numeric;
  /** Buys over the fund. */
  turnover: Numeric;
  trades: Trade[];
  notes: string[];
  warnings: Text[];
}

/** The fund's weight less the index's. */
interface Active {
  activeBefore: Numeric;
  activeAfter: Numeric;
}

export interface Order extends Trade, Active {
  /** The whole days that it needs at the participation. */
  days: number | null;
}

/** A series of the fund or of the index that gets no order. */
export interface Untraded extends Active {
  series: string;
  /** `in-line` is less than a lot from its aim. An `unpriced` one is no part of the fund's value. */
  reason: 'in-line' | 'suspended' | 'unpriced';
  shares: Numeric;
  price: Numeric | null;
}

/** A trade list from given holdings, or from cash. `fund` is their value, with the cash and the flow. */
export interface OrderList extends Omit<TradeList, 'review' | 'version' | 'effectiveDate' | 'trades'> {
  /** The review aimed at. These three are null if the aim is the next open's basket. */
  review: Month | null;
  version: number | null;
  effectiveDate: Day | null;
  flow: Numeric;
  lot: number;
  participation: number;
  cashBefore: Numeric;
  /** After the flow and the trades. */
  cash: Numeric;
  /** Half the sum of the active weights' sizes, with cash as one of them. */
  activeShare: { before: Numeric; after: Numeric };
  trades: Order[];
  untraded: Untraded[];
}

/** Where none is given, for the days of an order and for the capacity. */
export const USUAL_PARTICIPATION = 0.2;
export const CAPACITY_DAYS = 5;
