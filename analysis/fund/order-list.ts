// What a fund must trade to go from what it really holds, or from cash, to its index.
import type { Published } from '../../ledger/reading/published.js';
import { unique } from '../../methodology/collections.js';
import { addDays, FAR_AHEAD } from '../../methodology/dates.js';
import { dec, type Decimal, fixed, fixedOrNull, ratio, sum, ZERO } from '../../methodology/decimal.js';
import { UsageError } from '../../methodology/errors.js';
import { ordersFor } from '../../methodology/fund/orders.js';
import type { Holding } from '../../methodology/levels/position.js';
import { refusal } from '../../methodology/refusal.js';
import { notice, type Text } from '../../notices/notice.js';
import { sayLag } from '../baskets.js';
import { monthEndBehind } from '../deferred.js';
import { largestFirst, mdtvsIn } from '../flows.js';
import { refuseIfReviewHeld, tradeList } from '../trade-list.js';
import { type Aim, aimOf, reviewAimedAt } from './aim.js';
import {
  type Order,
  type OrderList,
  type TradeList,
  type TradesOptions,
  type Untraded,
  USUAL_PARTICIPATION,
} from './terms.js';

interface Book {
  shares: Map<string, Decimal>;
  cash: Decimal;
  warnings: Text[];
}

/** The file's holdings under the codes of the close. */
async function bookInFile(published: Published, path: string, { market, date }: Aim): Promise<Book> {
  const file = await (await import('../../ingest/holdings.js')).readHoldings(published.store, path);
  const book: Book = { shares: new Map(), cash: dec(file.cash), warnings: [...file.warnings] };
  for (const { series, shares } of file.positions.filter((one) => !dec(one.shares).isZero())) {
    const end = market.knows(series) ? market.endOf(series, date) : undefined;
    const other = (end && market.successor(series, date)) ?? market.codeOn(series, date);
    if (!end && other !== series) throw refusal('fund.refused.later-code', { series, other, dates: [date] });
    const converted = end && other !== series;
    const count = converted
      ? market.splitFactor(series, addDays(end.date, -1), date).times(shares).floor()
      : dec(shares);
    if (converted)
      book.warnings.push(
        notice('fund.converted', { series, other, shares: count.toFixed(), dates: [end.date] }),
      );
    book.shares.set(other, count.plus(book.shares.get(other) ?? 0));
  }
  return book;
}

/** A fund of that size holds the live basket while a review is pending. Otherwise it is still to be created. */
function bookOfSize(fund: Decimal, { entry, live }: Aim): Book {
  const basket = entry ? live : [];
  const whole = sum(basket.map(({ indexShares, price }) => indexShares.times(price)));
  const countOf = ({ indexShares }: Holding): Decimal =>
    ratio(indexShares.times(fund), whole)?.floor() ?? ZERO;
  return {
    shares: new Map(basket.map((holding) => [holding.series, countOf(holding)])),
    cash: fund.minus(sum(basket.map((holding) => countOf(holding).times(holding.price)))),
    warnings: [],
  };
}

/** Every series of the fund or the index, with its price, and why it cannot be traded, if so. */
function linesOf({ market, date, live, weights }: Aim, book: Book) {
  // A series that leaves at the next open stands in the live basket at its exit price.
  const marks = new Map(live.filter(({ price }) => price.gt(0)).map(({ series, price }) => [series, price]));
  return unique([...book.shares.keys(), ...weights.keys()])
    .map((series) => {
      const isListed = market.knows(series) && !market.endOf(series, date);
      const price = marks.get(series) ?? (isListed ? market.price(series, date) : null);
      const suspended = price && market.isSuspendedFor(series, date, 1) ? 'suspended' : undefined;
      const stuck: Untraded['reason'] | undefined = price ? suspended : 'unpriced';
      const [held, weight] = [book.shares.get(series) ?? ZERO, weights.get(series) ?? ZERO];
      return { series, price: price ?? ZERO, stuck, held, weight };
    })
    .filter(({ held, weight }) => held.gt(0) || weight.gt(0));
}

function warningsOf({ market, date, open }: Aim, lines: ReturnType<typeof linesOf>): Text[] {
  const named = (reason?: Untraded['reason']): string[] =>
    lines.filter(({ stuck }) => stuck === reason).map(({ series }) => series);
  const free = named();
  const carried = free.filter((series) => market.close(series, date)?.date !== date);
  return [
    ...named('unpriced').map((series) => notice('fund.unpriced', { series, dates: [date] })),
    ...named('suspended').map((series) => notice('fund.suspended', { series })),
    ...(carried.length > 0 ? [notice('priced-earlier', { dates: [date], members: carried })] : []),
    ...market
      .capitalEvents(date, open)
      .filter(({ series }) => free.includes(market.codeOn(series, date, open)))
      .map(({ series, type, date }) =>
        notice('event-ahead', { series, type: type.replace('_', ' '), dates: [date] }),
      ),
  ];
}

async function orderList(
  published: Published,
  name: string,
  aim: Aim,
  book: Book,
  options: TradesOptions,
): Promise<OrderList> {
  const { lot = 1, participation = USUAL_PARTICIPATION } = options;
  const { entry, date, market, inputs } = aim;
  const flow = dec(options.flow ?? 0);
  const cash = book.cash.plus(flow);
  const lines = linesOf(aim, book);
  const free = lines.filter(({ stuck }) => !stuck);
  const worth = (some: typeof lines): Decimal => sum(some.map(({ held, price }) => held.times(price)));
  if (worth(free).plus(cash).lt(0))
    throw refusal('fund.refused.overdrawn', { needed: cash.neg().toFixed(2), worth: worth(free).toFixed(2) });
  const after = ordersFor(free, cash, lot);

  const fund = worth(lines).plus(cash);
  const partOf = (pesos: Decimal): Decimal => ratio(pesos, fund) ?? ZERO;
  const month = market.calendar.lastWholeMonth(date);
  const monthEnd = await monthEndBehind(published, inputs, month);
  const mdtvOf = mdtvsIn(market, monthEnd, date);
  const trades: Order[] = [];
  const untraded: Untraded[] = [];
  for (const { series, price, stuck, held, weight } of lines) {
    const kept = after.shares.get(series) ?? held;
    const [weightBefore, weightAfter] = [partOf(held.times(price)), partOf(kept.times(price))];
    const active = {
      activeBefore: fixed(weightBefore.minus(weight)),
      activeAfter: fixed(weightAfter.minus(weight)),
    };
    if (kept.eq(held)) {
      const known = stuck === 'unpriced' ? null : fixed(price);
      untraded.push({ series, reason: stuck ?? 'in-line', shares: held.toFixed(), price: known, ...active });
      continue;
    }
    const shares = kept.minus(held).abs();
    const daysOfMdtv = ratio(shares.times(price), mdtvOf(series));
    trades.push({
      series,
      side: kept.gt(held) ? 'buy' : 'sell',
      change: held.isZero() ? 'added' : kept.isZero() ? 'removed' : null,
      shares: shares.toFixed(),
      price: fixed(price),
      pesos: fixed(shares.times(price)),
      sharesBefore: held.toFixed(),
      sharesAfter: kept.toFixed(),
      weightBefore: fixed(weightBefore),
      weightAfter: fixed(weightAfter),
      ...active,
      mdtv: fixedOrNull(mdtvOf(series)),
      daysOfMdtv: fixedOrNull(daysOfMdtv),
      days: daysOfMdtv?.div(participation).ceil().toNumber() ?? null,
    });
  }
  const total = (side: Order['side']): Decimal =>
    sum(trades.filter((one) => one.side === side).map(({ pesos }) => dec(pesos)));
  const activeShare = (when: 'activeBefore' | 'activeAfter', pesos: Decimal): string =>
    fixed(
      sum([...trades, ...untraded].map((one) => dec(one[when]).abs()))
        .plus(partOf(pesos).abs())
        .div(2),
    );
  if (!options.date) sayLag(published, name, date, entry?.to ?? FAR_AHEAD);
  return {
    index: name,
    review: entry?.name ?? null,
    version: entry?.version ?? null,
    effectiveDate: entry?.to ?? null,
    date,
    fund: fixed(fund),
    flow: fixed(flow),
    lot,
    participation,
    liquidityMonth: month,
    buys: fixed(total('buy')),
    sells: fixed(total('sell')),
    turnover: fixed(partOf(total('buy'))),
    cashBefore: fixed(book.cash),
    cash: fixed(after.cash),
    activeShare: { before: activeShare('activeBefore', cash), after: activeShare('activeAfter', after.cash) },
    trades: trades.sort(largestFirst),
    untraded,
    notes: [
      ...(!options.holdings && book.shares.size === 0
        ? ['The fund has no holdings, so the list buys the basket from cash.']
        : []),
      ...(entry && date < entry.to
        ? ['Prices and events up to the effective date will change these figures.']
        : []),
    ],
    warnings: [...book.warnings, ...warningsOf(aim, lines)],
  };
}

/** A bare `fund` at a review is a perfect tracker, whose list is the difference of the two baskets. */
export async function tradesOf(
  published: Published,
  name: string,
  options: TradesOptions,
): Promise<TradeList | OrderList> {
  const { holdings, fund, date } = options;
  if ((holdings === undefined) === (fund === undefined))
    throw new UsageError("Give either the fund's holdings, with --holdings FILE, or its size, with --fund.");
  const entry = reviewAimedAt(published, name, options);
  if (fund && !entry && !date) refuseIfReviewHeld(published, name);
  const isBare = [options.flow, options.lot, options.participation].every((one) => one === undefined);
  if (fund && entry && isBare) return tradeList(published, name, fund, { review: entry.name, date });
  const aim = await aimOf(published, name, entry, date);
  const book = holdings ? await bookInFile(published, holdings, aim) : bookOfSize(dec(fund ?? 0), aim);
  return orderList(published, name, aim, book, options);
}
