// What a fund that holds the live basket must trade to hold the pro-forma one. Both are valued at the same closes.
import { noticesOfReview } from '../ledger/reading/notices.js';
import { noticesOfEffects, effectsOnLevels } from '../ledger/reading/effects.js';
import type { Published } from '../ledger/reading/published.js';
import { lagOf, stalenessOf } from '../ledger/reading/staleness.js';
import { TracedContext } from '../ledger/inputs/traced-context.js';
import type { JobInputs } from '../ledger/inputs/job-inputs.js';
import { earliest, type Day, type Month } from '../methodology/dates.js';
import { dec, fixed, sum, type Decimal } from '../methodology/decimal.js';
import { Refusal } from '../methodology/errors.js';
import type { Numeric } from '../methodology/inputs.js';
import { proFormaHoldings } from '../methodology/levels/period.js';
import type { Holding } from '../methodology/levels/position.js';
import { distinct, type Text } from '../notices/notice.js';
import type { Entry } from '../store/results.js';
import { proFormaOf, sessionOf } from './baskets.js';
import { monthEndIn } from './deferred.js';
import { tradesBetween, type Trade } from './flows.js';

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
  warnings: Text[];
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
): Promise<{ date: Day; live: Holding[]; inputs: JobInputs }> {
  const before = published.entries(name, 'reviews').findLast((one) => one.name < entry.name);
  if (!before || !published.review(name, before.name).calculated)
    return { ...(await proFormaOf(published, name, entry.name, day)), live: [] };
  const date = published.lastLevel(name, earliest(entry.to, day ?? entry.to))?.date;
  if (!date || date < entry.from) {
    throw new Refusal(
      `The live basket of ${name} is not known at the price date, ${entry.from}: its levels ${date ? `end on ${date}` : 'are not calculated'}. Run "bmv replay" up to ${entry.name}.`,
    );
  }
  const { closing, inputs } = await sessionOf(published, name, date);
  return { date, live: closing, inputs };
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
  const { date, live, inputs } = await basketsOf(published, name, entry, options.date);
  if (options.date && options.date !== date)
    throw new Refusal(`${name} has no close on ${options.date}. The last one before it is ${date}.`);
  const context = new TracedContext(inputs);
  const { market } = context;
  const basket = inputs.basket(entry);
  const month = market.calendar.lastWholeMonth(date);
  const monthEnd = await monthEndIn(published, published.address(name).scope, month, inputs.job.dataVersion);
  const trades = tradesBetween(
    market,
    date,
    fund,
    live,
    proFormaHoldings(context, basket, date, live),
    monthEnd,
  );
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
    warnings: distinct([
      ...(await stalenessOf(published, name)),
      ...(options.date ? [] : lagOf(published, name, date, entry.to)),
      ...noticesOfReview(published, name, entry, basket.warnings),
      ...noticesOfEffects(effectsOnLevels(published, name, { from: date, to: date, currency: 'MXN' })),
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
