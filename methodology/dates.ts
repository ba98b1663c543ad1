import { UTCDateMini } from '@date-fns/utc/date/mini';
import { addMonths as shiftMonths } from 'date-fns/addMonths';
import { cached } from './collections.js';

/** `2019-03-15`. Days and months are text so that they sort, and no time zone can move them. */
export type Day = string;
/** `2019-03` */
export type Month = string;

/** Before any market data. */
export const LONG_AGO: Day = '1900-01-01';
/** After any market data. */
export const FAR_AHEAD: Day = '9999-12-31';

export const MONDAY = 1;
export const FRIDAY = 5;

const DAY_MS = 86_400_000;

const toDay = (date: Date): Day => date.toISOString().slice(0, 10);

export const isMonth = (text: string): boolean => /^(19|20|21)\d\d-(0[1-9]|1[0-2])$/.test(text);
export const isDay = (text: string): boolean =>
  isMonth(text.slice(0, 7)) && /^-(0[1-9]|[12]\d|3[01])$/.test(text.slice(7)) && addDays(text, 0) === text;

export const monthOf = (day: Day): Month => day.slice(0, 7);
export const yearOf = (dayOrMonth: string): number => Number(dayOrMonth.slice(0, 4));
export const monthNumber = (dayOrMonth: string): number => Number(dayOrMonth.slice(5, 7));
export const toMonth = (year: number, month: number): Month => `${year}-${String(month).padStart(2, '0')}`;

/** 0 is Sunday. */
export const weekday = (day: Day): number => new Date(day).getUTCDay();

/** Every index asks for each session's eve: a tenth off a replay with nothing changed. */
const shifted = new Map<number, Map<Day, Day>>();

export function addDays(day: Day, days: number): Day {
  const known = cached(shifted, days, () => new Map());
  return cached(known, day, () => toDay(new Date(Date.parse(day) + days * DAY_MS)));
}

/** The same day of a later month, or that month's last day if it is shorter. */
export const monthsAfter = (day: Day, months: number): Day =>
  toDay(shiftMonths(new UTCDateMini(day), months));
export const daysBetween = (from: Day, to: Day): number => (Date.parse(to) - Date.parse(from)) / DAY_MS;

export function addMonths(month: Month, months: number): Month {
  const count = yearOf(month) * 12 + monthNumber(month) - 1 + months;
  return toMonth(Math.floor(count / 12), (count % 12) + 1);
}

export const firstDayOf = (month: Month): Day => `${month}-01`;
export const lastDayOf = (month: Month): Day => addDays(firstDayOf(addMonths(month, 1)), -1);

/** Both ends included. */
export function monthsBetween(from: Month, to: Month): Month[] {
  const months: Month[] = [];
  for (let month = from; month <= to; month = addMonths(month, 1)) months.push(month);
  return months;
}

export function nthWeekday(month: Month, day: number, nth: number): Day {
  const first = firstDayOf(month);
  return addDays(first, ((day - weekday(first) + 7) % 7) + 7 * (nth - 1));
}

/** The `count`th Monday to Friday before a day, holidays included. */
export function weekdaysBefore(day: Day, count: number): Day {
  let found = day;
  for (let left = count; left > 0; left -= Number(weekday(found) % 6 !== 0)) found = addDays(found, -1);
  return found;
}

export const earliest = (first: string, ...rest: string[]): string =>
  rest.reduce((a, b) => (b < a ? b : a), first);
export const latest = (first: string, ...rest: string[]): string =>
  rest.reduce((a, b) => (b > a ? b : a), first);

/** Orders text by code unit, so that the machine's locale never changes a result. */
export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** The position of the last item dated on or before `day` in a list sorted by date; -1 if there is none. */
export function lastOnOrBefore<T>(items: readonly T[], day: Day, dateOf: (item: T) => Day): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (dateOf(items[middle] as T) <= day) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** A readable list that stays short. */
export function listDays(days: readonly Day[], most = 10): string {
  const shown = days.slice(0, most).join(', ');
  return days.length > most ? `${shown} and ${days.length - most} more, up to ${days.at(-1)}` : shown;
}
