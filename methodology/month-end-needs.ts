// The month-ends that a calculation will read, stated before it runs. Calculations do not wait, and measuring does.
// Who is a member is not known yet, so any series that goes is taken for one that may have to be replaced.
import { unique } from './collections.js';
import {
  addDays,
  addMonths,
  earliest,
  lastOnOrBefore,
  latest,
  monthNumber,
  monthOf,
  monthsBetween,
  type Day,
  type Month,
} from './dates.js';
import { isExit } from './market/corporate-actions.js';
import type { Market } from './market/market.js';
import { MEASURES } from './measures/catalogue.js';
import { LONG_SUSPENSION } from './membership/maintenance.js';
import { measuresOf, parentsOf, rulesForSession, rulesOn, type Rulebook } from './rules/rulebook.js';
import type { ScheduledReview } from './schedule.js';

/** What is known of a calculation before it runs. */
export interface Outline {
  market: Market;
  rulebook: (index: string) => Rulebook;
  /** An index's reviews in order, each from its price date to its effective date. */
  history: (index: string) => readonly { from: Day; to: Day }[];
}

/** The days on which a series would leave any index, by an event or a long suspension. */
function exitDays(market: Market, after: Day, to: Day): Day[] {
  const { calendar } = market;
  const suspended = market.suspensions(after, to).flatMap(({ series, from, to: end }) =>
    calendar
      .businessDays(latest(from, addDays(after, 1)), end ? earliest(to, calendar.shift(end, 1)) : to)
      .filter((day) => {
        if (market.sessionPolicy(day).longSuspension !== 'remove') return false;
        const eve = calendar.shift(day, -1);
        return market.isSuspendedFor(market.codeOn(series, eve), eve, LONG_SUSPENSION);
      }),
  );
  const exits = market.capitalEvents(after, to).filter(isExit);
  return [...exits.map(({ date }) => calendar.onOrAfter(date)), ...suspended];
}

/** The months whose lists give an index its replacements and new listings between two closes. */
function listsDrawnOn({ market, rulebook, history }: Outline, index: string, after: Day, to: Day): Month[] {
  const book = rulebook(index);
  const counted = book.versions.some(({ selection }) => selection.some(({ rule }) => rule === 'best'));
  const replaced = (counted ? exitDays(market, after, to) : []).filter((day) => {
    // A pro-forma basket already follows the rules of its effective date.
    const coming = history(index).filter((review) => review.from < day && day <= review.to);
    return [rulesForSession(book, day), ...coming.map((review) => rulesOn(book, review.to))].some(
      ({ selection, maintenance }) =>
        selection.some(({ rule }) => rule === 'best') &&
        (maintenance.replaceDeleted ?? market.sessionPolicy(day).replaceDeleted),
    );
  });
  const admitting = monthsBetween(monthOf(after), addMonths(monthOf(to), -1)).filter((month) =>
    book.versions.some(
      (rules) =>
        rules.maintenance.newListings?.months?.includes(monthNumber(month)) &&
        rules === rulesForSession(book, market.calendar.onOrAfter(`${addMonths(month, 1)}-01`)),
    ),
  );
  return [...replaced.map((day) => addMonths(monthOf(day), -1)), ...admitting];
}

/** To know the members of an index, and of those it draws on, at each close from one day to another. */
export function monthEndsOfMembers(outline: Outline, index: string, from: Day, to: Day): Month[] {
  const { market } = outline;
  const history = outline.history(index);
  const inForce = lastOnOrBefore(history, from, (review) => review.to);
  // Members are followed from a review's price date, or from an earlier one's if it may hold over a spin-off.
  const start =
    history.findLast(
      (review, at) =>
        at <= inForce && [review.from, review.to].every((day) => market.unpricedSpinOffs(day).length === 0),
    ) ?? history[0];
  const since = earliest(from, start?.from ?? from);
  const own = start ? listsDrawnOn(outline, index, start.from, to).sort() : [];
  // A list is drawn up with the members of its own day.
  const listed = own[0] ? market.calendar.lastBusinessDay(own[0]) : from;
  return unique([
    ...own,
    ...(listed < from ? monthEndsOfMembers(outline, index, listed, from) : []),
    ...parentsOf(outline.rulebook(index)).flatMap((parent) => monthEndsOfMembers(outline, parent, since, to)),
  ]);
}

function readsLiquidity(rulebook: Rulebook, { kind, effectiveDate }: ScheduledReview): boolean {
  const rules = rulesOn(rulebook, effectiveDate);
  const selection = kind === 'reconstitution' ? rules.selection : [];
  const measures = [
    ...measuresOf({ ...rules, selection }),
    ...selection.flatMap((step) => (step.rule === 'one-per-issuer' ? step.by : [])),
  ].map((name) => MEASURES[name]);
  const estimated = rules.bursatilidad === 'estimate';
  return (
    !rules.listed &&
    measures.some(({ window, needs }) => window ?? (estimated && needs?.includes('bursatilidad')))
  );
}

/** `reviews` are in order. */
export function monthEndsOfReviews(
  outline: Outline,
  index: string,
  reviews: readonly ScheduledReview[],
): Month[] {
  const [first, last] = [reviews[0], reviews.at(-1)];
  const rulebook = outline.rulebook(index);
  return [
    ...reviews.filter((review) => readsLiquidity(rulebook, review)).map(({ dataMonth }) => dataMonth),
    ...(first && last ? monthEndsOfMembers(outline, index, first.referenceDate, last.priceDate) : []),
  ];
}

/** A close depends on who leaves at the next open. */
export const monthEndsOfLevels = (outline: Outline, index: string, from: Day, to: Day): Month[] =>
  monthEndsOfMembers(outline, index, from, outline.market.calendar.shift(to, 1));

export function monthEndsOfWatchlists(outline: Outline, index: string, from: Month, to: Month): Month[] {
  const { calendar } = outline.market;
  return [
    ...monthsBetween(from, to),
    ...monthEndsOfMembers(outline, index, calendar.lastBusinessDay(from), calendar.lastBusinessDay(to)),
  ];
}
