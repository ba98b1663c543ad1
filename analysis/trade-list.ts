// What a fund that holds the live basket must trade to hold the pro-forma one. Both are valued at the same closes.
import { caveatsOfReview } from '../ledger/caveats.js';
import { describeDoubts, doubtsOfLevels } from '../ledger/doubts.js';
import type { Published } from '../ledger/published.js';
import { lagOf, stalenessOf } from '../ledger/staleness.js';
import { TracedContext } from '../ledger/traced-context.js';
import type { Vintage } from '../ledger/vintage.js';
import { unique } from '../methodology/collections.js';
import { compareText, earliest, type Day, type Month } from '../methodology/dates.js';
import {
  dec,
  decOrNull,
  fixed,
  fixedOrNull,
  ratio,
  sum,
  ZERO,
  type Decimal,
} from '../methodology/decimal.js';
import { Refusal } from '../methodology/errors.js';
import type { Numeric } from '../methodology/inputs.js';
import { proFormaHoldings } from '../methodology/levels/period.js';
import type { Holding } from '../methodology/levels/position.js';
import type { Market } from '../methodology/market/market.js';
import type { Entry } from '../store/results.js';
import { proFormaOf, sessionOf } from './baskets.js';

export interface Trade {
  series: string;
  side: 'buy' | 'sell';
  change: 'added' | 'removed' | null;
  /** Whole shares, never negative. */
  shares: Numeric;
  price: Numeric;
  pesos: Numeric;
  sharesBefore: Numeric;
  sharesAfter: Numeric;
  weightBefore: Numeric;
  weightAfter: Numeric;
  /** The 3-month MDTV in pesos, and the trade as a multiple of it. */
  mdtv: Numeric | null;
  daysOfMdtv: Numeric | null;
}

export interface TradeList {
  index: string;
  review: Month;
  version: number;
  effectiveDate: Day;
  /** The close that both baskets are valued at. */
  date: Day;
  fund: Numeric;
  /** The month-end of the MDTVs. */
  liquidityMonth: Month | null;
  buys: Numeric;
  sells: Numeric;
  /** Buys over the fund. */
  turnover: Numeric;
  trades: Trade[];
  notes: string[];
  warnings: string[];
}

/** The last day with a level, if any. */
export const lastLevelDay = (published: Published, name: string): Day | undefined =>
  published.lastLevel(name, '9999')?.date;

/** The review priced by a close and not in effect before it. Without levels, that is the latest one. */
export function pendingReview(published: Published, name: string, day?: Day): Entry {
  const latest = published.reviewEntry(name);
  const close = day ?? lastLevelDay(published, name);
  const entries = published.entries(name, 'reviews');
  const pending = close ? entries.find(({ from, to }) => close <= to && (!day || from <= day)) : latest;
  if (pending) return pending;
  throw new Refusal(
    `No review of ${name} is pending at the close of ${close}. Name one: the latest, ${latest.name}, has the effective date ${latest.to}.`,
  );
}

export function requireProFormaDay(name: string, { name: review, from, to }: Entry, day?: Day): void {
  if (day && (day < from || day > to))
    throw new Refusal(
      `${name} ${review} has a pro-forma basket from its price date, ${from}, to its effective date, ${to}; not on ${day}.`,
    );
}

async function basketsOf(
  published: Published,
  name: string,
  entry: Entry,
  day?: Day,
): Promise<{ date: Day; live: Holding[]; vintage: Vintage }> {
  const before = published.entries(name, 'reviews').findLast((one) => one.name < entry.name);
  if (!before || !published.review(name, before.name).calculated)
    return { ...(await proFormaOf(published, name, entry.name, day)), live: [] };
  const date = published.lastLevel(name, earliest(entry.to, day ?? entry.to))?.date;
  if (!date || date < entry.from) {
    throw new Refusal(
      `The live basket of ${name} is not known at the price date, ${entry.from}: its levels ${date ? `end on ${date}` : 'are not calculated'}. Run "bmv replay" up to ${entry.name}.`,
    );
  }
  const { closing, vintage } = await sessionOf(published, name, date);
  return { date, live: closing, vintage };
}

function liquidityOf(published: Published, name: string, market: Market, date: Day) {
  const { scope } = published.address(name);
  const entry = published.monthEnds(scope).findLast(({ to }) => to <= date);
  const monthEnd = entry && published.monthEnd(entry.name, undefined, scope);
  const mdtvs = new Map(monthEnd?.series.map(({ series, mdtv3m }) => [series, decOrNull(mdtv3m)]));
  const mdtvOf = (series: string): Decimal | null => {
    const mdtv = mdtvs.get(market.codeOn(series, entry?.to ?? date, date));
    return mdtv ? market.inPesos(mdtv, market.security(series).currency, date) : null;
  };
  return { month: entry?.name ?? null, mdtvOf };
}

export async function tradeList(
  published: Published,
  name: string,
  fund: Numeric,
  options: { review?: Month; date?: Day } = {},
): Promise<TradeList> {
  const entry = options.review
    ? published.reviewEntry(name, options.review)
    : pendingReview(published, name, options.date);
  requireProFormaDay(name, entry, options.date);
  const { date, live, vintage } = await basketsOf(published, name, entry, options.date);
  if (options.date && options.date !== date)
    throw new Refusal(`${name} has no close on ${options.date}. The last one before it is ${date}.`);
  const context = new TracedContext(vintage);
  const { market } = context;
  const basket = vintage.basket(entry);
  // A series that leaves at the next open stands in the live basket at its exit price.
  const marks = new Map(live.map(({ series, price }) => [series, price]));
  const priceOf = (series: string): Decimal => marks.get(series) ?? market.price(series, date) ?? ZERO;

  /** A basket scaled to the fund, each position rounded to the nearest whole share. */
  const positionsOf = (holdings: readonly Holding[]) => {
    const value = sum(holdings.map(({ series, indexShares }) => indexShares.times(priceOf(series))));
    return new Map(
      holdings.map(({ series, indexShares }) => [
        series,
        {
          shares: (ratio(indexShares.times(fund), value) ?? ZERO).round(),
          weight: ratio(indexShares.times(priceOf(series)), value) ?? ZERO,
        },
      ]),
    );
  };
  const [held, wanted] = [positionsOf(live), positionsOf(proFormaHoldings(context, basket, date, live))];
  const { month, mdtvOf } = liquidityOf(published, name, market, date);
  const trades = unique([...held.keys(), ...wanted.keys()])
    .map((series): Trade => {
      const [before, after] = [held.get(series), wanted.get(series)];
      const shares = (after?.shares ?? ZERO).minus(before?.shares ?? 0);
      const pesos = shares.abs().times(priceOf(series));
      return {
        series,
        side: shares.isNegative() ? 'sell' : 'buy',
        change: before ? (after ? null : 'removed') : 'added',
        shares: shares.abs().toFixed(),
        price: fixed(priceOf(series)),
        pesos: fixed(pesos),
        sharesBefore: (before?.shares ?? ZERO).toFixed(),
        sharesAfter: (after?.shares ?? ZERO).toFixed(),
        weightBefore: fixed(before?.weight ?? ZERO),
        weightAfter: fixed(after?.weight ?? ZERO),
        mdtv: fixedOrNull(mdtvOf(series)),
        daysOfMdtv: fixedOrNull(ratio(pesos, mdtvOf(series))),
      };
    })
    .filter(({ shares }) => shares !== '0')
    .sort((a, b) => dec(b.pesos).cmp(a.pesos) || compareText(a.series, b.series));
  const total = (side: Trade['side']): Decimal =>
    sum(trades.filter((trade) => trade.side === side).map(({ pesos }) => dec(pesos)));

  const traded = new Set(trades.map(({ series }) => series));
  const carried = [...traded].filter((series) => market.close(series, date)?.date !== date);
  const ahead = market
    .capitalEvents(date, market.calendar.shift(entry.to, 1))
    .filter(({ series }) => traded.has(series));
  return {
    index: name,
    review: entry.name,
    version: entry.version,
    effectiveDate: entry.to,
    date,
    fund: fixed(dec(fund)),
    liquidityMonth: month,
    buys: fixed(total('buy')),
    sells: fixed(total('sell')),
    turnover: fixed(total('buy').div(fund)),
    trades,
    notes: [
      ...(live.length === 0
        ? ['The index has no live basket before this review, so the list buys it from cash.']
        : []),
      ...(date < entry.to ? ['Prices and events up to the effective date will change these figures.'] : []),
    ],
    warnings: unique([
      ...(await stalenessOf(published, name)),
      ...(options.date ? [] : lagOf(published, name, date, entry.to)),
      ...caveatsOfReview(published, name, entry, basket.warnings),
      ...describeDoubts(doubtsOfLevels(published, name, { from: date, to: date, currency: 'MXN' })),
      ...(carried.length > 0
        ? [`No close on ${date}, so priced at the last one: ${carried.join(', ')}.`]
        : []),
      ...ahead.map(
        (event) =>
          `${event.series} has a ${event.type.replace('_', ' ')} on ${event.date}, which these figures precede.`,
      ),
    ]),
  };
}
