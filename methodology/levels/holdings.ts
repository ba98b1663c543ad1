import { capWeights } from '../capping/cap-weights.js';
import { limitsOf } from '../capping/limits.js';
import type { Day } from '../dates.js';
import { dec, ONE, ratio, sum, ZERO, type Decimal } from '../decimal.js';
import { Refusal } from '../errors.js';
import type { CorporateEvent } from '../inputs.js';
import { splitRatio } from '../market/corporate-actions.js';
import type { Market } from '../market/market.js';
import type { Policy } from '../policy.js';
import type { Basket, MemberChange } from '../results.js';
import type { Rules } from '../rules/rulebook.js';
import type { ExitPrices } from './exit-prices.js';
import { Position, type Holding } from './position.js';

/** The rules of a day. A pro-forma basket already follows those of its effective date. */
export interface Regime {
  rules: Rules;
  policy: Policy;
}

/** Told of each step that may have changed the basket's value at the previous closes. */
export type OnChange = (cause: string, series?: string) => void;

/** An index's basket, as corporate events and changes of members move it from day to day. */
export class Holdings {
  readonly bySeries = new Map<string, Position>();
  /** Under the old rule a spin-off joins after its first close. */
  private waiting: Position[] = [];

  constructor(
    private readonly market: Market,
    { members, priceDate }: Basket,
    private regime: Regime,
  ) {
    for (const { series, indexShares, price, shares, iwf, sharesFrom } of members) {
      const holding = new Position({ series, indexShares: dec(indexShares), awf: ONE, price: dec(price) });
      this.bySeries.set(series, holding);
      if (sharesFrom && this.follows) {
        // The review set the AWF against a count that is still to come. Until it does, today's count stands.
        const coming = regime.rules.weighting === 'marketCap' ? dec(shares) : dec(shares).times(iwf);
        holding.awf = ratio(holding.indexShares, coming) ?? ONE;
        holding.indexShares = holding.awf.times(this.base(series, priceDate));
      }
      this.anchor(holding, priceDate);
    }
  }

  private get follows(): boolean {
    return this.regime.rules.maintenance.shares === 'follow';
  }

  value(): Decimal {
    return Position.total(this.bySeries.values());
  }

  list(): Holding[] {
    return [...this.bySeries.values()].map((position) => position.holding());
  }

  /** Takes up a basket as it stood at some close. */
  restore(holdings: readonly Holding[]): void {
    this.bySeries.clear();
    for (const holding of holdings) this.bySeries.set(holding.series, new Position(holding));
  }

  /** The basket at the close of `day` as a fund must hold it: with the share changes due by the open of `through`. */
  anticipated(day: Day, through: Day): Holding[] {
    const ahead = this.market.anticipating({ day, through, unannounced: true });
    return this.list().map((holding) => {
      const capital = ahead.capital(holding.series, day);
      if (!capital || capital === holding.capital || holding.price.isZero()) return holding;
      const base = this.base(holding.series, day, ahead);
      return this.follows
        ? { ...holding, indexShares: holding.awf.times(base) }
        : { ...holding, awf: ratio(holding.indexShares, base) ?? holding.awf };
    });
  }

  /** Takes the day's closes. A series about to leave at a set price is marked at that price. */
  mark(day: Day, exitPrices?: ExitPrices): void {
    const { market } = this;
    let dollar: Decimal | undefined;
    for (const holding of this.bySeries.values()) {
      const exitPrice = exitPrices?.get(holding.series)?.();
      const close = exitPrice ? undefined : market.close(holding.series, day);
      if (!close) holding.price = exitPrice ?? ZERO;
      else if (market.security(holding.series).currency === 'MXN') holding.markAt(close);
      else holding.markAt(close, (dollar ??= market.inPesos(ONE, 'USD', day)));
    }
  }

  admitSpinOffs(onChange: OnChange): void {
    for (const holding of this.waiting.splice(0)) {
      this.merge(holding);
      onChange('spin-off joins at its market price', holding.series);
    }
  }

  /** Everything that happens between the close of `eve` and the open of `day`. */
  open(
    eve: Day,
    day: Day,
    events: readonly CorporateEvent[],
    changes: readonly MemberChange[],
    regime: Regime,
    onChange: OnChange,
  ): void {
    this.regime = regime;
    this.admitSpinOffs(onChange);
    const leaves = ({ action }: MemberChange): boolean => action === 'remove';
    for (const change of changes) {
      if (change.action === 'add') this.add(change.series, eve);
      else if (!leaves(change) || !this.bySeries.delete(change.series)) continue;
      onChange(`${leaves(change) ? 'removed' : 'added'}: ${change.cause}`, change.series);
    }
    for (const event of events) {
      const holding = this.bySeries.get(event.series);
      if (holding && event.type !== 'spin_off' && this.adjust(holding, event))
        onChange(event.type.replace('_', ' '), event.series);
    }
    for (const change of changes) {
      if (change.action === 'spin-off') this.spinOff(change, day, onChange);
      if (change.action === 'conversion') this.convert(change);
    }
    for (const holding of this.bySeries.values()) {
      if (this.follow(holding, day)) onChange('shares or IWF changed', holding.series);
    }
  }

  /** Sets the caps again at the current prices. */
  recap(day: Day): void {
    const sized = this.list()
      .map((holding) => ({ ...holding, basis: this.base(holding.series, day).times(holding.price) }))
      .filter(({ basis }) => basis.gt(0));
    const total = sum(sized.map(({ basis }) => basis));
    for (const { series, weight } of capWeights(sized, limitsOf(this.regime.rules.caps, sized.length))
      .weights) {
      const holding = this.bySeries.get(series) as Position;
      holding.indexShares = weight.times(total).div(holding.price);
      this.anchor(holding, day);
    }
  }

  /** The shares that the AWF multiplies: floating ones, or all for an index weighted by total market cap. */
  private base(series: string, day: Day, market = this.market): Decimal {
    const { regime } = this;
    const shares =
      regime.rules.weighting === 'marketCap'
        ? market.capital(series, day)?.shares
        : market.floatShares(series, day, regime.policy, true);
    return shares ?? ZERO;
  }

  private anchor(holding: Position, day: Day): void {
    holding.awf = ratio(holding.indexShares, this.base(holding.series, day)) ?? holding.awf;
    holding.capital = this.market.capital(holding.series, day);
    holding.policy = this.regime.policy;
  }

  /** Cap-weighted indices keep the AWF and fixed-share ones the index shares. True if the index shares were set anew. */
  private follow(holding: Position, day: Day): boolean {
    const capital = this.market.capital(holding.series, day);
    // At price zero the divisor could not offset a change, so a spin-off waits for its first close.
    if (
      (capital === holding.capital && this.regime.policy === holding.policy) ||
      !capital ||
      holding.price.isZero()
    )
      return false;
    if (this.follows) holding.indexShares = holding.awf.times(this.base(holding.series, day));
    this.anchor(holding, day);
    return this.follows;
  }

  /** A series joining between reviews gets the weight its size has among the members. */
  private add(series: string, eve: Day): void {
    const price = this.market.price(series, eve);
    const base = this.base(series, eve);
    if (!price || base.isZero())
      throw new Refusal(`${series} cannot join after ${eve}: it has no close or no floating shares by then.`);
    const size = sum(
      [...this.bySeries.values()].map((other) => this.base(other.series, eve).times(other.price)),
    );
    const holding = new Position({
      series,
      indexShares: base.times(ratio(this.value(), size) ?? ONE),
      awf: ONE,
      price,
    });
    this.bySeries.set(series, holding);
    this.anchor(holding, eve);
  }

  private adjust(holding: Position, event: CorporateEvent): boolean {
    const adjustment = event.type === 'dividend' ? undefined : this.market.adjustment(event);
    const { before = ONE, after = ONE, shareRatio = splitRatio(event) } = adjustment ?? {};
    if (before.eq(after) && shareRatio.eq(1)) return false;
    const keepsWeight = event.type === 'rights' && !this.follows;
    holding.price = holding.price.times(after).div(before);
    holding.indexShares = keepsWeight
      ? holding.indexShares.times(before).div(after)
      : holding.indexShares.times(shareRatio);
    return true;
  }

  private offspring({ series, other, ratio }: MemberChange): [parent: Position, child: Position] | [] {
    const parent = this.bySeries.get(series);
    if (!parent || !other || !ratio) return [];
    return [
      parent,
      new Position({
        series: other,
        indexShares: parent.indexShares.times(ratio),
        awf: parent.awf,
        price: ZERO,
      }),
    ];
  }

  private spinOff(change: MemberChange, day: Day, onChange: OnChange): void {
    const [parent, child] = this.offspring(change);
    if (!parent || !child) return;
    const price =
      this.market.policy(day).spinOff === 'market-price' ? this.market.price(child.series, day) : null;
    const rest = price && parent.price.minus(price.times(change.ratio ?? 0));
    if (!price || !rest?.gt(0)) return this.merge(child);
    parent.price = rest;
    child.price = price;
    this.waiting.push(child);
    onChange('spin-off lowers the previous close', parent.series);
  }

  private convert(change: MemberChange): void {
    const [old, successor] = this.offspring(change);
    if (!old || !successor) return;
    this.bySeries.delete(old.series);
    successor.price = old.price.div(change.ratio ?? 1);
    this.merge(successor);
  }

  /** Into a series already held, the shares add up and the value stays. */
  private merge(joining: Position): void {
    const held = this.bySeries.get(joining.series);
    if (!held) return void this.bySeries.set(joining.series, joining);
    const value = held.indexShares.times(held.price).plus(joining.indexShares.times(joining.price));
    held.indexShares = held.indexShares.plus(joining.indexShares);
    held.price = ratio(value, held.indexShares) ?? held.price;
    if (held.capital) this.anchor(held, held.capital.date);
  }
}
