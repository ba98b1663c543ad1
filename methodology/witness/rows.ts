// A basket's days as the rows of a diagnosis. They are calculated again, since daily baskets are not stored.
import { capWeights } from '../capping/cap-weights.js';
import { limitsOf } from '../capping/limits.js';
import { cached } from '../collections.js';
import type { Context } from '../context.js';
import type { Day } from '../dates.js';
import { dec, decOrNull, type Decimal } from '../decimal.js';
import type { CorporateEvent } from '../inputs.js';
import { calculatePeriod, sessionRegime, type Session } from '../levels/period.js';
import { approximate } from '../market/closes.js';
import { isIndexDividend } from '../market/corporate-actions.js';
import type { Market } from '../market/market.js';
import { withholding } from '../policy.js';
import type { Basket, ClosingState } from '../results.js';
import { rulesOn } from '../rules/rulebook.js';
import { at, middle } from './numbers.js';
import type { Line, Reweigh, Rows, Stretch } from './terms.js';

/** One review's levels: the days after its effective date that have one, and the state that it took over. */
export interface BasketDays {
  basket: Basket;
  days: Day[];
  carry: ClosingState | null;
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

function emptyLine(market: Market, series: string, days: readonly Day[]): Line {
  const zeros = (): number[] => days.map(() => 0);
  const security = market.security(series);
  const net = 1 - Number(withholding(security));
  const isNet = security.type === 'adr' && market.sessionPolicy(days[0] as Day).adrDividend === 'net';
  return {
    series,
    ...{ shares: zeros(), open: zeros(), close: zeros(), dividend: zeros(), special: zeros() },
    reinvested: { pr: 0, tr: isNet ? net : 1, ntr: net },
    carried: days.map(() => false),
    events: days.map(() => []),
  };
}

class RowsOf {
  private readonly market: Market;
  private readonly basket: Basket;
  private readonly days: Day[];
  private readonly events: CorporateEvent[][];

  constructor(
    private readonly context: Context,
    { basket, days }: BasketDays,
  ) {
    this.market = context.market;
    this.basket = basket;
    this.days = days;
    this.events = days.map((day, i) => this.market.events(this.eveOf(i), day));
  }

  /** What a basket holds on those of these days that follow its effective date. */
  lines(basket: Basket, carry: ClosingState | null): Line[] {
    const { market, days } = this;
    const lines = new Map<string, Line>();
    // Index shares seldom change, and a close is mostly the next open.
    const numbers = new Map<Decimal, number>();
    const numberOf = (value: Decimal): number => cached(numbers, value, () => value.toNumber());
    const report = ({ date, opening, closing }: Session): void => {
      const day = days.indexOf(date);
      opening.forEach(({ series, indexShares, price }, i) => {
        const line = cached(lines, series, () => emptyLine(market, series, days));
        line.shares[day] = numberOf(indexShares);
        line.open[day] = numberOf(price);
        line.close[day] = numberOf(closing[i]?.price ?? price);
        line.carried[day] = market.close(series, date)?.date !== date;
      });
    };
    calculatePeriod(this.context, basket, days.at(-1) as Day, carry, { days: new Set(days), report });
    return this.withEvents(lines);
  }

  /** The listed series on the days that they are not held, with the index shares of a member that no cap holds. */
  outsiders(members: readonly Line[]): Line[] {
    const { market, days, basket } = this;
    const held = new Map(members.map((line) => [line.series, line.shares]));
    const awf = middle(basket.members.map((member) => Number(member.awf ?? 0)));
    const policy = market.policy(basket.effectiveDate);
    const usual = middle(basket.members.map(({ indexShares, price }) => Number(indexShares) * Number(price)));
    const lines = new Map<string, Line>();
    for (const { series, type } of [basket.effectiveDate, days.at(-1) as Day].flatMap((day) =>
      market.listed(day),
    )) {
      const isAlwaysHeld = held.get(series)?.every((shares) => shares > 0);
      if (type === 'adr' || isAlwaysHeld || lines.has(series) || market.security(series).currency !== 'MXN')
        continue;
      const line = cached(lines, series, () => emptyLine(market, series, days));
      const counts = new Map<unknown, number>();
      let [before, shares] = [market.close(series, basket.effectiveDate), 0];
      days.forEach((date, day) => {
        const close = market.endOf(series, date) ? undefined : market.close(series, date);
        if (close && before) {
          let open = approximate(before);
          for (const event of this.events[day] ?? []) {
            const adjustment = event.series === series && !this.isDividend(event) && market.adjustment(event);
            if (!adjustment) continue;
            open *= adjustment.after.div(adjustment.before).toNumber();
            shares *= adjustment.shareRatio.toNumber();
          }
          const count = cached(counts, market.capital(series, date), () =>
            Number(market.floatShares(series, date, policy, true)),
          );
          shares = count * awf || shares || usual / open;
          line.shares[day] = at(held.get(series) ?? [], day) > 0 ? 0 : shares;
          [line.open[day], line.close[day]] = [open, approximate(close)];
        }
        before = close;
      });
    }
    return this.withEvents(lines).filter(({ shares }) => shares.some((count) => count > 0));
  }

  /** The next basket from its price date on. An official list has none, so it is taken back to our first day. */
  incoming(next: Basket, listed: boolean): Line[] {
    const { effectiveDate: day } = this.basket;
    if (!listed)
      return this.lines({ ...next, effectiveDate: next.priceDate > day ? next.priceDate : day }, null);
    const members = next.members.map((member) => {
      const factor = this.market.splitFactor(member.series, day, next.priceDate);
      return { ...member, indexShares: dec(member.indexShares).div(factor).toFixed() };
    });
    if (members.some(({ series }) => !this.market.close(series, day))) return [];
    return this.lines({ ...next, members, priceDate: day, effectiveDate: day }, null);
  }

  /** Sets the review's caps again. Each multiple is against the middle member, which no cap holds. */
  reweigh(): Reweigh | undefined {
    const { context, market, basket } = this;
    const { caps, listed } = rulesOn(context.rulebook(basket.index), basket.effectiveDate);
    if (listed || basket.members.every(({ cap, cappedBy }) => !cap && !cappedBy)) return undefined;
    const members = new Map(basket.members.map((member) => [member.series, member]));
    const policy = market.policy(basket.effectiveDate);
    const perPeso = middle(basket.members.map(({ weight, basis }) => Number(weight) / Number(basis)));
    const isCapped = basket.members.some(({ cappedBy }) => cappedBy);
    const known = new Map<string, Map<string, number>>();
    const weigh: Reweigh = (factors) => {
      const sized = [...new Set([...members.keys(), ...factors.keys()])]
        .map((series) => {
          const member = members.get(series);
          const size = decOrNull(member?.basis) ?? market.fmc(series, basket.priceDate, policy) ?? dec(0);
          const liquidityCap =
            member?.cap === caps.single ? undefined : (decOrNull(member?.cap) ?? undefined);
          const weight = Number(member?.weight ?? size.times(perPeso));
          return { series, weight, liquidityCap, basis: size.times(factors.get(series) ?? 1) };
        })
        .filter(({ basis }) => basis.gt(0));
      const { weights } = capWeights(sized, limitsOf(caps, sized.length));
      const multiples = weights.map(({ weight }, i) => weight.toNumber() / (sized[i]?.weight ?? 1));
      const free = multiples.filter((_, i) => !weights[i]?.cappedBy && !factors.has(sized[i]?.series ?? ''));
      const usual = middle(free.length > 0 && isCapped ? free : multiples);
      const gone = [...factors.keys()].map((series) => [series, 0] as const);
      return new Map([...gone, ...sized.map(({ series }, i) => [series, at(multiples, i) / usual] as const)]);
    };
    return (factors) => cached(known, JSON.stringify([...factors]), () => weigh(factors));
  }

  private eveOf(day: number): Day {
    return this.days[day - 1] ?? this.basket.effectiveDate;
  }

  private isDividend(event: CorporateEvent): boolean {
    return isIndexDividend(event, this.market.sessionPolicy(event.date));
  }

  private withEvents(lines: ReadonlyMap<string, Line>): Line[] {
    this.events.forEach((events, day) => {
      for (const event of events) {
        const line = lines.get(event.series);
        line?.events[day]?.push(event);
        if (!line || !['dividend', 'special_dividend', 'capital_return'].includes(event.type)) continue;
        const amounts = this.isDividend(event) ? line.dividend : line.special;
        amounts[day] = at(amounts, day) + this.market.amountInPesos(event).toNumber();
      }
    });
    return [...lines.values()];
  }
}

function sharesFrom(context: Context, { index, effectiveDate }: Basket): Stretch['sharesFrom'] {
  const { listed, weighting, maintenance } = rulesOn(context.rulebook(index), effectiveDate);
  if (listed) return 'list';
  if (weighting !== 'fmc' && weighting !== 'marketCap') return 'measure';
  return maintenance.shares === 'follow' ? 'counts' : 'review';
}

/** The stretches of one index's periods, in order. Nothing is calculated until a stretch's rows are asked for. */
export function stretchesOf(context: Context, periods: readonly BasketDays[]): Stretch[] {
  return periods.map((period, i) => {
    const { basket, days, carry } = period;
    const [previous, next] = [periods[i - 1], periods[i + 1]];
    const source = sharesFrom(context, basket);
    const rows = (): Rows => {
      const of = new RowsOf(context, period);
      const members = of.lines(basket, carry);
      return {
        days,
        dividendsAtOpen: days.map((day) => {
          const { rules, policy } = sessionRegime(context, basket.index, day);
          return (rules.maintenance.totalReturn ?? policy.totalReturn) === 'exchange';
        }),
        members,
        outsiders: () => of.outsiders(members),
        outgoing: () => (previous ? of.lines(previous.basket, previous.carry) : []),
        incoming: once(() => (next ? of.incoming(next.basket, source === 'list') : [])),
        reweigh: of.reweigh(),
      };
    };
    return {
      review: basket.review,
      from: basket.effectiveDate,
      to: days.at(-1) ?? basket.effectiveDate,
      sharesFrom: source,
      capped: basket.members.filter(({ cappedBy }) => cappedBy).map(({ series }) => series),
      rows: once(rows),
    };
  });
}

/** The one stretch of an index that has no basket, such as a leveraged one. */
export function stretchWithoutBasket([from = '', ...days]: readonly Day[]): Stretch {
  const none = (): Line[] => [];
  const rows = { days, dividendsAtOpen: [], members: [], outsiders: none, outgoing: none, incoming: none };
  return { review: '', from, to: days.at(-1) ?? from, sharesFrom: 'measure', capped: [], rows: () => rows };
}
