import type { Calendar } from '../calendar.js';
import {
  addDays,
  earliest,
  FAR_AHEAD,
  firstDayOf,
  lastOnOrBefore,
  LONG_AGO,
  monthOf,
  type Day,
  type Month,
} from '../dates.js';
import { dec, ONE, present, sum, type Decimal } from '../decimal.js';
import { Refusal } from '../errors.js';
import { describeFinding, findingsBetween, type Finding } from '../findings.js';
import type { CorporateEvent, Currency, InputRows, Security } from '../inputs.js';
import { investableWeight, type Policy } from '../policy.js';
import type { Close } from './closes.js';
import { isExit, ratioOf, splitRatio, type Adjustment } from './corporate-actions.js';
import type { RateKind } from './exchange-rates.js';
import type { MarketData } from './market-data.js';
import type { Capital, Investable, SeriesHistory } from './series-history.js';

/** The input tables, with dividends apart from other events because few results read them. */
export type Source = keyof InputRows | 'daily' | 'dividends' | 'findings';

export interface Span {
  from: Day;
  to: Day;
}

/** The `shares` rows that a review takes in before they take effect. */
export interface Outlook {
  day: Day;
  /** The open after the review's effective date. */
  through: Day;
  /** A row counts if it was announced by `day`. One that gives no such date counts only with this. */
  unannounced: boolean;
}

/** The days read of each source, and the last day on which any series was looked at. */
interface Seen {
  spans: Map<Source, Span>;
  through: Day;
}

type DatedTable =
  'constituents' | 'official_levels' | 'decisions' | 'fundamentals' | 'sustainability' | 'rates';

/** The 2014 note's float-adjusted value above which a float under 12% still counts. */
const LARGE_FMC = 10_000_000_000;

const dateOf = (row: { date: Day }): Day => row.date;
const between = <Row extends { date: Day }>(rows: readonly Row[], after: Day, to: Day): Row[] =>
  rows.slice(lastOnOrBefore(rows, after, dateOf) + 1, lastOnOrBefore(rows, to, dateOf) + 1);

/**
 * One calculation's window on the market. It records the days it reads of each source,
 * which is how a later run knows whether a corrected file touches the result.
 */
export class Market {
  readonly calendar: Calendar;

  constructor(
    private readonly data: MarketData,
    private readonly seen: Seen = { spans: new Map(), through: LONG_AGO },
    private readonly outlook?: Outlook,
  ) {
    this.calendar = data.calendar;
  }

  /** The same market, but on the outlook's day each series already has the count and float of its coming row. */
  anticipating(outlook: Outlook): Market {
    return new Market(this.data, this.seen, outlook);
  }

  reads(): Map<Source, Span> {
    // A share count or a listing can rest on a row of any age.
    const standing = (['securities', 'shares', 'events', 'suspensions'] as const).map(
      (source): [Source, Span] => [source, { from: LONG_AGO, to: this.seen.through }],
    );
    const holidays: [Source, Span] = ['holidays', { from: LONG_AGO, to: FAR_AHEAD }];
    return new Map([...this.seen.spans, ...(this.seen.through > LONG_AGO ? standing : []), holidays]);
  }

  read(source: Source, from: Day, to: Day): void {
    const span = this.seen.spans.get(source);
    if (!span) return void this.seen.spans.set(source, { from, to });
    if (from < span.from) span.from = from;
    if (to > span.to) span.to = to;
  }

  policy(day: Day): Policy {
    return this.data.policies.on(day);
  }

  /** A series' history, for questions about `day` or earlier. */
  history(series: string, day: Day): SeriesHistory {
    if (day > this.seen.through) this.seen.through = day;
    const history = this.data.find(series);
    if (!history) throw new Refusal(`${series} is not in the securities table.`);
    return history;
  }

  security(series: string): Security {
    return this.history(series, LONG_AGO).security;
  }

  knows(series: string): boolean {
    return this.data.find(series) !== undefined;
  }

  /** The series listed on a day, of one issuer or of the whole market, by series code. */
  listed(day: Day, issuer?: string): Security[] {
    if (day > this.seen.through) this.seen.through = day;
    return (issuer === undefined ? this.data.series : this.data.ofIssuer(issuer))
      .filter((history) => history.listedOn <= day || history.rows.origins.some(({ date }) => date <= day))
      .filter(({ end }) => !end || end.date > day)
      .map(({ security }) => security);
  }

  /** The conversion, if it has happened by `day`, that hands a series its history. */
  predecessor(series: string, day: Day): CorporateEvent | undefined {
    const conversion = this.history(series, day).predecessor();
    return conversion && conversion.date <= day ? conversion : undefined;
  }

  /** The first listing of the series or of those it was converted from. */
  listedOn(series: string, day: Day): Day {
    const conversion = this.predecessor(series, day);
    if (conversion) return this.listedOn(conversion.series, day);
    const { listedOn, rows } = this.history(series, day);
    return listedOn <= day ? listedOn : earliest(listedOn, ...rows.origins.map(dateOf));
  }

  /** The series that stands for this one on `day` after any conversions; undefined once it is gone. */
  successor(series: string, day: Day, after = LONG_AGO): string | undefined {
    const { end } = this.history(series, day);
    if (!end || end.date > day || end.date < after) return series;
    return isExit(end) || !end.other ? undefined : this.successor(end.other, day, addDays(end.date, 1));
  }

  /** In the series' own currency. */
  close(series: string, day: Day): Close | undefined {
    const close = this.history(series, day).close(day);
    this.read('daily', close?.date ?? LONG_AGO, day);
    return close;
  }

  /** The close in pesos. */
  price(series: string, day: Day): Decimal | null {
    const close = this.close(series, day);
    return close ? this.inPesos(close.price, this.security(series).currency, day) : null;
  }

  inPesos(amount: Decimal, currency: Currency, day: Day, kind?: RateKind): Decimal {
    if (currency !== 'MXN') this.rate(day);
    return this.data.rates.convert(amount, currency, 'MXN', day, kind);
  }

  /** Pesos per dollar on a day, and the date of the row that gives it. */
  rate(day: Day): { date: Day; rate: Decimal } | undefined {
    const found = this.data.rates.find(day);
    this.read('fx', found?.date ?? LONG_AGO, day);
    return found;
  }

  adjustment(event: CorporateEvent): Adjustment | undefined {
    this.close(event.series, addDays(event.date, -1));
    this.read('daily', event.date, event.date);
    return this.history(event.series, event.date).adjustment(event);
  }

  capital(series: string, day: Day): Capital | undefined {
    const history = this.history(series, day);
    const { outlook } = this;
    if (outlook?.day !== day) return history.capital(day);
    const coming = this.history(series, outlook.unannounced ? outlook.through : day).rows.shares.findLast(
      ({ date, announced }) =>
        date > day && date <= outlook.through && (announced ? announced <= day : outlook.unannounced),
    );
    return coming ? this.history(series, coming.date).capitalAhead(day, coming) : history.capital(day);
  }

  /** Between reviews a member keeps the exception for large series that it was admitted under. */
  iwf(series: string, day: Day, policy: Policy, asMember = false): Decimal | null {
    return this.investable(series, day, policy, asMember)?.iwf ?? null;
  }

  floatShares(series: string, day: Day, policy: Policy, asMember = false): Decimal | null {
    return this.investable(series, day, policy, asMember)?.shares ?? null;
  }

  marketCap(series: string, day: Day): Decimal | null {
    const shares = this.capital(series, day)?.shares;
    return (shares && this.price(series, day)?.times(shares)) ?? null;
  }

  fmc(
    series: string,
    day: Day,
    policy: Policy,
    currency: 'pesos' | 'own-currency' = 'pesos',
  ): Decimal | null {
    const shares = this.floatShares(series, day, policy);
    const price = shares && (currency === 'pesos' ? this.price(series, day) : this.close(series, day)?.price);
    return (shares && price?.times(shares)) ?? null;
  }

  /** The sum over an issuer's listed series; null if none has a value. */
  ofIssuer(issuer: string, day: Day, valueOf: (series: string) => Decimal | null): Decimal | null {
    const values = present(
      this.listed(day, issuer)
        .filter(({ type }) => type !== 'adr')
        .map(({ series }) => valueOf(series)),
    );
    return values.length > 0 ? sum(values) : null;
  }

  /** How many shares one share became through splits and stock dividends after one day and up to another. */
  splitFactor(series: string, after: Day, to: Day): Decimal {
    return between(this.history(series, to).rows.events, after, to)
      .filter(({ type }) => type === 'split' || type === 'stock_dividend')
      .reduce((factor, event) => factor.times(splitRatio(event)), ONE);
  }

  /** Who carried the series' history when: itself, then each series it was converted from. */
  lineage(series: string, day: Day): { source: string; from: Day; to: Day; ratio: Decimal }[] {
    const { listedOn } = this.history(series, day);
    const conversion = this.predecessor(series, day);
    if (!conversion) return [{ source: series, from: listedOn, to: day, ratio: ONE }];
    const from = earliest(listedOn, conversion.date);
    const eve = addDays(from, -1);
    const ratio = ratioOf(conversion).times(this.splitFactor(series, eve, day));
    const earlier = this.lineage(conversion.series, eve).map((part) => ({
      ...part,
      ratio: part.ratio.times(ratio),
    }));
    return [{ source: series, from, to: day, ratio: ONE }, ...earlier];
  }

  /** Events of one series or of all, after one day and up to another, in the order they apply. */
  events(after: Day, to: Day, series?: string): CorporateEvent[] {
    this.read('dividends', after, to);
    return this.eventsIncludingDividends(after, to, series);
  }

  /** The same without regular dividends, so that correcting one of those does not touch the result. */
  capitalEvents(after: Day, to: Day, series?: string): CorporateEvent[] {
    return this.eventsIncludingDividends(after, to, series).filter(({ type }) => type !== 'dividend');
  }

  /** An event's amount per share in pesos. */
  amountInPesos(event: CorporateEvent): Decimal {
    const currency = event.currency ?? this.security(event.series).currency;
    return this.inPesos(dec(event.amount ?? 0), currency, event.date, this.policy(event.date).dividendRate);
  }

  suspensions(through: Day): readonly InputRows['suspensions'][] {
    if (through > this.seen.through) this.seen.through = through;
    return this.data.tables.suspensions.filter(({ from }) => from <= through);
  }

  /** Days with any row on the BMV or on the ADRs' market, both ends included. */
  daysWithRows(adr: boolean, from: Day, to: Day): Day[] {
    this.read('daily', from, to);
    const days = this.data.tradingDays(adr);
    const position = (day: Day): number => lastOnOrBefore(days, day, (other) => other);
    return days.slice(Math.max(0, position(from)), position(to) + 1).filter((day) => day >= from);
  }

  /** Rows of a dated table, both ends included; with `where`, only those holding that value in that column. */
  rows<Table extends DatedTable>(
    table: Table,
    { from = LONG_AGO, to }: { from?: Day; to: Day },
    where?: [column: keyof InputRows[Table] & string, value: string],
  ): InputRows[Table][] {
    this.read(table, from, to);
    const rows: readonly { date: Day }[] = where
      ? this.data.rowsWhere(table, where[0] as never, where[1])
      : this.data.tables[table];
    return rows.filter(({ date }) => date >= from && date <= to) as InputRows[Table][];
  }

  bursatilidad(month: Month): readonly InputRows['bursatilidad'][] {
    this.read('bursatilidad', firstDayOf(month), firstDayOf(month));
    return this.data.rowsWhere('bursatilidad', 'month', month);
  }

  marketMakers(issuer: string, through: Day): InputRows['market_makers'][] {
    this.read('market_makers', LONG_AGO, through);
    return this.data.rowsWhere('market_makers', 'issuer', issuer).filter(({ from }) => from <= through);
  }

  /** The flaws found in the data of those days that concern the result at hand, in words. */
  warnings(from: Day, to: Day, concerns: (finding: Finding) => boolean): string[] {
    this.read('findings', from, to);
    return findingsBetween(this.data.findings.filter(concerns), from, to).map(describeFinding);
  }

  /** The first day of the month's trading in the series' own market. */
  firstTradingDay(series: string, month: Month): Day | undefined {
    const own =
      this.security(series).type === 'adr'
        ? this.data.tradingDays(true).find((day) => monthOf(day) === month)
        : undefined;
    return own ?? this.calendar.businessDaysIn(month)[0];
  }

  private investable(series: string, day: Day, policy: Policy, asMember: boolean): Investable | undefined {
    const capital = this.capital(series, day);
    if (!capital || capital.investable?.policy === policy) return capital?.investable;
    let restsOnPrice = false;
    const iwf = investableWeight(capital.float, this.security(series), policy, () => {
      restsOnPrice = true;
      return (
        asMember ||
        (this.price(series, day)?.times(capital.shares).times(capital.float).gte(LARGE_FMC) ?? false)
      );
    });
    const investable = { policy, iwf, shares: capital.shares.times(iwf) };
    if (!restsOnPrice) capital.investable = investable;
    return investable;
  }

  private eventsIncludingDividends(after: Day, to: Day, series?: string): CorporateEvent[] {
    if (to > this.seen.through) this.seen.through = to;
    return between(series === undefined ? this.data.events : this.history(series, to).rows.events, after, to);
  }
}
