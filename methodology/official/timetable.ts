import { cached, unique } from '../collections.js';
import { monthOf, type Month } from '../dates.js';
import type { MarketData } from '../market/market-data.js';
import type { Rulebooks } from '../rules/rulebook.js';
import { Timetable, type ScheduledReview } from '../schedule.js';
import { followedBy, isFollower } from './rulebooks.js';

/** A follower of the official lists is reviewed at each one's close, and such a review is named by its day. */
export class ListTimetable extends Timetable {
  private readonly lists = new Map<string, ScheduledReview[]>();

  constructor(
    rulebooks: Rulebooks,
    private readonly data: MarketData,
  ) {
    super(rulebooks, data.calendar, data.tables.decisions);
  }

  /** For a follower, either end may also be a day. */
  override between(index: string, from: Month, to: Month): ScheduledReview[] {
    if (!isFollower(index)) return super.between(index, from, to);
    return this.listsOf(index).filter(({ review }) => review >= from && review.slice(0, to.length) <= to);
  }

  /** A list dated on a closed day is that of the close before. One on a day without prices cannot be followed. */
  private listsOf(index: string): ScheduledReview[] {
    return cached(this.lists, index, () => {
      const { data } = this;
      const priced = new Set([...data.tradingDays(false), ...data.tradingDays(true)]);
      const dates = unique(
        data.rowsWhere('constituents', 'index', followedBy(index)).map(({ date }) => date),
      );
      return unique(dates.map((date) => data.calendar.onOrBefore(date)))
        .filter((day) => priced.has(day))
        .map((day) => ({
          review: day,
          kind: 'reconstitution',
          referenceDate: day,
          priceDate: day,
          proFormaDate: day,
          effectiveDate: day,
          dataMonth: monthOf(day),
        }));
    });
  }
}
