// The books of a fund that tracks an index. Holdings are kept in pesos, since it may hold fractions of shares.
import type { Day } from '../dates.js';
import { type IndexDay, total } from './days.js';
import type { LeftoverDay } from './leftovers.js';

/** What a fund needs of the market besides its index. */
export interface Venue {
  /** In pesos, at the last month-end up to a close. */
  mdtv(series: string, day: Day): number | undefined;
  leftover(series: string, eve: Day, day: Day): LeftoverDay;
  price(series: string, day: Day): number | undefined;
}

/** A difference below this part of the fund is the rounding of doubles, and is not traded. */
const DUST = 1e-14;

const add = (amounts: Map<string, number>, series: string, amount: number): void =>
  void amounts.set(series, (amounts.get(series) ?? 0) + amount);

/** What is held of each member at the open, once any dividends that come first are out of it. */
function stakesOf({ moves, starts, dividendsFirst }: IndexDay): {
  stakes: Map<string, number>;
  whole: number;
} {
  const stakes = new Map(
    (starts ? [] : moves).map(({ series, opening, dividend }) => [
      series,
      Math.max(0, dividendsFirst ? opening - dividend : opening),
    ]),
  );
  return { stakes, whole: total(stakes.values(), Number) };
}

/** Takes amounts at a close on to the codes of the index's next open. It gives what mergers and delistings paid. */
export function restate(amounts: Map<string, number>, members: ReadonlySet<string>, next: IndexDay): number {
  let paid = 0;
  for (const [series, successor] of next.endings) {
    const amount = amounts.get(series);
    const followed = members.has(series) && next.moves.some((move) => move.series === successor);
    if (amount === undefined || (successor && !followed)) continue;
    amounts.delete(series);
    if (successor) add(amounts, successor, amount);
    else paid += amount;
  }
  return paid;
}

export class Fund {
  /** The fee that has accrued and that there was no cash to pay. */
  private owed = 0;
  private readonly held = new Map<string, number>();
  private members = new Set<string>();
  /** For each spin-off that the index has at no price: the fund's holding over that of a perfect tracker. */
  private readonly claims = new Map<string, number>();
  /** Shares of those that came from a series that the index no longer had. */
  private readonly unpriced = new Map<string, number>();

  constructor(
    public cash: number,
    private readonly venue: Venue,
  ) {}

  value(): number {
    return total(this.held.values(), Number) + this.cash - this.owed;
  }

  accrue(fee: number): void {
    this.owed += fee;
  }

  /** Trades toward the next open's weights. It gives the pesos bought and sold, and the widest gap left in a weight. */
  trade(next: IndexDay, cost: number, limitOf: (series: string) => number): { traded: number; gap: number } {
    const { held } = this;
    this.prepare(next);
    const { stakes, whole } = stakesOf(next);
    const weightOf = (series: string): number => (stakes.get(series) ?? 0) / whole || 0;
    const all = [...new Set([...stakes.keys(), ...held.keys()])];
    const value = this.value();
    const purchases = new Map<string, number>();
    let sold = 0;
    for (const series of all) {
      const short = weightOf(series) * value - (held.get(series) ?? 0);
      if (stakes.has(series) && Math.abs(short) <= DUST * value) continue;
      const amount = Math.min(Math.abs(short), limitOf(series));
      if (short > 0) purchases.set(series, amount);
      else {
        add(held, series, -amount);
        sold += amount;
      }
      if (held.get(series) === 0) held.delete(series);
    }
    this.cash += sold * (1 - cost);
    this.owed -= this.pay(this.owed);
    const wanted = total(purchases.values(), Number);
    const bought = this.pay(wanted * (1 + cost)) / (1 + cost);
    if (bought > 0) for (const [series, amount] of purchases) add(held, series, (amount * bought) / wanted);

    const left = this.value();
    const gaps = all.map((series) => Math.abs((held.get(series) ?? 0) / left - weightOf(series)));
    return { traded: sold + bought, gap: Math.max(0, ...gaps) };
  }

  /** From the open that it last traded toward, to that day's close. */
  earn(day: IndexDay): void {
    const { held, claims, venue } = this;
    const { stakes, whole } = stakesOf(day);
    /** What a perfect tracker of this size would hold of the whole basket. */
    const scale = this.value() / whole;
    const before = new Map(held);
    const shareOf = (series: string): number => {
      const stake = stakes.get(series);
      return stake ? (before.get(series) ?? 0) / stake : (claims.get(series) ?? 1) * scale;
    };
    for (const { parent, child } of day.spinOffs) {
      const payer = day.endings.get(parent) ?? parent;
      if (stakes.get(child) === 0 && stakes.has(payer)) claims.set(child, shareOf(payer) / scale);
    }
    held.clear();
    for (const { series, closing, dividend } of day.starts ? [] : day.moves) {
      held.set(series, shareOf(series) * closing);
      if (!day.dividendsFirst) this.cash += shareOf(series) * dividend;
    }
    for (const [series, value] of before) {
      if (stakes.has(series)) continue;
      const { moves, unpriced } = venue.leftover(series, day.eve, day.date);
      for (const move of moves) add(held, move.series, value * move.closing);
      for (const [child, shares] of unpriced) add(this.unpriced, child, value * shares);
      this.cash += value * total(moves, ({ dividend }) => dividend);
    }
    for (const [series, shares] of this.unpriced) {
      const price = venue.price(series, day.date);
      if (price && this.unpriced.delete(series)) add(held, series, shares * price);
    }
    this.members = new Set(stakes.keys());
  }

  /** What the next open's events do before anything is traded. None of it changes the fund's value. */
  private prepare(next: IndexDay): void {
    const { held } = this;
    this.cash += restate(held, this.members, next);
    restate(this.claims, this.members, next);
    for (const { series, opening, dividend } of next.dividendsFirst ? next.moves : []) {
      const paid = opening > 0 ? ((held.get(series) ?? 0) * dividend) / opening : 0;
      if (paid > 0) add(held, series, -paid);
      this.cash += paid;
    }
  }

  /** Pays as much of an amount as there is cash for. */
  private pay(amount: number): number {
    const paid = Math.min(amount, this.cash);
    this.cash -= paid;
    return paid;
  }
}
