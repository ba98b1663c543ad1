// An index that follows the official lists is right only until the next review, unless a newer list is loaded.
import { Calendar } from '../../methodology/calendar.js';
import { addMonths, type Day, monthOf } from '../../methodology/dates.js';
import { followedBy, isFollower } from '../../methodology/official/rulebooks.js';
import { Timetable } from '../../methodology/schedule.js';
import { notice, type Notice } from '../../notices/notice.js';
import { shippedRules } from '../../store/built-in/shipped.js';
import type { Entry } from '../../store/results.js';

/** Said if a review of the built-in calendar has taken effect since the last of the `lists` up to the close of `day`. */
export function noticeOfOldList(name: string, lists: readonly Entry[], day: Day | undefined): Notice[] {
  const list = day && isFollower(name) && lists.findLast(({ to }) => to <= day)?.to;
  const { rulebooks, stored } = shippedRules();
  if (!list || !rulebooks.has(followedBy(name))) return [];
  const missed = new Timetable(rulebooks, new Calendar(stored.holidays, []))
    .between(followedBy(name), addMonths(monthOf(list), -1), monthOf(day))
    .findLast(({ effectiveDate }) => list < effectiveDate && effectiveDate <= day);
  if (!missed) return [];
  return [notice('old-list', { index: name, dates: [missed.effectiveDate], list, review: missed.review })];
}
