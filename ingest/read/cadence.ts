import { daysBetween, weekday, type Day } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';
import type { TableName } from '../../store/data/tables.js';
import { valuesOf, type LoadContext } from '../context.js';
import type { Extract } from '../vendors/vendor.js';

const SATURDAY = 6;

/** The file is sound, but is not what it would be loaded as. The rest of its folder can still load. */
export class NotWhatItSeems extends Refusal {}

/** Weekly and monthly downloads date each row by the start of its period, so its close is of another day. */
export const notDaily = (period: 'weekly' | 'monthly', dates: readonly string[]): Refusal =>
  new NotWhatItSeems(
    `holds ${period} rows, not daily closes: each is dated the start of its period (${dates.slice(0, 3).join(', ')}...). ` +
      'Download the daily history instead.',
  );

/** Refuses closes in `file_rows` that are not daily ones. */
export async function checkCadence(
  context: LoadContext,
  { table, vendor: extract }: { table: TableName; vendor?: Extract },
): Promise<void> {
  const vendor = extract?.isOwn ? undefined : extract;
  if (table !== 'daily' && table !== 'official_levels' && vendor?.kind !== 'history') return;
  const days = await valuesOf<Day>(
    context,
    'SELECT DISTINCT date FROM file_rows WHERE date IS NOT NULL ORDER BY date',
  );
  // Firsts of months, read in the wrong order, are the first twelve days of January.
  const inJanuary = days.length > 2 && days.every((day) => day.slice(5) <= '01-12');
  const hasClosures =
    days.some((day) => day.endsWith('01-01')) && days.some((day) => weekday(day) === SATURDAY);
  if (vendor && inJanuary && hasClosures)
    throw notDaily(
      'monthly',
      days.map((day) => `${day.slice(0, 4)}-${day.slice(8)}-01`),
    );
  const gaps = days.slice(1).map((day, i) => daysBetween(days[i] ?? day, day));
  const spaced = gaps.length >= 2 && gaps.filter((gap) => gap >= 7).length > gaps.length * 0.8;
  const sundays = days.length > 0 && days.every((day) => weekday(day) === 0);
  if (!(vendor ? spaced || sundays : spaced && sundays)) return;
  throw notDaily(gaps.every((gap) => gap >= 28) && !sundays ? 'monthly' : 'weekly', days);
}
