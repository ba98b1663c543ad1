import type { Calendar } from '../methodology/calendar.js';
import type { Day } from '../methodology/dates.js';
import type { Listing, Registry } from './listings.js';
import type { Random } from './random.js';
import type { Tables } from './tables.js';

const cents = (amount: number): number => Math.max(0.01, Math.round(amount * 100) / 100);

/** Corporate events, each of which moves the price as it would in a fair market. */
export class Events {
  private turn = 0;

  constructor(
    private readonly random: Random,
    private readonly tables: Tables,
    private readonly registry: Registry,
    private readonly calendar: Calendar,
  ) {}

  payDividend(listing: Listing, day: Day): number {
    const amount = cents((listing.price * listing.dividendYield) / 2);
    this.write(day, listing, 'dividend', { amount });
    return amount;
  }

  /** The next kind of event in turn, so that even a short market has every kind. */
  next(day: Day): void {
    const { random, registry } = this;
    const candidates = registry.live.filter(
      ({ type, idleness, suspendedTo = '' }) => type === 'equity' && !idleness && suspendedTo < day,
    );
    // The giants never leave, so that the caps keep having work to do.
    const one = random.pick(candidates.slice(Math.min(6, candidates.length - 1)));
    const payOut = (type: string, share: number, regular?: string): void => {
      const amount = cents(one.price * share);
      this.write(day, one, type, { amount, regular });
      one.price -= amount;
    };
    const multiply = (type: string, ratio: number, factor: number): void => {
      this.write(day, one, type, { ratio });
      Object.assign(one, { shares: one.shares * factor, price: one.price / factor });
    };
    const leave = (type: string): void => {
      this.write(day, one, type, { price: type === 'merger' ? cents(one.price * 1.1) : undefined });
      registry.retire(one);
    };
    const kinds = [
      () => (one.price > 40 ? multiply('split', 3, 3) : multiply('split', 0.25, 0.25)),
      () => payOut('special_dividend', 0.06),
      () => registry.found('equity', random.between(2e10, 9e10), day),
      () => this.rights(one, day),
      () => leave('merger'),
      () => multiply('stock_dividend', 0.05, 1.05),
      () => this.spinOff(one, day),
      () => payOut('capital_return', 0.02, 'true'),
      () => this.convert(one, day),
      () => leave('delisting'),
      () => {
        this.write(day, one, 'dividend_cancelled', {});
        one.dividendYield = 0;
      },
      () => payOut('capital_return', 0.05),
      () => {
        one.suspendedTo = this.calendar.shift(day, 24);
        this.tables.add('suspensions', one.series, day, one.suspendedTo);
      },
      () => registry.found('fibra', random.between(8e9, 2e10), day),
    ];
    kinds[this.turn++ % kinds.length]?.();
  }

  private rights(one: Listing, day: Day): void {
    const price = cents(one.price * 0.8);
    this.write(day, one, 'rights', { ratio: 0.2, price });
    Object.assign(one, {
      shares: one.shares * 1.2,
      price: (one.price + 0.2 * price) / 1.2,
      anchor: one.anchor * 1.16,
    });
  }

  private spinOff(one: Listing, day: Day): void {
    const issuer = `CRIA${this.turn}`;
    const child = {
      ...one,
      series: `${issuer}*`,
      issuer,
      shares: one.shares / 2,
      price: one.price * 0.4,
      anchor: one.anchor * 0.2,
    };
    this.write(day, one, 'spin_off', { ratio: 0.5, other: this.registry.list(child, day).series });
    Object.assign(one, { price: one.price * 0.8, anchor: one.anchor * 0.8 });
  }

  private convert(one: Listing, day: Day): void {
    const successor = {
      ...one,
      series: `${one.issuer}-U${this.turn}`,
      shares: one.shares / 2,
      price: one.price * 2,
    };
    this.write(day, one, 'conversion', { ratio: 0.5, other: this.registry.list(successor, day).series });
    this.registry.retire(one);
  }

  private write(
    day: Day,
    { series }: Listing,
    type: string,
    fields: Partial<Record<'amount' | 'ratio' | 'price' | 'other' | 'regular', string | number>>,
  ): void {
    this.tables.add(
      'events',
      day,
      series,
      type,
      fields.amount,
      fields.ratio,
      fields.price,
      fields.other,
      fields.regular,
    );
  }
}
