import type { Calendar } from '../calendar.js';
import { unique } from '../collections.js';
import {
  addDays,
  type Day,
  earliest,
  FAR_AHEAD,
  firstDayOf,
  lastOnOrBefore,
  latest,
  LONG_AGO,
  type Month,
  monthOf,
} from '../dates.js';
import { dec, type Decimal, ONE, present, sum } from '../decimal.js';
import { type Finding, findingsBetween, firstSpoiled, lastShown } from '../findings.js';
import type { CorporateEvent, Currency, InputRows, Security } from '../inputs.js';
import type { Policy } from '../policy.js';
import { refusal } from '../refusal.js';
import type { Close } from './closes.js';
import { type Adjustment, ratioOf, splitRatio } from './corporate-actions.js';
import type { DatedRate, RateKind } from './exchange-rates.js';
import { isTransfer } from './lineage.js';
import type { MarketData } from './market-data.js';
import { isComing, type Outlook } from './outlook.js';
import { ReadLog } from './read-log.js';
import type { SeriesHistory } from './series-history.js';
import { type Capital, type Investable, investableOf } from './share-register.js';

type DatedTable =
  'constituents' | 'official_levels' | 'decisions' | 'fundamentals' | 'sustainability' | 'rates';

/** The 2014 note's float-adjusted value above which a float under 12% still counts. */
const LARGE_FMC = 10_000_000_000;

const dateOf = (row: { date: Day }): Day => row.date;
const between = <Row extends { date: Day }>(rows: readonly Row[], after: Day, to: Day): Row[] =>
  rows.slice(lastOnOrBefore(rows, after, dateOf) + 1, lastOnOrBefore(rows, to, dateOf) + 1);

/** One calculation's window on the market. It logs what it reads. */
export class Market {
  readonly calendar: Calendar;

  constructor(
    private readonly data: MarketData,
    readonly seen = new ReadLog(),
    private readonly outlook?: Outlook,
  ) {
    this.calendar = data.calendar;
  }

  /** The same market, but on the outlook's day each series already has the count and float of its coming row. */
  anticipating(outlook: Outlook): Market {
    // Such a row is read through the events before it.
    if (this.data.tables.shares.some((row) => isComing(row, outlook)) || outlook.unannounced)
      this.seen.reach(outlook.through);
    return new Market(this.data, this.seen, outlook);
  }

  policy(day: Day): Policy {
    return this.data.policies.on(day);
  }

  /** The policy that a day's level follows. */
  sessionPolicy(day: Day): Policy {
    return this.data.policies.forSession(day);
  }

  /** A series' history under any of its codes, for questions about `day` or earlier. */
  history(series: string, day: Day): SeriesHistory {
    this.seen.reach(day);
    const history = this.data.latest(series, day);
    if (!history) throw refusal('refused.unknown-series', { series });
    return history;
  }

  security(series: string): Security {
    return (this.data.find(series) ?? this.history(series, LONG_AGO)).security;
  }

  knows(series: string): boolean {
    return this.data.find(series) !== undefined;
  }

  /** The series listed on a day, of one issuer or of the whole market, by series code. */
  listed(day: Day, issuer?: string): Security[] {
    this.seen.reach(day);
    return (issuer === undefined ? this.data.series : this.data.ofIssuer(issuer))
      .filter(({ since }) => since <= day)
      .filter(({ end }) => !end || end.date > day)
      .map(({ security }) => security);
  }

  /** The code that a series traded under on a day, by what is known on another. An unknown code stays as it is. */
  codeOn(series: string, day: Day, knownOn = day): string {
    return this.knows(series) ? this.history(series, latest(day, knownOn)).codeOn(day) : series;
  }

  /** The merger, delisting or conversion that has ended this very code by a day. */
  endOf(series: string, day: Day): CorporateEvent | undefined {
    this.history(series, day);
    const end = this.data.find(series)?.end;
    return end && end.date <= day ? end : undefined;
  }

  /** The first listing under any of its codes. A spin-off counts as listed from its ex-date until it is. */
  listedOn(series: string, day: Day): Day {
    const { listedOn, lineage } = this.history(series, day);
    return listedOn <= day ? listedOn : (this.data.find(lineage.at(-1)?.series ?? series)?.since ?? listedOn);
  }

  /** The series that stands for this one on `day` after any conversions; undefined once it is gone. */
  successor(series: string, day: Day): string | undefined {
    const end = this.endOf(series, day);
    if (!end) return series;
    return isTransfer(end) ? this.successor(end.other, day) : undefined;
  }

  /** The spin-offs that have been handed out by a day and have had no close yet. */
  unpricedSpinOffs(day: Day): string[] {
    return this.data.spinOffs
      .filter(({ since, end }) => since <= day && !(end && end.date <= day))
      .filter((history) => (history.spunOffOn() ?? day) <= day && (history.firstClose() ?? FAR_AHEAD) > day)
      .map(({ security }) => security.series)
      .filter((series) => !this.close(series, day));
  }

  /** Whether a day is at least the `sessions`th business day of a suspension. */
  isSuspendedFor(series: string, day: Day, sessions: number): boolean {
    const from = this.history(series, day).suspensionOn(day)?.from;
    return from !== undefined && this.calendar.shift(this.calendar.onOrAfter(from), sessions - 1) <= day;
  }

  /** In the series' own currency. */
  close(series: string, day: Day): Close | undefined {
    const close = this.history(series, day).close(day);
    this.seen.read('daily', close?.date ?? LONG_AGO, day);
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

  /** Pesos per dollar on a day. */
  rate(day: Day): DatedRate | undefined {
    const found = this.data.rates.find(day);
    this.seen.read('fx', found?.date ?? LONG_AGO, day);
    return found;
  }

  /** For an event of the series' history as it is known on `day`. */
  adjustment(event: CorporateEvent, series = event.series, day = event.date): Adjustment | undefined {
    this.close(series, addDays(event.date, -1));
    this.seen.read('daily', event.date, event.date);
    return this.history(series, day).adjustment(event);
  }

  capital(series: string, day: Day): Capital | undefined {
    const { outlook } = this;
    const now = this.history(series, day).capital(day);
    if (outlook?.day !== day) return now;
    const history = this.data.latest(series, outlook.through);
    const coming = history?.shareRows.findLast((row) => isComing(row, outlook));
    return coming ? history?.capitalAhead(day, coming) : now;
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

  /** The issuer's name, and those it had under the series' earlier codes. */
  issuersOf(series: string, day: Day): string[] {
    return unique(this.history(series, day).lineage.map(({ issuer }) => issuer));
  }

  /** The sum over the series that these issuers have listed on a day; null if none has a value. */
  ofIssuers(
    issuers: readonly string[],
    day: Day,
    valueOf: (series: string) => Decimal | null,
  ): Decimal | null {
    const values = present(
      issuers
        .flatMap((issuer) => this.listed(day, issuer))
        .filter(({ type }) => type !== 'adr')
        .map(({ series }) => valueOf(series)),
    );
    return values.length > 0 ? sum(values) : null;
  }

  /** How many shares one share became through splits, stock dividends and conversions after one day and up to another. */
  splitFactor(
    series: string,
    after: Day,
    to: Day,
    reach: 'own' | 'through-mergers' = 'through-mergers',
  ): Decimal {
    const { events, end } = this.history(series, to);
    const factor = between(events, after, to).reduce(
      (product, event) => product.times(splitRatio(event)),
      ONE,
    );
    if (reach === 'own' || !end || !isTransfer(end) || end.date <= after || end.date > to) return factor;
    // It was merged into another series, whose splits go on from there.
    const since = this.splitFactor(end.other, addDays(end.date, -1), to);
    return factor.times(ratioOf(end)).times(since).div(this.renameRatio(end.other, end.date));
  }

  /** New shares per old share, if the series got its code on that very day; else 1. */
  renameRatio(series: string, day: Day): Decimal {
    const rename = this.data.lineages.renamedInto.get(series);
    return rename?.date === day ? ratioOf(rename).times(this.renameRatio(rename.series, day)) : ONE;
  }

  /** Events of one series or of all, after one day and up to another, in the order they apply. */
  events(after: Day, to: Day, series?: string): CorporateEvent[] {
    this.seen.read('dividends', after, to);
    return this.eventsIncludingDividends(after, to, series);
  }

  /** The same without regular dividends, so that correcting one of those does not touch the result. */
  capitalEvents(after: Day, to: Day, series?: string): CorporateEvent[] {
    return this.eventsIncludingDividends(after, to, series).filter(({ type }) => type !== 'dividend');
  }

  /** An event's amount per share in pesos. */
  amountInPesos(event: CorporateEvent): Decimal {
    const currency = event.currency ?? this.security(event.series).currency;
    return this.inPesos(
      dec(event.amount ?? 0),
      currency,
      event.date,
      this.sessionPolicy(event.date).dividendRate,
    );
  }

  /** The suspensions that last into these days, under the codes that they were filed with. */
  suspensions(from: Day, to: Day): InputRows['suspensions'][] {
    this.seen.reach(to);
    return this.data.tables.suspensions.filter(
      (row) => row.from <= to && (row.to ?? from) >= from && this.knows(row.series),
    );
  }

  /** A forecast's windows end with the last day that it knows. */
  knownBy(day: Day): Day {
    return earliest(day, this.data.trading.knownTo ?? day);
  }

  /** Days with any row on the BMV or on the ADRs' market, both ends included. */
  daysWithRows(adr: boolean, from: Day, to: Day): Day[] {
    this.seen.read('daily', from, to);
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
    this.seen.read(table, from, to);
    const rows: readonly { date: Day }[] = where
      ? this.data.rowsWhere(table, where[0] as never, where[1])
      : this.data.tables[table];
    return rows.filter(({ date }) => date >= from && date <= to) as InputRows[Table][];
  }

  bursatilidad(month: Month): readonly InputRows['bursatilidad'][] {
    this.seen.read('bursatilidad', firstDayOf(month), firstDayOf(month));
    return this.data.rowsWhere('bursatilidad', 'month', month);
  }

  marketMakers(issuer: string, through: Day): InputRows['market_makers'][] {
    this.seen.read('market_makers', LONG_AGO, through);
    return this.data.rowsWhere('market_makers', 'issuer', issuer).filter(({ from }) => from <= through);
  }

  /** The findings in the data of those days that concern the result at hand. */
  findings(from: Day, to: Day, concerns: (finding: Finding) => boolean): Finding[] {
    this.seen.read('findings', from, to);
    return findingsBetween(this.data.findings.filter(concerns), from, to);
  }

  /** The stretches of findings that spoil any of those days. */
  stretches(from: Day, to: Day): Finding[] {
    this.seen.read('findings', from, to);
    return this.data.stretches.filter((one) => firstSpoiled(one) <= to && lastShown(one) >= from);
  }

  /** Whether any close of those days is a last trade, not the exchange's own close. */
  hasLastTradeCloses(from: Day, to: Day): boolean {
    this.seen.read('daily', from, to);
    return this.data.trading.lastTradeDays.some((day) => day >= from && day <= to);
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
    const isLarge = ({ shares, float }: Capital): boolean =>
      asMember || (this.price(series, day)?.times(shares).times(float).gte(LARGE_FMC) ?? false);
    return capital && investableOf(capital, this.security(series), policy, isLarge);
  }

  private eventsIncludingDividends(after: Day, to: Day, series?: string): CorporateEvent[] {
    this.seen.reach(to);
    return between(series === undefined ? this.data.events : this.history(series, to).events, after, to);
  }
}
