// The input rows that would put a diagnosis right.
import type { Context } from '../context.js';
import { addDays, type Day } from '../dates.js';
import { dec } from '../decimal.js';
import type { Market } from '../market/market.js';
import { followedBy, isFollower } from '../official/rulebooks.js';
import type { Basket } from '../results.js';
import type { Diagnosis, EventFix } from './terms.js';

export interface Correction {
  table: 'shares' | 'events' | 'daily' | 'decisions' | 'constituents';
  row: Record<string, string | null> & { date: Day };
}

/** A load replaces rows and cannot delete one, so a false event is given a size that does nothing. */
const NOTHING = '0.00000001';

/** A close with a larger standard error than this share of it is no better than a guess. */
const ROUGH = 0.005;

const text = (value: number): string => dec(value).toDecimalPlaces(8).toFixed();

function eventRow(
  market: Market,
  series: string,
  date: Day,
  { type, amount, ratio, price }: EventFix,
): Correction {
  const loaded = market.events(addDays(date, -1), date, series).find((event) => event.type === type);
  const row = { date, series, type, amount: null, ratio: null, price: null, currency: 'MXN', regular: null };
  if (type === 'split' || type === 'stock_dividend' || type === 'rights') {
    const sizes = {
      ratio: ratio ? text(ratio) : type === 'split' ? '1' : NOTHING,
      price: price ? text(price) : (loaded?.price ?? null),
    };
    return { table: 'events', row: { ...row, ...sizes, currency: price ? 'MXN' : null } };
  }
  const regular = loaded?.regular ? 'true' : null;
  return { table: 'events', row: { ...row, amount: amount ? text(amount) : NOTHING, regular } };
}

/** The count from its first day, each of our later counts while it lasts, and ours again once it has ended. */
function shareRows(
  market: Market,
  { from, to, value, atReview, ends }: Diagnosis,
  series: string,
  review?: Basket,
  isFirst = false,
): Correction[] {
  const early = review && market.calendar.shift(review.effectiveDate, 1) >= from ? review : undefined;
  // Before a later review, the levels have shown our count to be right.
  const start = early && isFirst ? early.priceDate : from;
  const after = market.calendar.shift(to, 1);
  const ours = market.history(series, after).shareRows;
  const rowOn = (date: Day, factor: number, announced: Day | null): Correction[] => {
    const capital = market.capital(series, date);
    const shares = capital?.shares.times(factor).toFixed(0) ?? null;
    const row = {
      date,
      series: market.codeOn(series, date),
      shares,
      float: capital?.float.toFixed() ?? null,
      announced,
    };
    return capital ? [{ table: 'shares', row }] : [];
  };
  const announcedOn = (day: Day): Day | null => ours.find(({ date }) => date === day)?.announced ?? null;
  const later = ours.filter(({ date }) => date > start && date <= to);
  const known =
    early && start === from
      ? atReview === false && early.members.some((one) => one.cappedBy)
        ? from
        : early.priceDate
      : announcedOn(start);
  const reviewAtEnd = ends && !ours.some(({ date }) => date === after);
  return [
    ...rowOn(start, value ?? 1, known),
    ...later.flatMap(({ date, announced }) => rowOn(date, value ?? 1, announced)),
    ...(reviewAtEnd ? rowOn(after, 1, from) : []),
  ];
}

/** A list replaces the whole of that day's, so its members without prices are listed again. */
function listRows(
  { market }: Context,
  index: string,
  date: Day,
  shares: ReadonlyMap<string, number>,
): Correction[] {
  const loaded = market.rows(
    'constituents',
    { from: date, to: addDays(market.calendar.shift(date, 1), -1) },
    ['index', index],
  );
  const listDate = loaded.at(-1)?.date ?? date;
  const unpriced = loaded.filter(
    (row) => row.date === listDate && !(market.knows(row.series) && market.close(row.series, date)),
  );
  const rowOf = (series: string, index_shares: string | null): Correction => ({
    table: 'constituents',
    row: { index, date: listDate, series, index_shares },
  });
  return [
    ...[...shares].filter(([, count]) => count > 0).map(([series, count]) => rowOf(series, text(count))),
    ...unpriced.map(({ series, index_shares }) => rowOf(series, index_shares)),
  ];
}

/**
 * None if the levels leave the series in doubt, or no row would mend it. `baskets` are the index's, in order.
 * Closes come without their volumes, which the rules do not see.
 */
export function correctionsOf(
  context: Context,
  baskets: readonly Basket[],
  diagnosis: Diagnosis,
): Correction[] {
  const { market } = context;
  const { kind, series, from, to, alternatives, events = [], closes = [], lists, moved } = diagnosis;
  const review = baskets.findLast(({ effectiveDate }) => effectiveDate < from);
  if (!review || alternatives.some((other) => other.series !== series)) return [];
  const { index } = review;
  const decision = (date: Day, action: string, month: string | null = null): Correction => ({
    table: 'decisions',
    row: { index, date, action, series, review: month, reason: 'Fitted to the official level' },
  });
  const listed = (lists ?? []).flatMap(({ date, shares }) =>
    listRows(context, followedBy(index), date, shares),
  );
  if (moved) return isFollower(index) ? listed : [decision(moved.date, 'move', moved.review)];
  if (!series || closes.some(({ close }) => diagnosis.error > close * ROUGH)) return [];
  const rate = (date: Day): number =>
    market.inPesos(dec(1), market.security(series).currency, date).toNumber();
  const daily = closes.map(({ date, close }): Correction => ({
    table: 'daily',
    row: { date, series, close: text(close / rate(date)) },
  }));
  if (events.length > 0 || closes.length > 0)
    return [...events.map((event) => eventRow(market, series, from, event)), ...daily];
  if (isFollower(index)) return listed;
  if (kind === 'count') return shareRows(market, diagnosis, series, review, review === baskets[0]);
  if (kind !== 'missing-member' && kind !== 'extra-member') return [];
  const [action, undoing] = kind === 'missing-member' ? ['add', 'remove'] : ['remove', 'add'];
  // A decision dated on an effective date overrides that review, and so is there when its caps are set.
  const opens = market.calendar.shift(review.effectiveDate, 1) >= from;
  const first = opens && review === baskets[0] ? review.effectiveDate : from;
  const later = baskets.filter(
    (one) => one.kind === 'reconstitution' && one.effectiveDate >= from && one.effectiveDate < to,
  );
  const endsAtReview = baskets.some(({ effectiveDate }) => effectiveDate === to);
  return [
    ...[first, ...later.map(({ effectiveDate }) => effectiveDate)].map((date) => decision(date, action)),
    ...(diagnosis.ends && !endsAtReview ? [decision(market.calendar.shift(to, 1), undoing)] : []),
  ];
}
