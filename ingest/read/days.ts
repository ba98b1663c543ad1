import {
  addDays,
  daysBetween,
  isDay,
  isMonth,
  monthOf,
  toMonth,
  type Day,
  type Month,
} from '../../methodology/dates.js';
import type { DateOrder } from '../request.js';
import { stripAccents } from '../words.js';

const MONTHS = [
  'january enero',
  'february febrero',
  'march marzo',
  'april abril',
  'may mayo',
  'june junio',
  'july julio',
  'august agosto',
  'september septiembre setiembre',
  'october octubre',
  'november noviembre',
  'december diciembre',
].map((names) => names.split(' '));

const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun|lun|martes|mie|jue|vie|sab|dom)[a-z]*/;
const EXCEL_EPOCH = '1899-12-30';
/** Midnight in Mexico City is 05:00 or 06:00 UTC. */
const UTC_EVENING = /^(\d{4}-\d\d-\d\d)[ T]0[0-4]:\d\d[\d:.]* ?(Z|UTC|\+00(:?00)?)$/;

function monthNamed(word: string): number | undefined {
  const found = MONTHS.findIndex((names) => word.length >= 3 && names.some((name) => name.startsWith(word)));
  return found < 0 ? undefined : found + 1;
}

function partsOf(text: string): string[] {
  const plain = stripAccents(text).toLowerCase().replace(WEEKDAY, '');
  if (!/^[a-z\d /.,-]+$/.test(plain) || /^-/.test(plain)) return [];
  return (plain.match(/\d+|[a-z]+/g) ?? []).filter((part) => !/^(de|del|of|st|nd|rd|th)$/.test(part));
}

/** As Excel does, two digits stand for a year near the present. */
function yearOf(part: string): number {
  if (part.length === 2) return Number(part) + (Number(part) < 70 ? 2000 : 1900);
  return part.length === 4 ? Number(part) : NaN;
}

function dayOf(year: string, month: string, day: string): Day | undefined {
  if (day.length > 2) return undefined;
  const text = `${toMonth(yearOf(year), monthNamed(month) ?? Number(month))}-${day.padStart(2, '0')}`;
  return isDay(text) ? text : undefined;
}

/** The day that a date without its time stands for, if the column puts the day or month first. */
export function readDay(text: string, order: DateOrder): Day | undefined {
  if (isDay(text)) return text;
  const evening = UTC_EVENING.exec(text)?.[1];
  if (evening) return isDay(evening) ? addDays(evening, -1) : undefined;
  if (/^\d{8}$/.test(text)) return dayOf(text.slice(0, 4), text.slice(4, 6), text.slice(6));
  if (/^[2-7]\d{4}$/.test(text)) return addDays(EXCEL_EPOCH, Number(text));
  // pandas writes dates to JSON as milliseconds since 1970.
  if (/^[1-3]?\d{12}$/.test(text) && Number(text) % 86_400_000 === 0) {
    return addDays('1970-01-01', Number(text) / 86_400_000);
  }
  const [first, second, third, extra] = partsOf(text);
  if (!first || !second || !third || extra) return undefined;
  if (/^\d{4}$/.test(first)) return dayOf(first, second, third);
  const monthFirst = monthNamed(first) !== undefined || (order === 'mdy' && !monthNamed(second));
  return monthFirst ? dayOf(third, first, second) : dayOf(third, second, first);
}

/** Seconds since 1970, or their thousandths, millionths or billionths, from 1989 to 2039. */
export const EPOCH = /^([6-9]\d{8}|1\d{9}|2[01]\d{8})(\d{3}){0,3}(\.\d+)?$/;

/** Whether a cell is written as a date, with or without a time. A bare number may be anything. */
export function looksDated(cell: string): boolean {
  const text = cell.trim().split(/,?[ T]\d\d?:/)[0] ?? '';
  return /\D/.test(text) && (readDay(text, 'dmy') ?? readDay(text, 'mdy')) !== undefined;
}

/** A month, or the month of a whole date. */
export function readMonth(text: string, order: DateOrder): Month | undefined {
  const [first, second, third] = /^\d{6}$/.test(text) ? [text.slice(0, 4), text.slice(4)] : partsOf(text);
  if (!first || !second || third) {
    const day = readDay(text, order);
    return day && monthOf(day);
  }
  const [year, month] = /^\d{4}$/.test(first) ? [first, second] : [second, first];
  // 03/04 could be a month of either year.
  if (year.length === 2 && !monthNamed(month)) return undefined;
  const found = toMonth(yearOf(year), monthNamed(month) ?? Number(month));
  return isMonth(found) ? found : undefined;
}

export interface OrderEvidence {
  /** The order that more of the dates can only be read in. */
  order?: DateOrder;
  /** A date that reads differently in the two orders. */
  ambiguous?: string;
}

export function orderEvidence(texts: readonly string[], read: typeof readDay): OrderEvidence {
  let lead = 0;
  let order: DateOrder | undefined;
  let ambiguous: string | undefined;
  for (const text of texts) {
    const [dayFirst, monthFirst] = [read(text, 'dmy'), read(text, 'mdy')];
    if (dayFirst === monthFirst) continue;
    if (dayFirst && monthFirst) ambiguous ??= text;
    else order = (lead += dayFirst ? 1 : -1) < 0 ? 'mdy' : 'dmy';
  }
  return { order, ambiguous };
}

const swapped = (day: Day): Day => `${day.slice(0, 4)}-${day.slice(8)}-${day.slice(5, 7)}`;

function spanOf(days: readonly Day[]): number {
  const sorted = days.toSorted();
  return daysBetween(sorted[0] ?? '', sorted.at(-1) ?? '');
}

/**
 * An Excel that expects the other order converts 01/04 wrongly, and leaves 25/03 as text. The sign is a column
 * whose true dates could all be swapped and whose texts could not. Outside a workbook, people also mix
 * forms by hand, so there the swap must also bring the dates closer together.
 */
export function halfConverted(
  cells: readonly string[],
  inWorkbook: boolean,
): { converted: Day; meant: Day; text: string } | undefined {
  const texts = cells.filter((cell) => /^\d\d?[-/.]\d\d?[-/.](\d\d){1,2}$/.test(cell));
  const [text] = texts;
  if (!text || orderEvidence(texts, readDay).ambiguous) return undefined;
  const days = cells.flatMap(
    (cell) => (/^(\d{4}-\d\d-\d\d|\d{5})$/.test(cell) && readDay(cell, 'dmy')) || [],
  );
  const converted = days.find((day) => day !== swapped(day));
  if (!converted || !days.map(swapped).every(isDay)) return undefined;
  const left = texts.flatMap((cell) => readDay(cell, 'dmy') ?? readDay(cell, 'mdy') ?? []);
  if (!inWorkbook && spanOf([...left, ...days.map(swapped)]) >= spanOf([...left, ...days])) return undefined;
  return { converted, meant: swapped(converted), text };
}
