// The divisor method, from one review's effective date to the next.
import { notice, type Notice } from '../../notices/notice.js';
import { topFiveOf } from '../capping/shares.js';
import type { Context } from '../context.js';
import { addDays, type Day } from '../dates.js';
import { dec, fixed, fixedOrNull, ONE, sum, ZERO, type Decimal } from '../decimal.js';
import type { Market } from '../market/market.js';
import { heldOver, maintain } from '../membership/maintenance.js';
import type { Basket, ClosingState, LevelPeriod, MemberChange } from '../results.js';
import { rulesForSession, rulesOn } from '../rules/rulebook.js';
import { exitPrices, type ExitPrices } from './exit-prices.js';
import { carriedCloses, carriedRates, pricedDays } from './gaps.js';
import { Holdings, type Entitlement, type OnChange, type Regime } from './holdings.js';
import { weightsOf, type Holding } from './position.js';
import { byVariant, startingLevels, type ByVariant } from './start.js';
import { dividendsPaid, reinvested } from './total-return.js';

/** Rounding at 34 digits, which is no change of value. */
const NOISE = dec('1e-20');

/** One day in detail, for explanations and constituent files. */
export interface Session {
  date: Day;
  divisor: Decimal;
  opening: Holding[];
  closing: Holding[];
  dividends: readonly Entitlement[];
}

/** Names the days to be told about. */
export interface Observer {
  days: Pick<ReadonlySet<Day>, 'has'>;
  report(session: Session): void;
  /** Told first, on any day, of the members that have no close of its own. */
  carried?(day: Day, members: readonly string[]): void;
}

type LateSpinOffs = ClosingState['lateSpinOffs'];

/** What the next review needs to know of a basket's spin-offs that did not trade on their ex-date. */
export function lateSpinOffsIn(market: Market, holdings: readonly Holding[], day: Day): LateSpinOffs {
  const late = holdings.filter(({ series }) => {
    const exDate = market.history(series, day).spunOffOn();
    return exDate && exDate <= day && !market.close(series, exDate);
  });
  const value = sum(holdings.map(({ indexShares, price }) => indexShares.times(price)));
  if (late.length === 0 || value.isZero()) return undefined;
  return late.map(({ series, indexShares }) => [series, indexShares.div(value).toFixed()]);
}

/** The rules that a day's level follows. */
export const sessionRegime = (context: Context, index: string, day: Day): Regime => ({
  rules: rulesForSession(context.rulebook(index), day),
  policy: context.market.sessionPolicy(day),
});

class Period {
  readonly result: LevelPeriod;
  private readonly market: Market;
  readonly holdings: Holdings;
  private readonly changes: MemberChange[];
  private level = ZERO;
  private divisor = ONE;
  /** Each variant over the price level. It moves only on ex-dates. */
  private factors: ByVariant = byVariant(() => ONE);
  private usdScale: ClosingState['usdScale'];
  private unpaid: ClosingState['unpaid'];
  private daysOverCap = 0;

  constructor(
    private readonly context: Context,
    private readonly basket: Basket,
    private readonly until: Day,
    private readonly observer?: Observer,
  ) {
    this.market = context.market;
    const { changes, warnings: alerts } = maintain(context, basket, until);
    this.changes = changes;
    this.result = { levels: [], changes, divisorChanges: [], alerts, turnover: null, carry: null };
    this.holdings = new Holdings(this.market, basket, this.reviewRegime());
  }

  /** Takes the pro-forma basket through the events up to a close no later than the effective date's. */
  proForma(to: Day, outgoing: LateSpinOffs): Holdings {
    const { context, market, basket, holdings } = this;
    const regime = this.reviewRegime();
    let eve = basket.priceDate;
    for (const day of market.calendar.businessDays(addDays(eve, 1), to)) {
      holdings.open(
        eve,
        day,
        market.capitalEvents(eve, day),
        this.changesBetween(eve, day),
        regime,
        () => {},
      );
      holdings.mark(day);
      eve = day;
    }
    holdings.admitSpinOffs(() => {});
    const staying = basket.calculated ? heldOver(context, basket, to).map(({ series }) => series) : [];
    const kept = (outgoing ?? []).filter(([series]) => staying.includes(series));
    holdings.holdOver(to, new Map(kept.map(([series, perPeso]) => [series, dec(perPeso)])));
    return holdings;
  }

  run(carry: ClosingState | null, until = this.until): LevelPeriod {
    const { market, basket, holdings, result } = this;
    const { effectiveDate } = basket;
    const exitPricesOn = exitPrices(this.context, basket.index, effectiveDate, until);
    this.proForma(effectiveDate, carry?.lateSpinOffs).mark(effectiveDate, exitPricesOn(effectiveDate));
    if (holdings.value().isZero()) return { ...result, carry: carry && { ...carry, weights: [] } };
    this.takeOver(carry);

    const { days, alerts } = pricedDays(market, basket, until);
    result.alerts.push(...alerts);
    let eve = effectiveDate;
    for (const day of days) {
      if (!this.calculateDay(eve, day, exitPricesOn(day))) break;
      eve = day;
    }
    result.alerts.push(
      ...carriedRates(market, result),
      ...carriedCloses(market, [...holdings.bySeries.keys()], eve),
    );
    if (until === this.until) this.endWithoutPrices(eve);
    result.carry = {
      levels: byVariant((variant) => this.level.times(this.factors[variant]).toFixed()),
      divisor: this.divisor.toFixed(),
      weights: weightsOf(holdings.list()).map(([series, weight]) => [series, fixed(weight)]),
      usdScale: this.usdScale,
      unpaid: this.unpaid,
      lateSpinOffs: lateSpinOffsIn(market, holdings.list(), eve),
    };
    return result;
  }

  private reviewRegime(): Regime {
    const { index, effectiveDate } = this.basket;
    return {
      rules: rulesOn(this.context.rulebook(index), effectiveDate),
      policy: this.market.policy(effectiveDate),
    };
  }

  private changesBetween(eve: Day, day: Day): MemberChange[] {
    return this.changes.filter(({ date }) => date > eve && date <= day);
  }

  private warn(date: Day, message: Notice): void {
    this.result.alerts.push({ date, message });
  }

  /** The new basket takes over at the old one's level, or starts the index. */
  private takeOver(given: ClosingState | null): void {
    const { context, basket, holdings, result } = this;
    const { index, effectiveDate, review, kind } = basket;
    const carry = given && dec(given.levels.pr).gt(0) ? given : null;
    if (given && !carry) this.warn(effectiveDate, notice('restarted', { index }));
    const levels = carry
      ? byVariant((variant) => dec(carry.levels[variant]))
      : startingLevels(context, index, effectiveDate, 'MXN');
    this.level = levels.pr;
    this.factors = byVariant((variant) => levels[variant].div(levels.pr));
    this.usdScale = carry?.usdScale;
    this.unpaid = carry?.unpaid;
    this.divisor = holdings.value().div(this.level);
    if (!carry?.weights?.length) {
      this.record(effectiveDate);
      return this.inspect(effectiveDate, [], []);
    }
    const date = this.market.calendar.shift(effectiveDate, 1);
    result.divisorChanges.push({
      date,
      cause: notice(`cause.${kind}`, { review }),
      before: fixed(dec(carry.divisor ?? 0)),
      after: fixed(this.divisor),
    });
    const before = new Map(carry.weights);
    const bought = weightsOf(holdings.anticipated(effectiveDate, date)).map(([series, weight]) =>
      weight.minus(before.get(series) ?? 0),
    );
    result.turnover = fixedOrNull(sum(bought.filter((change) => change.gt(0))));
  }

  /** Takes the basket from the close of `eve` through the changes and events of the next open. */
  open(eve: Day, day: Day, regime: Regime): Entitlement[] {
    const { holdings } = this;
    const events = this.market.events(eve, day);
    const onChange: OnChange = (cause, series) => this.resetDivisor(day, cause, series);
    if (this.daysOverCap >= (regime.rules.maintenance.recapAfterDays ?? Infinity)) {
      holdings.recap(eve);
      onChange(notice('cause.recapped', { days: this.daysOverCap }));
      this.daysOverCap = 0;
    }
    return holdings.open(eve, day, events, this.changesBetween(eve, day), regime, onChange);
  }

  /** False once the basket is worth nothing. */
  private calculateDay(eve: Day, day: Day, leaving?: ExitPrices): boolean {
    const { holdings } = this;
    const regime = sessionRegime(this.context, this.basket.index, day);
    const dividends = this.open(eve, day, regime);
    if (holdings.bySeries.size === 0 || this.divisor.isZero() || this.level.isZero()) {
      this.warn(day, notice('worthless', { index: this.basket.index }));
      holdings.bySeries.clear();
      return false;
    }
    const opening = this.observer?.days.has(day) ? this.holdings.list() : [];
    const paid = this.takeDividends(dividends, regime);
    const openingValue = paid ? this.level.times(this.divisor) : ZERO;
    const carried = holdings.mark(day, leaving);
    if (carried.length > 0) this.observer?.carried?.(day, carried);
    const value = holdings.value();
    this.level = value.div(this.divisor);
    if (paid)
      this.factors = byVariant((one) =>
        this.factors[one].times(reinvested(paid[one], regime, openingValue, value)),
      );
    this.record(day);
    this.inspect(day, opening, dividends);
    const { recapAfterDays } = regime.rules.maintenance;
    const { topFive } = regime.rules.caps;
    const over =
      recapAfterDays &&
      topFive &&
      topFiveOf([...holdings.bySeries.values()].map((one) => one.indexShares.times(one.price))).gt(
        value.times(topFive).times(NOISE.plus(1)),
      );
    this.daysOverCap = over ? this.daysOverCap + 1 : 0;
    return true;
  }

  /** In pesos, with any that the period before left unpaid. */
  private takeDividends(dividends: readonly Entitlement[], regime: Regime): ByVariant | undefined {
    const { unpaid } = this;
    if (dividends.length === 0 && !unpaid) return undefined;
    this.unpaid = undefined;
    const paid = dividendsPaid(this.market, dividends, regime);
    return unpaid ? byVariant((variant) => paid[variant].plus(this.divisor.times(unpaid[variant]))) : paid;
  }

  /** Last days with no prices still have their events, and their dividends wait for the next basket's first close. */
  private endWithoutPrices(eve: Day): void {
    const day = this.market.calendar.businessDays(addDays(eve, 1), this.until).at(-1);
    if (!day || this.holdings.bySeries.size === 0) return;
    const regime = sessionRegime(this.context, this.basket.index, day);
    const paid = this.takeDividends(this.open(eve, day, regime), regime);
    if (paid && this.divisor.gt(0)) this.unpaid = byVariant((one) => paid[one].div(this.divisor).toFixed());
  }

  /** Moves the divisor so that the level at the previous closes stays where it was. */
  private resetDivisor(date: Day, cause: Notice, series?: string): void {
    if (this.level.isZero()) return;
    const [before, after] = [this.divisor, this.holdings.value().div(this.level)];
    if (after.minus(before).abs().lte(before.times(NOISE))) return;
    this.divisor = after;
    this.result.divisorChanges.push({ date, cause, series, before: fixed(before), after: fixed(after) });
  }

  private record(date: Day): void {
    const levels = {
      pr: this.level,
      tr: this.level.times(this.factors.tr),
      ntr: this.level.times(this.factors.ntr),
    };
    const fx = this.market.rate(date);
    if (fx && !this.usdScale && this.level.gt(0)) {
      const start = startingLevels(this.context, this.basket.index, date, 'USD');
      this.usdScale = byVariant((variant) => start[variant].times(fx.rate).div(levels[variant]).toFixed());
    }
    this.result.levels.push({
      date,
      pr: fixed(levels.pr),
      tr: fixed(levels.tr),
      ntr: fixed(levels.ntr),
      fx: fx?.text,
    });
  }

  private inspect(date: Day, opening: Holding[], dividends: readonly Entitlement[]): void {
    if (this.observer?.days.has(date))
      this.observer.report({
        date,
        divisor: this.divisor,
        opening,
        closing: this.holdings.list(),
        dividends,
      });
  }
}

/** The levels after a review's effective date up to `until`, with that date's own if the index starts there. */
export const calculatePeriod = (
  context: Context,
  basket: Basket,
  until: Day,
  carry: ClosingState | null,
  observer?: Observer,
): LevelPeriod => new Period(context, basket, until, observer).run(carry);

/**
 * What a fund must hold for a review, at the close of a day from its price date to its effective date.
 * `live` is the basket in force at that close.
 */
export const proFormaHoldings = (
  context: Context,
  basket: Basket,
  day: Day,
  live: readonly Holding[],
): Holding[] =>
  new Period(context, basket, day)
    .proForma(day, lateSpinOffsIn(context.market, live, day))
    .anticipated(day, context.market.calendar.shift(basket.effectiveDate, 1));

/** The basket at the open after the close of `eve`. It needs no prices of that day. */
export function openingAfter(
  context: Context,
  basket: Basket,
  eve: Day,
  carry: ClosingState | null,
): Holdings {
  const day = context.market.calendar.shift(eve, 1);
  const period = new Period(context, basket, day);
  period.run(carry, eve);
  period.open(eve, day, sessionRegime(context, basket.index, day));
  return period.holdings;
}
