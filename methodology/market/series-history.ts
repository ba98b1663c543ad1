import type { Calendar } from '../calendar.js';
import {
  addDays,
  compareText,
  earliest,
  FAR_AHEAD,
  lastOnOrBefore,
  latest,
  LONG_AGO,
  type Day,
} from '../dates.js';
import { dec, ONE, ZERO, type Decimal } from '../decimal.js';
import { Refusal } from '../errors.js';
import type { CorporateEvent, InputRows, Security, SharesRow } from '../inputs.js';
import type { Policies } from '../policy.js';
import type { Close, Closes } from './closes.js';
import {
  adjust,
  endsSeries,
  isIndexDividend,
  ratioOf,
  splitRatio,
  type Adjustment,
} from './corporate-actions.js';
import type { ExchangeRates } from './exchange-rates.js';
import type { Transfer } from './lineage.js';
import type { Capital, Issue, ShareRegister } from './share-register.js';

type Suspension = InputRows['suspensions'];

/** What is filed under one code. */
export interface SeriesRows {
  closes: Closes;
  shares: readonly SharesRow[];
  /** In the order they apply. */
  events: CorporateEvent[];
  /** Spin-offs and conversions of other series that give this one. */
  origins: Transfer[];
  suspensions: Suspension[];
  firstTraded?: Day;
}

/** What a series needs of the market around it. */
export interface Surroundings {
  calendar: Calendar;
  rates: ExchangeRates;
  policies: Policies;
  register: ShareRegister;
  find(series: string): SeriesHistory | undefined;
  tradingDays(adr: boolean): readonly Day[];
}

/** The code that a series had before, and the conversion that renamed it. */
export interface Former {
  history: SeriesHistory;
  rename: Transfer;
}

const dateOf = ({ date }: { date: Day }): Day => date;

/** Suspensions that follow each other with no session between are one. */
function joined(suspensions: readonly Suspension[], calendar: Calendar): Suspension[] {
  const spells: Suspension[] = [];
  for (const next of suspensions.toSorted((a, b) => compareText(a.from, b.from))) {
    const last = spells.at(-1);
    if (!last || (last.to && next.from > calendar.shift(last.to, 1))) spells.push({ ...next });
    else last.to = last.to && next.to && latest(last.to, next.to);
  }
  return spells;
}

/**
 * One company's share through time, under this code and all its earlier ones: listing, closes, events and share
 * count. A rename shows as a split by its ratio, and each figure is per share of its own day.
 */
export class SeriesHistory {
  /** The first listing under any of its codes, and the day from which this code stands for it. */
  readonly listedOn: Day;
  readonly since: Day;
  /** The merger, delisting or conversion that ends this code. */
  readonly end: CorporateEvent | undefined;
  /** This code and the earlier ones, newest first. */
  readonly lineage: readonly Security[];
  /** In the order they apply. */
  readonly events: readonly CorporateEvent[];
  readonly shareRows: readonly SharesRow[];
  private readonly suspensions: Suspension[];
  private readonly adjusting: CorporateEvent[];
  private readonly adjustments = new Map<CorporateEvent, Adjustment | undefined>();

  constructor(
    private readonly data: Surroundings,
    readonly security: Security,
    private readonly rows: SeriesRows,
    private readonly former?: Former,
  ) {
    const { firstTraded, origins } = rows;
    const firstDay = data.tradingDays(security.type === 'adr')[0];
    const listedOn =
      security.listed_on ?? (firstTraded && firstTraded === firstDay ? LONG_AGO : (firstTraded ?? FAR_AHEAD));
    this.listedOn = former?.history.listedOn ?? listedOn;
    this.since = former?.rename.date ?? earliest(listedOn, ...origins.map(dateOf));
    this.end = rows.events.find(endsSeries);
    this.lineage = [security, ...(former?.history.lineage ?? [])];
    this.events = former ? this.eventsThrough(former) : rows.events;
    this.shareRows = [
      ...(former?.history.shareRows ?? []),
      ...rows.shares.filter(({ date }) => !former || date >= this.since),
    ];
    this.suspensions = joined([...this.formerSuspensions(), ...rows.suspensions], data.calendar);
    this.adjusting = this.events.filter(
      (event) =>
        event.type !== 'dividend_cancelled' && !isIndexDividend(event, data.policies.forSession(event.date)),
    );
  }

  codeOn(day: Day): string {
    return this.former && day < this.since ? this.former.history.codeOn(day) : this.security.series;
  }

  firstClose(): Day | undefined {
    return this.former?.history.firstClose() ?? this.rows.closes.firstDate();
  }

  /** The day on which it was spun off, if it came into being that way. */
  spunOffOn(): Day | undefined {
    return this.former
      ? this.former.history.spunOffOn()
      : this.rows.origins.find(({ type }) => type === 'spin_off')?.date;
  }

  suspensionOn(day: Day): Suspension | undefined {
    return this.suspensions.find(({ from, to }) => from <= day && day <= (to ?? day));
  }

  /** The last close, adjusted for the events since. `date` is the day it was traded. */
  close(day: Day): Close | undefined {
    const suspension = this.suspensionOn(day);
    const last = this.lastTraded(suspension ? addDays(suspension.from, -1) : day);
    if (!last || last.date === day) return last;
    const event = this.adjusting[lastOnOrBefore(this.adjusting, day, dateOf)];
    const after = event && event.date > last.date ? this.adjustment(event)?.after : undefined;
    return after ? { date: last.date, price: after } : last;
  }

  /** The last close as it was traded. */
  lastTraded(day: Day): Close | undefined {
    const own = this.rows.closes.onOrBefore(day);
    if (!this.former || (own && own.date >= this.since)) return own;
    const { history } = this.former;
    const close = history.lastTraded(earliest(day, addDays(this.since, -1)));
    const [from, to] = [history.security.currency, this.security.currency];
    if (!close || from === to) return close;
    return { date: close.date, price: this.data.rates.convert(close.price, from, to, close.date) };
  }

  /** Undefined for an event that adjusts no price, or that comes before the first close. */
  adjustment(event: CorporateEvent): Adjustment | undefined {
    if (this.adjustments.has(event)) return this.adjustments.get(event);
    // Set first, so that two idle series that pay in each other's shares do not ask each other for ever.
    this.adjustments.set(event, undefined);
    try {
      const adjustment = this.workOut(event);
      this.adjustments.set(event, adjustment);
      return adjustment;
    } catch (error) {
      this.adjustments.delete(event);
      throw error;
    }
  }

  capital(day: Day): Capital | undefined {
    if (this.former && day < this.since) return this.former.history.capital(day);
    const counts = this.data.register.countsOf(this.security.series);
    return counts[lastOnOrBefore(counts, day, dateOf)];
  }

  /** The count and float that a later row brings, without what the events between the two days add to it. */
  capitalAhead(day: Day, row: SharesRow): Capital | undefined {
    const between = this.issues().filter(({ date }) => date > day && date <= row.date);
    let shares = dec(row.shares);
    let floating = shares.times(row.float);
    for (const { ratio, received, receivedFloating } of between.reverse()) {
      shares = shares.minus(received).div(ratio);
      floating = floating.minus(receivedFloating).div(ratio);
    }
    if (shares.lte(0)) return this.capital(day);
    const mixed = between.some(({ received }) => received.gt(0));
    return { date: row.date, shares, float: mixed ? floating.div(shares).clamp(0, 1) : dec(row.float) };
  }

  /** The days on which the code or the count may have changed. */
  capitalDates(): Day[] {
    return [...this.shareRows, ...this.issues()].map(dateOf);
  }

  /** Rights count only if the subscription price is below the previous close. */
  shareRatio(event: CorporateEvent): Decimal {
    return event.type === 'rights' ? (this.adjustment(event)?.shareRatio ?? ONE) : splitRatio(event);
  }

  private issues(): Issue[] {
    return [...(this.former?.history.issues() ?? []), ...this.data.register.issuesOf(this.security.series)];
  }

  private eventsThrough({ history, rename }: Former): CorporateEvent[] {
    const { currency } = history.security;
    const earlier = history.events
      .filter((event) => event !== rename)
      .map((event) =>
        currency === this.security.currency ? event : { ...event, currency: event.currency ?? currency },
      );
    const asSplit: CorporateEvent = { ...rename, series: rename.other, type: 'split', other: null };
    // Some vendors file a company's past dividends under its present code as well.
    const own = this.rows.events.filter(
      (event) =>
        event.date >= rename.date ||
        !earlier.some(({ date, type }) => date === event.date && type === event.type),
    );
    return [...earlier, asSplit, ...own].sort((a, b) => compareText(a.date, b.date));
  }

  /** Nobody ends the suspension of a code that is gone, so the new code's first close does. */
  private formerSuspensions(): Suspension[] {
    if (!this.former) return [];
    const resumed = this.rows.closes.firstDate();
    const lastDay = resumed ? addDays(latest(resumed, this.since), -1) : null;
    return this.former.history.suspensions.map((spell) =>
      spell.to || spell.from >= this.since ? spell : { ...spell, to: lastDay },
    );
  }

  private workOut(event: CorporateEvent): Adjustment | undefined {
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
  }

  private cash(event: CorporateEvent, eve: Day): Decimal {
    const { currency } = this.security;
    if (event.type !== 'spin_off') {
      const amount = dec((event.type === 'rights' ? event.price : event.amount) ?? 0);
      return this.data.rates.convert(amount, event.currency ?? currency, currency, eve);
    }
    const child = this.data.find(event.other ?? '');
    const close = child?.close(event.date);
    if (!child || !close) return ZERO;
    return this.data.rates.convert(
      close.price.times(ratioOf(event)),
      child.security.currency,
      currency,
      event.date,
    );
  }
}
