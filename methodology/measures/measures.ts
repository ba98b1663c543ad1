import { cached } from '../collections.js';
import type { Day } from '../dates.js';
import { Decimal } from '../decimal.js';
import type { Market } from '../market/market.js';
import type { Policy } from '../policy.js';
import type { Rebalance } from '../selection/rebalance.js';
import type { MonthEnd, Snapshot } from '../results.js';
import { requireWindow } from './month-end.js';
import type { Measure } from './names.js';

/** Null where the data does not give one. */
export type Value = Decimal | null;

/** The value of any measure for any series on one day of a review, and what their formulas have to work with. */
export class Measures {
  /** The series still in the running. A measure that compares series takes them as they are when it is first used. */
  peers: readonly string[];
  optimum: Snapshot['optimum'];
  readonly policy: Policy;
  private readonly values = new Map<Measure, Map<string, Value>>();

  constructor(
    private readonly formulas: Record<Measure, { value(measures: Measures, series: string): Value }>,
    readonly rebalance: Rebalance,
    readonly universe: readonly string[],
    /** The day of prices, shares and floats. Windows always end with the review's data month. */
    readonly day: Day = rebalance.referenceDate,
    private readonly shared = new Map<string, unknown>(),
    readonly market: Market = rebalance.context.market,
  ) {
    this.peers = universe;
    this.policy = market.policy(rebalance.effectiveDate);
  }

  /** The same measures for weighting the given members: at the price date, with the share changes announced by then. */
  atPriceDate(members: readonly string[]): Measures {
    const { rebalance, market } = this;
    const through = market.calendar.shift(rebalance.effectiveDate, 1);
    const ahead = market.anticipating({ day: rebalance.priceDate, through, unannounced: false });
    return new Measures(this.formulas, rebalance, members, rebalance.priceDate, this.shared, ahead);
  }

  of(measure: Measure, series: string): Value {
    const values = cached(this.values, measure, () => new Map());
    return cached(values, series, () => this.formulas[measure].value(this, series));
  }

  /** For the measures that a selection step works out. */
  define(measure: 'rankSum' | 'score', values: Map<string, Value>): void {
    this.values.set(measure, values);
  }

  /** Work that several series or measures share, done once in a review. */
  once<T>(key: string, make: () => T): T {
    return cached(this.shared, key, make) as T;
  }

  issuerOf(series: string): string {
    return this.market.security(series).issuer;
  }

  /** The code a series had on an earlier day, by default the reference date. */
  formerly(series: string, day = this.rebalance.referenceDate): string {
    return this.market.codeOn(series, day, this.day);
  }

  /** Every code that a series has had, and every name of its issuer, newest first. Rows may be filed under any. */
  codesOf(series: string): string[] {
    return this.market.history(series, this.day).lineage.map((security) => security.series);
  }

  issuersOf(series: string): string[] {
    return this.market.issuersOf(series, this.day);
  }

  /** The review's month-end, which must cover that many months of the series' market. */
  monthEnd(months: number, series: string): MonthEnd {
    const adr = this.market.security(series).type === 'adr';
    return this.once(`window ${months} ${adr}`, () => {
      const monthEnd = this.rebalance.context.monthEnd(this.rebalance.dataMonth);
      requireWindow(monthEnd, months, adr);
      return monthEnd;
    });
  }
}
