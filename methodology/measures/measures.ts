import { cached, groupBy } from '../collections.js';
import {
  addMonths,
  lastDayOf,
  monthNumber,
  monthOf,
  monthsBetween,
  toMonth,
  yearOf,
  type Day,
} from '../dates.js';
import { dec, decOrNull, deviation, mean, ONE, present, ratio, sum, ZERO, type Decimal } from '../decimal.js';
import type { Market } from '../market/market.js';
import type { Policy } from '../policy.js';
import type { LiquidityRow, MonthEnd, Snapshot } from '../results.js';
import { optimalScores } from './bursa-optimo.js';
import { estimatedScores, loadedScores, meanScores, type Bursatilidad } from './bursatilidad.js';
import {
  isLiquidityMeasure,
  LIQUIDITY_MEASURES,
  MEASURES,
  type LiquidityMeasure,
  type Measure,
} from './catalogue.js';
import { dividendRecord, hasCancelledDividend, type DividendRecord } from './dividends.js';
import { factorScores } from './factors.js';
import type { Moment } from './moment.js';
import { requireWindow } from './month-end.js';
import { ranksOf } from './ranks.js';

type Value = Decimal | null;

const MOST_HISTORY_MONTHS = 60;
const flag = (holds: boolean): Decimal => (holds ? ONE : ZERO);
const rowsBySeries = new WeakMap<MonthEnd, Map<string, LiquidityRow>>();

/** The value of any measure for any series at one moment. */
export class Measures {
  /** The series still in the running. A measure that compares series takes them as they are when it is first used. */
  peers: readonly string[];
  optimum: Snapshot['optimum'];
  private readonly policy: Policy;
  private readonly values = new Map<Measure, Map<string, Value>>();
  private readonly records = new Map<string, DividendRecord>();

  constructor(
    readonly moment: Moment,
    readonly universe: readonly string[],
    /** The day of prices, shares and floats. Windows always end with the moment's data month. */
    private readonly day: Day = moment.referenceDate,
    private readonly shared = new Map<string, unknown>(),
    readonly market: Market = moment.context.market,
  ) {
    this.peers = universe;
    this.policy = this.market.policy(moment.effectiveDate);
  }

  /** The same measures for weighting the given members: at the price date, with the share changes announced by then. */
  atPriceDate(members: readonly string[]): Measures {
    const { moment, market } = this;
    const through = market.calendar.shift(moment.effectiveDate, 1);
    const ahead = market.anticipating({ day: moment.priceDate, through, unannounced: false });
    return new Measures(moment, members, moment.priceDate, this.shared, ahead);
  }

  of(measure: Measure, series: string): Value {
    const values = cached(this.values, measure, () => new Map());
    return cached(values, series, () => this.calculate(measure, series));
  }

  /** For the measures that a selection step works out. */
  define(measure: 'rankSum' | 'score', values: Map<string, Value>): void {
    this.values.set(measure, values);
  }

  private once<T>(key: string, make: () => T): T {
    return cached(this.shared, key, make) as T;
  }

  /** The code a series had on the reference date. */
  private formerly(series: string): string {
    const conversion = this.market.predecessor(series, this.day);
    return conversion && conversion.date > this.moment.referenceDate ? conversion.series : series;
  }

  private calculate(measure: Measure, series: string): Value {
    if (isLiquidityMeasure(measure)) return this.liquidity(measure, this.formerly(series));
    const { market, day, policy, moment } = this;
    const { issuer } = market.security(series);
    switch (measure) {
      case 'equal':
        return ONE;
      case 'iwf':
        return market.iwf(series, day, policy);
      case 'fmc':
        return market.fmc(series, day, policy);
      case 'reportedFmc':
        return market.marketCap(series, day)?.times(market.capital(series, day)?.float ?? 0) ?? null;
      case 'marketCap':
        return market.marketCap(series, day);
      case 'averageCap6m':
        return this.averageCap(series, 6);
      case 'iwfLastMarch':
      case 'fmcLastMarch': {
        const year = yearOf(moment.dataMonth) - Number(monthNumber(moment.dataMonth) < 3);
        const march = market.calendar.lastBusinessDay(toMonth(year, 3));
        const code = this.codeOn(series, march);
        return code ? market[measure === 'iwfLastMarch' ? 'iwf' : 'fmc'](code, march, policy) : null;
      }
      case 'issuerFmcRank':
        return dec(this.once(measure, () => this.issuerRanks()).get(issuer) ?? 0);
      case 'midCapDistance':
        return this.once(measure, () => this.midCapDistances()).get(issuer) ?? null;
      case 'historyMonths':
        return dec(this.historyMonths(series));
      case 'newListing':
        return flag(market.listedOn(series, day) > this.once(measure, () => this.previousReferenceDate()));
      case 'suspended':
        return flag(market.history(series, day).suspensionOn(day) !== undefined);
      case 'turnoverFactor': {
        const total = this.once(measure, () => sum(this.peers.map((peer) => this.of('value12m', peer))));
        return ratio(this.of('turnover12m', series)?.times(this.of('value12m', series) ?? 0), total);
      }
      case 'bursatilidad':
        return this.bursatilidad(series)?.score ?? null;
      case 'bursatilidad6m':
        // The estimate already spans six months.
        if (moment.rules.bursatilidad === 'estimate') return this.of('bursatilidad', series);
        return this.once(measure, () => meanScores(moment, this.universe)).get(this.formerly(series)) ?? null;
      case 'bursatilidadTier': {
        const found = this.bursatilidad(series);
        if (found?.tierAssumed)
          moment.notes.add(
            'Where the bursatilidad table gives no tier, the quartile of the score stands in.',
          );
        return found ? dec(found.tier) : null;
      }
      case 'marketMaker':
      case 'marketMaker6m': {
        const since = measure === 'marketMaker' ? day : `${addMonths(moment.dataMonth, -5)}-01`;
        return flag(market.marketMakers(issuer, day).some(({ to }) => !to || to >= since));
      }
      case 'sustainability':
        return decOrNull(
          market.rows('sustainability', { to: moment.referenceDate }, ['issuer', issuer]).at(-1)?.score,
        );
      case 'dividendYears':
        return dec(this.dividends(series).years);
      case 'dividendYield':
        return this.dividends(series).yield;
      case 'dividendsPaid':
        return market.floatShares(series, day, policy)?.times(this.dividends(series).perShare) ?? null;
      case 'dividendCancelled':
        return flag(hasCancelledDividend(market, series, day));
      case 'quality':
      case 'value':
      case 'growth':
      case 'multiFactor': {
        const scores = this.once('factors', () =>
          factorScores(
            moment,
            this.peers.map((peer) => this.formerly(peer)),
          ),
        );
        return scores.get(this.formerly(series))?.[measure] ?? null;
      }
      case 'optimalScore': {
        const found = this.once(measure, () =>
          optimalScores(moment, this.peers, (name, member) => this.of(name, member)),
        );
        this.optimum = found.optimum;
        return found.scores.get(series) ?? null;
      }
      case 'rankSum':
      case 'score':
        return null;
    }
  }

  private monthEnd(months: number, series: string): MonthEnd {
    const adr = this.market.security(series).type === 'adr';
    return this.once(`window ${months} ${adr}`, () => {
      const monthEnd = this.moment.context.monthEnd(this.moment.dataMonth);
      requireWindow(monthEnd, months, adr);
      return monthEnd;
    });
  }

  private liquidity(measure: LiquidityMeasure, series: string): Value {
    const monthEnd = this.monthEnd(LIQUIDITY_MEASURES[measure].window, series);
    if (!rowsBySeries.has(monthEnd))
      rowsBySeries.set(monthEnd, new Map(monthEnd.series.map((row) => [row.series, row])));
    const value = decOrNull(rowsBySeries.get(monthEnd)?.get(series)?.[measure]);
    if (!value && /mtvr/i.test(measure) && monthEnd.withoutShares.includes(series)) {
      this.moment.warnings.add(
        `${series} traded before its first shares row, so its MTVR to ${monthEnd.month} is unknown and fails any minimum.`,
      );
    }
    const { unit } = MEASURES[measure];
    if (!value || (unit !== 'money' && unit !== 'price')) return value;
    return this.market.inPesos(value, this.market.security(series).currency, monthEnd.referenceDate);
  }

  private bursatilidad(series: string): Bursatilidad | undefined {
    const { moment } = this;
    const estimated = moment.rules.bursatilidad === 'estimate';
    if (estimated) this.monthEnd(6, series);
    const scores = this.once('bursatilidad', () =>
      estimated ? estimatedScores(moment) : loadedScores(moment, moment.dataMonth, this.universe),
    );
    return scores.get(this.formerly(series));
  }

  private dividends(series: string): DividendRecord {
    return cached(this.records, series, () => dividendRecord(this.moment, series, this.day));
  }

  /** The code the series traded under on an earlier day; undefined if it was not listed. */
  private codeOn(series: string, day: Day): string | undefined {
    return this.market.lineage(series, this.day).find(({ from }) => from <= day)?.source;
  }

  private averageCap(series: string, months: number): Value {
    this.monthEnd(months, series);
    const { market, moment } = this;
    const days = monthsBetween(addMonths(moment.dataMonth, 1 - months), moment.dataMonth).map((month) =>
      market.calendar.lastBusinessDay(month),
    );
    const caps = present(days.map((day) => market.marketCap(this.codeOn(series, day) ?? series, day)));
    return caps.length > 0 ? mean(caps) : null;
  }

  /** The longest window on whose first trading day the series was already listed. */
  private historyMonths(series: string): number {
    const { market, moment } = this;
    const listedOn = market.listedOn(series, this.day);
    const later =
      (yearOf(moment.dataMonth) - yearOf(listedOn)) * 12 +
      monthNumber(moment.dataMonth) -
      monthNumber(listedOn);
    if (later >= MOST_HISTORY_MONTHS) return MOST_HISTORY_MONTHS;
    const month = monthOf(listedOn);
    return Math.max(
      0,
      later + Number(listedOn <= (market.firstTradingDay(series, month) ?? lastDayOf(month))),
    );
  }

  private previousReferenceDate(): Day {
    const { context, index, referenceDate } = this.moment;
    const month = monthOf(referenceDate);
    const reviews = context.timetable.between(index, addMonths(month, -24), addMonths(month, 2));
    return (
      reviews.findLast((review) => review.kind === 'reconstitution' && review.referenceDate < referenceDate)
        ?.referenceDate ?? referenceDate
    );
  }

  private issuerTotals(measure: 'fmc' | 'marketCap'): Map<string, Decimal> {
    const issuers = groupBy(this.universe, (series) => this.market.security(series).issuer);
    return new Map(
      [...issuers].map(([issuer, series]) => [issuer, sum(series.map((one) => this.of(measure, one)))]),
    );
  }

  private issuerRanks(): Map<string, number> {
    const totals = this.issuerTotals('fmc');
    return ranksOf([...totals.keys()], (issuer) => totals.get(issuer));
  }

  /** Mid-cap index, steps 1 to 6: roots of market cap, without the largest and smallest issuer. */
  private midCapDistances(): Map<string, Decimal> {
    const sized = [...this.issuerTotals('marketCap')].filter(([, cap]) => cap.gt(0));
    const roots = sized
      .sort(([, a], [, b]) => a.cmp(b))
      .slice(1, -1)
      .map(([issuer, cap]) => ({ issuer, root: cap.sqrt() }));
    if (roots.length === 0) return new Map();
    const values = roots.map(({ root }) => root);
    const [centre, spread] = [mean(values), deviation(values)];
    return new Map(
      roots.map(({ issuer, root }) => [issuer, ratio(root.minus(centre).abs(), spread) ?? ZERO]),
    );
  }
}
