import { cached } from '../collections.js';
import { addDays, compareText, FAR_AHEAD, lastOnOrBefore, LONG_AGO, type Day } from '../dates.js';
import { dec, ONE, ZERO, type Decimal } from '../decimal.js';
import { Refusal } from '../errors.js';
import type { CorporateEvent, InputRows, Security, SharesRow } from '../inputs.js';
import type { Policies, Policy } from '../policy.js';
import type { Close, Closes } from './closes.js';
import {
  adjust,
  isExit,
  isIndexDividend,
  ratioOf,
  splitRatio,
  type Adjustment,
} from './corporate-actions.js';
import type { ExchangeRates } from './exchange-rates.js';

export interface Investable {
  policy: Policy;
  iwf: Decimal;
  shares: Decimal;
}

/** A series' shares outstanding and float. */
export interface Capital {
  /** The day this count took effect. */
  date: Day;
  shares: Decimal;
  /** As reported, before rounding. */
  float: Decimal;
  /** The rounding last worked out for it. */
  investable?: Investable;
}

export interface SeriesRows {
  closes: Closes;
  shares: SharesRow[];
  /** In the order they apply. */
  events: CorporateEvent[];
  /** Spin-offs and conversions of other series that give this one. */
  origins: CorporateEvent[];
  suspensions: InputRows['suspensions'][];
  firstTraded?: Day;
}

/** What a series needs of the market around it. */
export interface Surroundings {
  rates: ExchangeRates;
  policies: Policies;
  find(series: string): SeriesHistory | undefined;
  tradingDays(adr: boolean): readonly Day[];
}

const SHARE_EVENTS = new Set(['split', 'stock_dividend', 'rights']);

/** One series through time: its listing, closes and share count. */
export class SeriesHistory {
  readonly listedOn: Day;
  /** The merger, delisting or conversion that ends it. */
  readonly end: CorporateEvent | undefined;
  private readonly adjusting: CorporateEvent[];
  private readonly adjustments = new Map<CorporateEvent, Adjustment | undefined>();
  private timeline: Capital[] | undefined;

  constructor(
    private readonly data: Surroundings,
    readonly security: Security,
    readonly rows: SeriesRows,
  ) {
    const { firstTraded, events } = rows;
    const firstDay = data.tradingDays(security.type === 'adr')[0];
    this.listedOn =
      security.listed_on ?? (firstTraded && firstTraded === firstDay ? LONG_AGO : (firstTraded ?? FAR_AHEAD));
    this.end = events.find((event) => isExit(event) || event.type === 'conversion');
    this.adjusting = events.filter(
      (event) => event.type !== 'dividend_cancelled' && !isIndexDividend(event, data.policies.on(event.date)),
    );
  }

  suspensionOn(day: Day): InputRows['suspensions'] | undefined {
    if (this.rows.suspensions.length === 0) return undefined;
    return this.rows.suspensions.find(({ from, to }) => from <= day && day <= (to ?? day));
  }

  /** The last close, adjusted for the events since. `date` is the day it was traded. */
  close(day: Day): Close | undefined {
    const suspension = this.suspensionOn(day);
    const last =
      this.rows.closes.onOrBefore(suspension ? addDays(suspension.from, -1) : day) ??
      this.inheritedClose(day);
    if (!last || last.date === day) return last;
    const event = this.adjusting[lastOnOrBefore(this.adjusting, day, ({ date }) => date)];
    const after = event && event.date > last.date ? this.adjustment(event)?.after : undefined;
    return after ? { date: last.date, price: after } : last;
  }

  /** Undefined for an event that adjusts no price, or that comes before the first close. */
  adjustment(event: CorporateEvent): Adjustment | undefined {
    return cached(this.adjustments, event, () => {
      const at = this.adjusting.indexOf(event);
      if (at < 0) return undefined;
      const eve = addDays(event.date, -1);
      const earlier = this.adjusting[at - 1];
      const before = earlier?.date === event.date ? this.adjustment(earlier)?.after : this.close(eve)?.price;
      if (!before) return undefined;
      const adjustment = adjust(event, before, () => this.cash(event, eve));
      if (adjustment.after.gt(0)) return adjustment;
      throw new Refusal(
        `The ${event.type} of ${event.series} on ${event.date} is worth more than its previous close of ${before.toFixed()}. Correct the event or the close.`,
      );
    });
  }

  capital(day: Day): Capital | undefined {
    const timeline = this.capitalChanges();
    return timeline[lastOnOrBefore(timeline, day, ({ date }) => date)];
  }

  /** The count and float that a later row brings, in the shares of `day`. */
  capitalAhead(day: Day, row: SharesRow): Capital {
    const since = this.rows.events.filter(({ date }) => date > day && date <= row.date);
    const shares = since.reduce((count, event) => count.div(this.shareRatio(event)), dec(row.shares));
    return { date: row.date, shares, float: dec(row.float) };
  }

  capitalChanges(): readonly Capital[] {
    if (this.timeline) return this.timeline;
    // Set first, so that a circle of conversions ends instead of recursing.
    this.timeline = [];
    const counts = this.rows.shares.map(({ date, shares, float }) => ({
      date,
      shares: dec(shares),
      float: dec(float),
    }));
    const inherited = this.inheritedCapital();
    if (inherited && !counts.some(({ date }) => date <= inherited.date)) counts.unshift(inherited);
    // The sort is stable, so a row dated on an ex-date follows the event and is the count after it.
    const steps = [...this.rows.events.filter(({ type }) => SHARE_EVENTS.has(type)), ...counts];
    for (const step of steps.sort((a, b) => compareText(a.date, b.date))) {
      const last = this.timeline.at(-1);
      if ('shares' in step) this.timeline.push(step);
      else if (last)
        this.timeline.push({
          float: last.float,
          date: step.date,
          shares: last.shares.times(this.shareRatio(step)),
        });
    }
    return this.timeline;
  }

  /** Rights count only if the subscription price is below the previous close. */
  shareRatio(event: CorporateEvent): Decimal {
    return event.type === 'rights' ? (this.adjustment(event)?.shareRatio ?? ONE) : splitRatio(event);
  }

  /** The conversion that hands this series its trading history: of several, the one with most floating shares. */
  predecessor(): CorporateEvent | undefined {
    const size = (event: CorporateEvent): Decimal => {
      const capital = this.data.find(event.series)?.capital(event.date);
      return capital ? capital.shares.times(capital.float).times(ratioOf(event)) : ZERO;
    };
    // Only an older series has history to hand over, which also rules out a circle.
    const older = ({ series, type }: CorporateEvent): boolean =>
      type === 'conversion' && (this.data.find(series)?.listedOn ?? FAR_AHEAD) < this.listedOn;
    const [first, ...rest] = this.rows.origins.filter(older);
    return rest.reduce(
      (best, event) => (event.date === best?.date && size(event).gt(size(best)) ? event : best),
      first,
    );
  }

  private cash(event: CorporateEvent, eve: Day): Decimal {
    const { currency } = this.security;
    if (event.type !== 'spin_off') {
      const amount = dec((event.type === 'rights' ? event.price : event.amount) ?? 0);
      return this.data.rates.convert(amount, event.currency ?? currency, currency, eve);
    }
    const child = this.data.find(event.other ?? '');
    const close = child?.rows.closes.onOrBefore(event.date);
    if (!child || !close) return ZERO;
    return this.data.rates.convert(
      close.price.times(ratioOf(event)),
      child.security.currency,
      currency,
      event.date,
    );
  }

  private inheritedClose(day: Day): Close | undefined {
    const conversion = this.predecessor();
    const old = conversion && conversion.date <= day ? this.data.find(conversion.series) : undefined;
    const close = conversion && old?.close(conversion.date);
    if (!conversion || !old || !close) return undefined;
    const price = close.price.div(ratioOf(conversion));
    return {
      date: close.date,
      price: this.data.rates.convert(price, old.security.currency, this.security.currency, conversion.date),
    };
  }

  /** A spun-off or converted series without a shares row of its own starts from the event's ratio. */
  private inheritedCapital(): Capital | undefined {
    const date = this.rows.origins[0]?.date;
    let shares = ZERO;
    let floating = ZERO;
    for (const event of this.rows.origins) {
      const capital = event.date === date ? this.data.find(event.series)?.capital(event.date) : undefined;
      const issued = capital?.shares.times(ratioOf(event)) ?? ZERO;
      shares = shares.plus(issued);
      floating = floating.plus(issued.times(capital?.float ?? ZERO));
    }
    return date && shares.gt(0) ? { date, shares, float: floating.div(shares) } : undefined;
  }
}
