import type { Calendar } from './calendar.js';
import { cached } from './collections.js';
import {
  addDays,
  addMonths,
  daysBetween,
  FRIDAY,
  latest,
  monthNumber,
  monthOf,
  monthsBetween,
  nthWeekday,
  weekdaysBefore,
  type Day,
  type Month,
} from './dates.js';
import { required } from './errors.js';
import type { Decision } from './inputs.js';
import { refusal } from './refusal.js';
import type { ReviewDates } from './results.js';
import { rulesOn, type Rulebooks, type Rules } from './rules/rulebook.js';
import type { Schedule } from './rules/schema.js';

export interface ScheduledReview extends ReviewDates {
  /** The last month of its measurement windows. */
  dataMonth: Month;
  /** The committee's decision that set its effective date. */
  moved?: Decision;
}

function scheduledDay({ planned: calendar }: Calendar, { day }: Schedule, month: Month): Day {
  return day === 'third-friday'
    ? calendar.onOrBefore(nthWeekday(month, FRIDAY, 3))
    : calendar.lastBusinessDay(month);
}

/** The dates are set on the planned calendar. One that then falls on an unscheduled closure waits for the next session. */
function datesOf(actual: Calendar, schedule: Schedule, review: Month, moved?: Decision): ScheduledReview {
  const calendar = actual.planned;
  const kind = schedule.reconstitution.includes(monthNumber(review)) ? 'reconstitution' : 'reweight';
  const effectiveDate = moved ? calendar.onOrBefore(moved.date) : scheduledDay(calendar, schedule, review);
  // A month-end review opens the next month, so its data too ends two months before it starts.
  const dataMonth = addMonths(review, schedule.day === 'third-friday' ? -2 : -1);
  const referenceDate = {
    'month-end': () => calendar.lastBusinessDay(dataMonth),
    'previous-month-end': () => calendar.lastBusinessDay(addMonths(review, -1)),
    'five-weeks': () => calendar.onOrBefore(addDays(scheduledDay(calendar, schedule, review), -35)),
  }[schedule.reference]();
  const countsWeekdays = schedule.count === 'weekdays' && schedule.day === 'third-friday' && !moved;
  const before = (usually: number, onReconstitution: number | null): Day => {
    const days = (kind === 'reconstitution' ? onReconstitution : null) ?? usually;
    return countsWeekdays
      ? calendar.onOrBefore(weekdaysBefore(nthWeekday(review, FRIDAY, 3), days))
      : calendar.shift(effectiveDate, -days);
  };
  const priceDate =
    schedule.price === 'business-days' || moved
      ? before(schedule.priceDays, schedule.reconstitutionPriceDays)
      : calendar.onOrBefore(addDays(nthWeekday(review, FRIDAY, 2), -2));
  const proFormaDate = before(schedule.proFormaDays, schedule.reconstitutionProFormaDays);
  return {
    review,
    kind,
    referenceDate,
    priceDate: actual.onOrAfter(priceDate),
    proFormaDate: actual.onOrAfter(proFormaDate),
    effectiveDate: actual.onOrAfter(effectiveDate),
    dataMonth: latest(dataMonth, addMonths(monthOf(referenceDate), -1)),
    ...(moved && { moved }),
  };
}

/** When each index is reviewed: by the rules in force on the effective date, as moved by the committee. */
export class Timetable {
  private readonly reviews = new Map<string, ScheduledReview | undefined>();

  constructor(
    private readonly rulebooks: Rulebooks,
    private readonly calendar: Calendar,
    private readonly decisions: readonly Decision[] = [],
  ) {}

  review(index: string, month: Month): ScheduledReview | undefined {
    return cached(this.reviews, `${index} ${month}`, () => {
      const rules = this.rulesFor(index, month);
      if (!rules) return undefined;
      const review = datesOf(this.calendar, rules.schedule, month, this.moveOf(index, month));
      if (review.priceDate >= review.referenceDate) return review;
      throw refusal('refused.early-price', {
        index,
        review: month,
        priceDate: review.priceDate,
        referenceDate: review.referenceDate,
      });
    });
  }

  /** The reviews named from one month to another, both included. */
  between(index: string, from: Month, to: Month): ScheduledReview[] {
    const reviews = monthsBetween(from, to).flatMap((month) => this.review(index, month) ?? []);
    reviews.forEach(({ review, priceDate }, i) => {
      const previous = reviews[i - 1];
      if (!previous || previous.effectiveDate <= priceDate) return;
      throw refusal('refused.overlap', {
        index,
        previous: previous.review,
        dates: [previous.effectiveDate],
        review,
      });
    });
    return reviews;
  }

  /** The latest reconstitution named `month` or earlier. */
  lastReconstitution(index: string, month: Month): ScheduledReview {
    const found = this.between(index, addMonths(month, -36), month).findLast(
      ({ kind }) => kind === 'reconstitution',
    );
    if (!found) throw refusal('refused.no-reconstitution', { index, month });
    return found;
  }

  /** The review that a month names. A month-end review also answers to the month it opens. */
  named(index: string, month: Month): ScheduledReview | undefined {
    const name = this.monthNamed(index, month);
    return name ? this.review(index, name) : undefined;
  }

  private rulesFor(index: string, month: Month): Rules | undefined {
    const rulebook = required(this.rulebooks.get(index), `rulebook ${index}`);
    return rulebook.versions.findLast((rules) => {
      const { reconstitution, reweight, skip } = rules.schedule;
      if (![...reconstitution, ...reweight].includes(monthNumber(month)) || skip.includes(month))
        return false;
      return rulesOn(rulebook, scheduledDay(this.calendar, rules.schedule, month)) === rules;
    });
  }

  /** A what-if moves with the index it extends, and a child with its parent, whose new members it needs. */
  private moveOf(index: string, month: Month): Decision | undefined {
    const own = this.decisions.findLast(
      (move) => move.action === 'move' && move.index === index && this.movedBy(move) === month,
    );
    const followed = [this.rulebooks.get(index)?.extends, this.rulesFor(index, month)?.universe.parent];
    return own ?? followed.map((id) => (id ? this.moveOf(id, month) : undefined)).find(Boolean);
  }

  private movedBy({ index, review, date }: Decision): Month | undefined {
    const month = review ? this.monthNamed(index, review) : this.nearest(index, date);
    if (month || !review) return month;
    throw refusal('refused.moved-review', { index, review, dates: [date] });
  }

  private monthNamed(index: string, month: Month): Month | undefined {
    if (this.rulesFor(index, month)) return month;
    const before = addMonths(month, -1);
    return this.rulesFor(index, before)?.schedule.day === 'last-business-day' ? before : undefined;
  }

  private nearest(index: string, day: Day): Month | undefined {
    const distances = monthsBetween(addMonths(monthOf(day), -12), addMonths(monthOf(day), 12)).flatMap(
      (month) => {
        const rules = this.rulesFor(index, month);
        return rules
          ? { month, days: Math.abs(daysBetween(day, scheduledDay(this.calendar, rules.schedule, month))) }
          : [];
      },
    );
    return distances.sort((a, b) => a.days - b.days)[0]?.month;
  }
}
