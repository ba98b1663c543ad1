// Scores each reconstitution's additions and deletions against those that the official lists show.
import { groupBy } from '../../methodology/collections.js';
import type { InputRows } from '../../methodology/inputs.js';
import type { Market } from '../../methodology/market/market.js';
import { followEvents } from '../../methodology/membership/records.js';
import { isPriced } from '../../methodology/official/list-basket.js';
import type { Basket } from '../../methodology/results.js';
import type { CallScore, ReviewCalls } from './terms.js';

const without = (all: Iterable<string>, others: ReadonlySet<string>): string[] =>
  [...all].filter((series) => !others.has(series)).sort();

function score(ours: readonly string[], official: readonly string[]): CallScore {
  return {
    made: ours.filter((series) => official.includes(series)),
    missed: without(official, new Set(ours)),
    wrong: without(ours, new Set(official)),
  };
}

/** Both sides' changes are against the last list before the price date. Series without prices count for neither. */
export function scoreCalls(
  market: Market,
  reviews: readonly Basket[],
  rows: readonly InputRows['constituents'][],
): ReviewCalls[] {
  const lists = [...groupBy(rows, ({ date }) => date)].map(([date, list]) => ({
    date,
    members: list.map(({ series }) => series),
  }));
  return reviews.flatMap(({ review, kind, members, priceDate, effectiveDate }, i) => {
    const last = lists.findLast(({ date }) => date <= priceDate);
    const later = lists.filter(
      ({ date }) => date >= effectiveDate && date < (reviews[i + 1]?.effectiveDate ?? '9'),
    );
    if (kind !== 'reconstitution' || !last) return [];
    // A review that was put off shows only in a later list.
    const changed = later.find(
      ({ date, members: now }) =>
        without(now, followEvents(market, last.members, last.date, date)).length > 0,
    );
    const next = changed ?? later.at(-1);
    if (!next) return [];
    const before = followEvents(market, last.members, last.date, next.date);
    const ours = followEvents(
      market,
      members.map(({ series }) => series),
      priceDate,
      next.date,
    );
    const official = new Set(next.members);
    const priced = (series: string[]): string[] =>
      series.filter((one) => isPriced(market, market.codeOn(one, priceDate, next.date), priceDate));
    return {
      review,
      listDate: next.date,
      additions: score(without(ours, before), priced(without(official, before))),
      deletions: score(priced(without(before, ours)), priced(without(before, official))),
    };
  });
}
