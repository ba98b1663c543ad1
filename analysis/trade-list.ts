// What a fund that holds the live basket must trade to hold the pro-forma one. Both are valued at the same closes.
import type { JobInputs } from '../ledger/inputs/job-inputs.js';
import { TracedContext } from '../ledger/inputs/traced-context.js';
import type { Published } from '../ledger/reading/published.js';
import { type Day, earliest, type Month } from '../methodology/dates.js';
import { dec, type Decimal, fixed, sum } from '../methodology/decimal.js';
import { Refusal } from '../methodology/errors.js';
import type { Numeric } from '../methodology/inputs.js';
import type { Holding } from '../methodology/levels/position.js';
import { notice } from '../notices/notice.js';
import type { Entry } from '../store/results.js';
import { comingHoldings, proFormaOf, sayLag, sessionOf } from './baskets.js';
import { monthEndBehind } from './deferred.js';
import { tradesBetween } from './flows.js';
import type { Trade, TradeList } from './fund/terms.js';

/** Where no review seems to be pending, one that is held may be. */
export function refuseIfReviewHeld(published: Published, name: string): void {
  const { scope, index } = published.address(name);
  if (published.holds().some((one) => one.scope === scope && one.index === index && one.kind === 'reviews'))
    throw new Refusal(`The next review of ${name} is held. Until it is released, name an earlier one.`);
}

/** The review priced by a close and not in effect before it. Without levels, that is the latest one. */
export function pendingReview(published: Published, name: string, day?: Day): Entry {
  const latest = published.reviewEntry(name);
  const close = day ?? published.lastDay(name);
  const entries = published.entries(name, 'reviews');
  const pending = close ? entries.find(({ from, to }) => close <= to && (!day || from <= day)) : latest;
  if (pending) return pending;
  refuseIfReviewHeld(published, name);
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

async function liveBasket(
  published: Published,
  name: string,
  entry: Entry,
  day?: Day,
): Promise<{ date: Day; live: Holding[]; inputs: JobInputs }> {
  const before = published.entries(name, 'reviews').findLast((one) => one.name < entry.name);
  if (!before || !published.at(published.asOf).review(name, before.name).calculated)
    return { ...(await proFormaOf(published, name, entry.name, day)), live: [] };
  const date = published.lastDay(name, earliest(entry.to, day ?? entry.to));
  if (!date || date < entry.from) {
    throw new Refusal(
      `The live basket of ${name} is not known at the price date, ${entry.from}: its levels ${date ? `end on ${date}` : 'are not calculated'}. Run "bmv replay" up to ${entry.name}.`,
    );
  }
  const { closing, inputs } = await sessionOf(published.behind, name, date);
  return { date, live: closing, inputs };
}

/** The close that a review's trades are priced at, and the basket then in force. */
export async function basketsOf(
  published: Published,
  name: string,
  entry: Entry,
  day?: Day,
): ReturnType<typeof liveBasket> {
  requireProFormaDay(name, entry, day);
  const found = await liveBasket(published, name, entry, day);
  if (day && day !== found.date)
    throw new Refusal(`${name} has no close on ${day}. The last one before it is ${found.date}.`);
  return found;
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

  const { date, live, inputs } = await basketsOf(published, name, entry, options.date);

  const context = new TracedContext(inputs);
  const { market } = context;

  const month = market.calendar.lastWholeMonth(date);
  const monthEnd = await monthEndBehind(published, inputs, month);
  const trades = tradesBetween(
    market,
    date,
    fund,
    live,
    comingHoldings(published, name, context, entry, date, live),
    monthEnd,
  );
  const total = (side: Trade['side']): Decimal =>
    sum(trades.filter((trade) => trade.side === side).map(({ pesos }) => dec(pesos)));

  const traded = new Set(trades.map(({ series }) => series));
  const worthless = trades.filter(({ price }) => dec(price).isZero()).map(({ series }) => series);
  const suspended = worthless.filter((series) => market.isSuspendedFor(series, date, 1));
  const carried = [...traded].filter(
    (series) => !worthless.includes(series) && market.close(series, date)?.date !== date,
  );
  if (!options.date) sayLag(published, name, date, entry.to);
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
    warnings: [
      ...suspended.map((series) => notice('exits-at-zero', { series })),
      ...(carried.length > 0 ? [notice('priced-earlier', { dates: [date], members: carried })] : []),
      ...ahead.map(({ series, type, date }) =>
        notice('event-ahead', { series, type: type.replace('_', ' '), dates: [date] }),
      ),
    ],
  };
}
