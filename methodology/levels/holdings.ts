import { notice, quoted, type Notice } from '../../notices/notice.js';
import { capWeights } from '../capping/cap-weights.js';
import { limitsOf } from '../capping/limits.js';
import { groupBy } from '../collections.js';
import type { Day } from '../dates.js';
import { dec, Decimal, ONE, ratio, sum, ZERO } from '../decimal.js';
import type { CorporateEvent } from '../inputs.js';
import { isIndexDividend, ratioOf, splitRatio } from '../market/corporate-actions.js';
import { isTransfer, type Transfer } from '../market/lineage.js';
import type { Market } from '../market/market.js';
import type { Policy } from '../policy.js';
import { refusal } from '../refusal.js';
import type { Member, MemberChange } from '../results.js';
import type { Rules } from '../rules/rulebook.js';
import type { ExitPrices } from './exit-prices.js';
import { Position, type Holding } from './position.js';

/** The rules of a day. A pro-forma basket already follows those of its effective date. */
export interface Regime {
  rules: Rules;
  policy: Policy;
}

/** Told of each step that may have changed the basket's value at the previous closes. */
export type OnChange = (cause: Notice, series?: string) => void;

/** A dividend, and the index shares that earn it. */
export interface Entitlement {
  event: CorporateEvent;
  indexShares: Decimal;
}

type Held = Pick<Member, 'series' | 'indexShares' | 'price' | 'shares' | 'iwf' | 'sharesFrom'>;

/** A spin-off, and the position that earns it. */
interface Distribution {
  event: Transfer;
  parent: Position;
}

/** An index's basket, as corporate events and changes of members move it from day to day. */
export class Holdings {
  readonly bySeries = new Map<string, Position>();
  /** Under the old rule a spin-off joins after its first close. */
  private waiting: Position[] = [];
  /** During an open: what shares paid into a series were worth above its own previous close. */
  private readonly premiums = new Map<string, Decimal>();

  constructor(
    private readonly market: Market,
    { members, priceDate }: { members: readonly Held[]; priceDate: Day },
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
    const { maintenance, listed } = this.regime.rules;
    return maintenance.shares === 'follow' && !listed;
  }

  value(): Decimal {
    const total = Position.total(this.bySeries.values());
    return this.premiums.size > 0 ? total.plus(sum(this.premiums.values())) : total;
  }

  list(): Holding[] {
    return [...this.bySeries.values()].map((position) => position.holding());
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

  /** Takes the day's closes. A series about to leave at a set price is marked at it. Gives those that are carried. */
  mark(day: Day, exitPrices?: ExitPrices): string[] {
    const { market } = this;
    const carried: string[] = [];
    let dollar: Decimal | undefined;
    for (const holding of this.bySeries.values()) {
      const exitPrice = exitPrices?.get(holding.series)?.();
      const close = exitPrice ? undefined : market.close(holding.series, day);
      if (close && close.date !== day) carried.push(holding.series);
      if (!close) holding.price = exitPrice ?? ZERO;
      else if ((holding.currency ??= market.security(holding.series).currency) === 'MXN')
        holding.markAt(close);
      else holding.markAt(close, (dollar ??= market.inPesos(ONE, 'USD', day)));
    }
    return carried;
  }

  admitSpinOffs(onChange: OnChange): void {
    for (const holding of this.waiting.splice(0)) {
      this.receive(holding);
      this.settlePremiums(onChange);
      onChange(notice('cause.spin-off-joins'), holding.series);
    }
  }

  /**
   * Gives the basket the outgoing one's unweighted spin-offs in place of its own that have no price.
   * `perPeso` is each one's shares per peso of that basket, which a fund keeps since it cannot trade them.
   */
  holdOver(day: Day, perPeso: ReadonlyMap<string, Decimal>): void {
    for (const series of [...this.market.unpricedSpinOffs(day), ...perPeso.keys()])
      this.bySeries.delete(series);
    if (perPeso.size === 0) return;
    const priceOf = (series: string): Decimal => this.market.price(series, day) ?? ZERO;
    const weight = sum([...perPeso].map(([series, shares]) => shares.times(priceOf(series))));
    const total = ratio(this.value(), ONE.minus(weight)) ?? ZERO;
    for (const [series, shares] of perPeso) {
      const holding = new Position({
        series,
        indexShares: shares.times(total),
        awf: ONE,
        price: priceOf(series),
      });
      this.bySeries.set(series, holding);
      this.anchor(holding, day);
    }
  }

  /** Everything that happens between the close of `eve` and the open of `day`. It gives the dividends earned. */
  open(
    eve: Day,
    day: Day,
    events: readonly CorporateEvent[],
    changes: readonly MemberChange[],
    regime: Regime,
    onChange: OnChange,
  ): Entitlement[] {
    this.regime = regime;
    const keepUnpriced = this.unpricedKeeper(eve);
    this.admitSpinOffs(onChange);
    for (const { action, series, cause } of changes) {
      if (action === 'add') this.add(series, eve);
      else if (action !== 'remove' || !this.bySeries.delete(series)) continue;
      onChange(notice(action === 'add' ? 'cause.added' : 'cause.removed', { cause }), series);
    }
    const dividends: { event: CorporateEvent; holder: Position }[] = [];
    const spinOffs: Distribution[] = [];
    for (const event of events) {
      const holder = this.bySeries.get(event.series);
      if (!holder) continue;
      if (isIndexDividend(event, this.market.sessionPolicy(event.date))) dividends.push({ event, holder });
      else if (!isTransfer(event)) {
        if (this.adjust(holder, event)) onChange(quoted(event.type.replace('_', ' ')), event.series);
      } else if (event.type === 'spin_off') spinOffs.push({ event, parent: holder });
      else this.convert(holder, event, eve);
    }
    // The previous closes still hold today's dividends and spin-offs, so shares taken up at them earn those too.
    this.followCounts(day, spinOffs, onChange);
    keepUnpriced();
    const earned = dividends.map(({ event, holder }) => ({ event, indexShares: holder.indexShares }));
    this.distribute(spinOffs, day, onChange);
    this.settlePremiums(onChange);
    return earned;
  }

  /** Sets the caps again at the current prices. */
  recap(day: Day): void {
    const keepUnpriced = this.unpricedKeeper(day);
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
    keepUnpriced();
  }

  /**
   * A spin-off at price zero would be bought or sold for nothing whenever the divisor moves. The function returned
   * scales its index shares with the basket's value since this call, which keeps a fund's holding of it as it is.
   */
  private unpricedKeeper(day: Day): () => void {
    if (!this.market.unpricedSpinOffs(day).some((series) => this.bySeries.has(series))) return () => {};
    const before = this.value();
    return () => {
      const scale = ratio(this.value(), before) ?? ONE;
      for (const holding of this.bySeries.values()) {
        if (!holding.price.isZero()) continue;
        holding.indexShares = holding.indexShares.times(scale);
        holding.awf = holding.awf.times(scale);
      }
    };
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

  /** Cap-weighted indices keep the AWF and fixed-share ones the index shares. */
  private followCounts(day: Day, spinOffs: readonly Distribution[], onChange: OnChange): void {
    const follow = (holding: Position, toCome = ZERO): void => {
      const capital = this.market.capital(holding.series, day);
      const same = capital === holding.capital && this.regime.policy === holding.policy;
      // At price zero the divisor could not offset a change, so a spin-off waits for its first close.
      if (same || !capital || holding.price.isZero()) return;
      if (!this.follows) return this.anchor(holding, day);
      holding.indexShares = holding.awf.times(Decimal.max(0, this.base(holding.series, day).minus(toCome)));
      Object.assign(holding, { capital, policy: this.regime.policy });
      onChange(notice('cause.new-count'), holding.series);
    };
    const receiving = groupBy(spinOffs, ({ event }) => event.other);
    for (const holding of this.bySeries.values()) if (!receiving.has(holding.series)) follow(holding);
    // Today's count includes the shares that are about to be paid in, which must not count twice.
    for (const [series, paying] of receiving) {
      const holding = this.bySeries.get(series);
      const paid = paying.map(({ event, parent }) =>
        ratio(parent.indexShares, parent.awf)?.times(ratioOf(event)),
      );
      if (holding) follow(holding, sum(paid));
    }
  }

  /** A series joining between reviews gets the weight its size has among the members. */
  private add(series: string, eve: Day): void {
    const price = this.market.price(series, eve);
    const base = this.base(series, eve);
    if (!price || base.isZero()) throw refusal('refused.joining', { series, dates: [eve] });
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
    const adjustment = this.market.adjustment(event);
    const { before = ONE, after = ONE, shareRatio = splitRatio(event) } = adjustment ?? {};
    if (before.eq(after) && shareRatio.eq(1)) return false;
    const keepsWeight = event.type === 'rights' && this.regime.rules.maintenance.shares === 'fixed';
    holding.price = holding.price.times(after).div(before);
    holding.indexShares = keepsWeight
      ? holding.indexShares.times(before).div(after)
      : holding.indexShares.times(shareRatio);
    return true;
  }

  private convert(old: Position, event: Transfer, eve: Day): void {
    const { market, premiums } = this;
    const value = old.indexShares.times(old.price).plus(premiums.get(old.series) ?? 0);
    this.bySeries.delete(old.series);
    premiums.delete(old.series);
    const indexShares = old.indexShares.times(ratioOf(event));
    const price = market.price(event.other, eve)?.div(market.renameRatio(event.other, event.date));
    const successor = {
      series: event.other,
      indexShares,
      awf: old.awf,
      price: price ?? old.price.div(ratioOf(event)),
    };
    this.receive(new Position(successor), value);
  }

  private distribute(spinOffs: readonly Distribution[], day: Day, onChange: OnChange): void {
    const { market } = this;
    const lots = spinOffs.map(({ event, parent }) => {
      const indexShares = parent.indexShares.times(ratioOf(event));
      return {
        event,
        parent,
        child: new Position({ series: event.other, indexShares, awf: parent.awf, price: ZERO }),
      };
    });
    for (const { event, parent, child } of lots) {
      const held = this.bySeries.get(child.series);
      const atMarket =
        market.sessionPolicy(day).spinOff === 'market-price' && this.bySeries.get(parent.series) === parent;
      const price = atMarket ? market.price(child.series, day) : null;
      const rest = price && parent.price.minus(price.times(ratioOf(event)));
      if (price && rest?.gt(0)) {
        parent.price = rest;
        child.price = price;
        if (held) this.receive(child);
        else this.waiting.push(child);
        onChange(notice('cause.spin-off-paid'), parent.series);
      } else this.receive(child);
      if (held?.capital) this.anchor(held, day);
    }
  }

  /** Takes in shares worth `value`. Into a series already held they add up, and so do the counts behind the AWFs. */
  private receive(lot: Position, value = lot.indexShares.times(lot.price)): void {
    const held = this.bySeries.get(lot.series);
    if (held) {
      const count = sum([held, lot].map(({ indexShares, awf }) => ratio(indexShares, awf)));
      held.indexShares = held.indexShares.plus(lot.indexShares);
      held.awf = ratio(held.indexShares, count) ?? held.awf;
    } else this.bySeries.set(lot.series, lot);
    const premium = value.minus(lot.indexShares.times((held ?? lot).price));
    if (!premium.isZero()) this.premiums.set(lot.series, premium.plus(this.premiums.get(lot.series) ?? 0));
  }

  /** Spreads each premium over its series' shares, so that the basket's value is that of its positions. */
  private settlePremiums(onChange: OnChange): void {
    for (const [series, premium] of this.premiums) {
      const holding = this.bySeries.get(series) as Position;
      this.premiums.delete(series);
      if (holding.indexShares.isZero()) onChange(notice('cause.new-count'), series);
      else holding.price = holding.price.plus(premium.div(holding.indexShares));
    }
  }
}
