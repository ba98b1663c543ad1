// Watches a period being calculated, to learn the weights around the days that are in doubt.
import type { Day } from '../dates.js';
import type { Observer, Session } from '../levels/period.js';
import type { Holding } from '../levels/position.js';
import type { Market } from '../market/market.js';
import type { Basket, ClosingState } from '../results.js';
import { missedMoveOf } from './carried.js';

type Weights = ReadonlyMap<string, number>;

function weightsOf(holdings: readonly Holding[]): Weights {
  const values = holdings.map(({ indexShares, price }) => Number(indexShares) * Number(price));
  const total = values.reduce((sum, value) => sum + value, 0);
  return new Map(holdings.map(({ series }, i) => [series, (values[i] ?? 0) / total || 0]));
}

export class WeightLog implements Observer {
  /** The day after a close in doubt is wanted too, since its open may keep the error. */
  readonly days = { has: (day: Day): boolean => this.afterDoubt || this.doubted.has(day) };
  /** The days on which a member that usually trades has no row. */
  readonly absences: Day[] = [];
  private readonly sessions = new Map<Day, Record<'opening' | 'closing', Weights>>();
  private afterDoubt = false;
  private readonly doubted: Set<Day>;

  constructor(
    private readonly market: Market,
    private readonly basket: Basket,
    carry: ClosingState | null,
    doubted: Iterable<Day>,
  ) {
    this.doubted = new Set(doubted);
    // The basket takes over from the close of the one before.
    const closing = new Map(carry?.weights?.map(([series, weight]) => [series, Number(weight)]));
    this.sessions.set(basket.effectiveDate, { opening: new Map(), closing });
    this.carried(basket.effectiveDate, [...closing.keys(), ...basket.members.map(({ series }) => series)]);
    this.afterDoubt = this.doubted.has(basket.effectiveDate);
  }

  carried(day: Day, members: readonly string[]): void {
    if (!members.some((series) => missedMoveOf(this.market, series, day))) return;
    this.absences.push(day);
    this.doubted.add(day);
  }

  report({ date, opening, closing }: Session): void {
    if (date === this.basket.effectiveDate) return;
    this.sessions.set(date, { opening: weightsOf(opening), closing: weightsOf(closing) });
    this.afterDoubt = this.doubted.has(date);
  }

  weights(at: 'opening' | 'closing', day: Day): Weights {
    return this.sessions.get(day)?.[at] ?? new Map();
  }

  weight(at: 'opening' | 'closing', day: Day, series: string): number {
    return this.weights(at, day).get(this.market.codeOn(series, day)) ?? 0;
  }
}
