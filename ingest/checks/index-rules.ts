import { builtInRulebooks } from '../../ledger/inputs/rulebooks.js';
import type { Calendar } from '../../methodology/calendar.js';
import { addMonths, monthOf, monthsBetween, type Day, type Month } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';
import type { Decision } from '../../methodology/inputs.js';
import { Timetable } from '../../methodology/schedule.js';
import { didYouMean } from '../../notices/suggest.js';

export function unknownIndex(index: string): string | undefined {
  if (builtInRulebooks().has(index)) return undefined;
  const hint = didYouMean(index, builtInRulebooks().keys());
  return `${index} is not a built-in index, so only a rulebook of your own will use its rows.${hint}`;
}

/** The effective dates of each built-in index's reviews around its official lists. */
export function reviewDays(
  calendar: Calendar,
  decisions: readonly Decision[],
  lists: readonly { index: string; first: Day; last: Day }[],
): { index: string; review: Month; date: Day }[] {
  const timetable = new Timetable(builtInRulebooks(), calendar, decisions);
  return lists
    .filter(({ index }) => builtInRulebooks().has(index))
    .flatMap(({ index, first, last }) =>
      monthsBetween(addMonths(monthOf(first), -12), addMonths(monthOf(last), 1)).flatMap((review) => {
        try {
          const date = timetable.review(index, review)?.effectiveDate;
          return date ? { index, review, date } : [];
        } catch (error) {
          // A review moved to an impossible day is refused when it is run, and must not stop other loads.
          if (error instanceof Refusal) return [];
          throw error;
        }
      }),
    );
}
