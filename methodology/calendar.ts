import { cached } from './collections.js';
import {
  addDays,
  addMonths,
  firstDayOf,
  lastDayOf,
  MONDAY,
  monthOf,
  monthsBetween,
  nthWeekday,
  toMonth,
  weekday,
  yearOf,
  type Day,
  type Month,
} from './dates.js';
import { Refusal } from './errors.js';

/** One line of data/holidays.json. */
export type HolidayRule = { name: string; from?: number; until?: number; everyYears?: number } & (
  { month: number; day: number } | { month: number; monday: number } | { daysFromEaster: number }
);

/** A row of the `holidays` table. */
export interface HolidayCorrection {
  date: Day;
  open: boolean;
  /** A closure that nobody knew of when the reviews were planned. */
  unscheduled?: boolean | null;
}

/** Easter Sunday by the anonymous Gregorian algorithm. */
function easter(year: number): Day {
  const golden = year % 19;
  const century = Math.floor(year / 100);
  const lunar = Math.floor((century - Math.floor((century + 8) / 25) + 1) / 3);
  const epact = (19 * golden + century - Math.floor(century / 4) - lunar + 15) % 30;
  const toSunday = (32 + 2 * (century % 4) + 2 * Math.floor((year % 100) / 4) - epact - (year % 4)) % 7;
  const late = Math.floor((golden + 11 * epact + 22 * toSunday) / 451);
  return addDays(`${year}-03-22`, epact + toSunday - 7 * late);
}

function holidayIn(year: number, rule: HolidayRule): Day | undefined {
  const from = rule.from ?? year;
  if (year < from || year > (rule.until ?? year) || (year - from) % (rule.everyYears ?? 1) !== 0) return;
  if ('daysFromEaster' in rule) return addDays(easter(year), rule.daysFromEaster);
  const month = toMonth(year, rule.month);
  return 'day' in rule ? addDays(firstDayOf(month), rule.day - 1) : nthWeekday(month, MONDAY, rule.monday);
}

/** The BMV's trading days: holidays by rule, corrected by the user's table. */
export class Calendar {
  /** The calendar as it was planned: without the unscheduled closures. */
  readonly planned: Calendar;
  private readonly corrections: Map<Day, boolean>;
  /** Kept, for 8% off a replay with nothing changed. */
  private readonly months = new Map<Month, Day[]>();

  constructor(
    private readonly rules: readonly HolidayRule[],
    corrections: readonly HolidayCorrection[] = [],
  ) {
    this.corrections = new Map(corrections.map(({ date, open }) => [date, open]));
    const foreseen = corrections.filter(({ unscheduled }) => !unscheduled);
    this.planned = foreseen.length === corrections.length ? this : new Calendar(rules, foreseen);
  }

  businessDaysIn(month: Month): readonly Day[] {
    return cached(this.months, month, () => {
      const holidays = new Set(this.rules.map((rule) => holidayIn(yearOf(month), rule)));
      const firstWeekday = weekday(firstDayOf(month));
      const length = Number(lastDayOf(month).slice(8));
      return Array.from({ length }, (_, i) => `${month}-${String(i + 1).padStart(2, '0')}`).filter(
        (day, i) => this.corrections.get(day) ?? ((firstWeekday + i + 6) % 7 < 5 && !holidays.has(day)),
      );
    });
  }

  isBusinessDay(day: Day): boolean {
    return this.businessDaysIn(monthOf(day)).includes(day);
  }

  /** Both ends included. */
  businessDays(from: Day, to: Day): Day[] {
    return monthsBetween(monthOf(from), monthOf(to))
      .flatMap((month) => this.businessDaysIn(month))
      .filter((day) => day >= from && day <= to);
  }

  lastBusinessDay(month: Month): Day {
    const day = this.businessDaysIn(month).at(-1);
    if (!day) throw new Refusal(`The holidays table leaves ${month} without a business day.`);
    return day;
  }

  /** The last month that has closed by the end of a day. */
  lastWholeMonth(day: Day): Month {
    const month = monthOf(day);
    return day >= this.lastBusinessDay(month) ? month : addMonths(month, -1);
  }

  onOrBefore(day: Day): Day {
    return this.isBusinessDay(day) ? day : this.shift(day, -1);
  }

  onOrAfter(day: Day): Day {
    return this.isBusinessDay(day) ? day : this.shift(day, 1);
  }

  /** The `count`th business day after `day`, or before it if negative. */
  shift(day: Day, count: number): Day {
    const step = Math.sign(count);
    let left = Math.abs(count);
    for (let month = monthOf(day); left > 0; month = addMonths(month, step)) {
      const passed = this.businessDaysIn(month).filter((other) => (step > 0 ? other > day : other < day));
      const found = passed.at(step > 0 ? left - 1 : -left);
      if (found) return found;
      left -= passed.length;
    }
    return day;
  }
}
