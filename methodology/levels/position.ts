import { Decimal, ratio, sum, ZERO } from '../decimal.js';
import type { Currency } from '../inputs.js';
import { CLOSE_DECIMALS, type Close } from '../market/closes.js';
import type { Capital } from '../market/share-register.js';
import type { Policy } from '../policy.js';

/** A member of a basket on one day. */
export interface Holding {
  series: string;
  indexShares: Decimal;
  awf: Decimal;
  /** In pesos: the day's close once marked, and before that the previous close as adjusted. */
  price: Decimal;
  /** What `indexShares` was last set against. */
  capital?: Capital;
  policy?: Policy;
}

/** Each holding's share of the basket's value. */
export function weightsOf(holdings: readonly Holding[]): [series: string, weight: Decimal][] {
  const values = holdings.map(({ indexShares, price }) => indexShares.times(price));
  const total = sum(values);
  return holdings.map(({ series }, i) => [series, ratio(values[i], total) ?? ZERO]);
}

const SHARE_DECIMALS = 24;

/** A holding while the index runs. At a traded close it is valued in whole numbers: 9% off a replay of all indices. */
export class Position implements Holding {
  readonly series: string;
  awf: Decimal;
  capital: Capital | undefined;
  policy: Policy | undefined;
  /** That of its closes, once it has been marked at one. */
  currency: Currency | undefined;
  private shares = ZERO;
  private shareUnits = 0n;
  private quote: Pick<Close, 'price' | 'units'> = { price: ZERO };
  /** Pesos per unit of the quote; undefined for a quote in pesos. */
  private rate: Decimal | undefined;

  constructor({ series, indexShares, awf, price, capital, policy }: Holding) {
    this.series = series;
    this.indexShares = indexShares;
    this.awf = awf;
    this.price = price;
    this.capital = capital;
    this.policy = policy;
  }

  get indexShares(): Decimal {
    return this.shares;
  }

  set indexShares(shares: Decimal) {
    this.shares = shares;
    this.shareUnits = BigInt(shares.toFixed(SHARE_DECIMALS).replace('.', ''));
  }

  get price(): Decimal {
    return this.rate ? this.quote.price.times(this.rate) : this.quote.price;
  }

  set price(price: Decimal) {
    this.markAt({ price });
  }

  markAt(quote: Pick<Close, 'price' | 'units'>, rate?: Decimal): void {
    this.quote = quote;
    this.rate = rate;
  }

  holding(): Holding {
    const { series, indexShares, awf, price, capital, policy } = this;
    return { series, indexShares, awf, price, capital, policy };
  }

  /** The sum of index shares x price. */
  static total(positions: Iterable<Position>): Decimal {
    let total = ZERO;
    const byRate = new Map<Decimal | undefined, bigint>();
    for (const { quote, rate, shares, shareUnits } of positions) {
      if (quote.units === undefined) total = total.plus(shares.times(quote.price).times(rate ?? 1));
      else byRate.set(rate, (byRate.get(rate) ?? 0n) + shareUnits * quote.units);
    }
    for (const [rate, units] of byRate) {
      const value = new Decimal(`${units}e-${SHARE_DECIMALS + CLOSE_DECIMALS}`);
      total = total.plus(rate ? value.times(rate) : value);
    }
    return total;
  }
}
