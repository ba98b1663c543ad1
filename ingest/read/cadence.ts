import { daysBetween, weekday, type Day } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';

/** The file is sound, but is not what it would be loaded as. The rest of its folder can still load. */
export class NotDailyCloses extends Refusal {}

/** Weekly and monthly downloads date each row by the start of its period, so its close is of another day. */
export function checkDaily(days: readonly Day[], vendor: boolean): void {
  const gaps = days.slice(1).map((day, i) => daysBetween(days[i] ?? day, day));
  const spaced = gaps.length >= 2 && gaps.filter((gap) => gap >= 7).length > gaps.length * 0.8;
  const sundays = days.length > 0 && days.every((day) => weekday(day) === 0);
  if (!(vendor ? spaced || sundays : spaced && sundays)) return;
  const period = gaps.every((gap) => gap >= 28) && !sundays ? 'monthly' : 'weekly';
  throw new NotDailyCloses(
    `holds ${period} rows, not daily closes: each is dated the start of its period (${days.slice(0, 3).join(', ')}...). ` +
      'Download the daily history instead.',
  );
}
