// Decides what a schedule owes on a day, and whether the data for it has come.
import { inboxFolder, loadInbox, type InboxSettings } from '../ingest/inbox.js';
import type { StepControl } from '../ledger/job.js';
import { calendarOf, latestTables } from '../ledger/market-data.js';
import type { CalculationRequest } from '../ledger/planning/plan.js';
import { builtInRulebooks, checkIndexIds } from '../ledger/rulebooks.js';
import type { Calendar } from '../methodology/calendar.js';
import { addMonths, monthOf, type Day } from '../methodology/dates.js';
import { Refusal } from '../methodology/errors.js';
import { OFFICIAL } from '../methodology/results.js';
import { Timetable } from '../methodology/schedule.js';
import type { DayDigests } from '../store/manifest.js';
import { indexLedger, publishedIndices } from '../store/results.js';
import type { Store } from '../store/store.js';
import type { ScheduledDay } from './contract.js';

export interface InboxCheck {
  /** Absent if nothing is due, or while waiting. */
  due?: CalculationRequest;
  waitingFor?: string;
  /** How many files were loaded. */
  loaded: number;
  warnings: string[];
}

/** The review priced on the day, for the schedule's own indices, else those published so far, else all. */
async function reviewDue(
  store: Store,
  calendar: Calendar,
  scheduled: ScheduledDay,
): Promise<CalculationRequest | undefined> {
  const { day } = scheduled;
  const rulebooks = builtInRulebooks();
  const timetable = new Timetable(rulebooks, calendar, (await latestTables(store, 'decisions')).decisions);
  const published = publishedIndices(store, OFFICIAL).filter((index) => rulebooks.has(index));
  const chosen = scheduled.indices ? checkIndexIds(scheduled.indices) : published;
  const estimateBursatilidad =
    scheduled.estimateBursatilidad ??
    published.some((index) => indexLedger(store, OFFICIAL, index, 'reviews').latest()?.estimateBursatilidad);
  // The committee may have moved a review out of the month that names it.
  for (const review of [0, -1, -2, 1].map((months) => addMonths(monthOf(day), months))) {
    const priced = (index: string): boolean => timetable.review(index, review)?.priceDate === day;
    if (chosen.some(priced))
      return { kind: 'review', review, indices: chosen.filter(priced), estimateBursatilidad };
    if (chosen.length === 0 && [...rulebooks.keys()].some(priced))
      return { kind: 'review', review, estimateBursatilidad };
  }
  return undefined;
}

async function whatIsDue(store: Store, scheduled: ScheduledDay): Promise<CalculationRequest | undefined> {
  const { schedule, day, indices, estimateBursatilidad } = scheduled;
  const calendar = await calendarOf(store);
  if (!calendar.isBusinessDay(day)) return undefined;
  const month = monthOf(day);
  const choice = { indices, estimateBursatilidad };
  if (schedule === 'close') return { kind: 'close', date: day, ...choice };
  if (schedule === 'month-end') {
    return day === calendar.lastBusinessDay(month) ? { kind: 'month-end', month, ...choice } : undefined;
  }
  return reviewDue(store, calendar, scheduled);
}

function missingTables(store: Store, day: Day, waitFor: InboxSettings['waitFor']): string[] {
  const tables = store.data.latest()?.tables ?? {};
  const has = (table: 'daily' | 'trades'): boolean => {
    const days = tables[table]?.find(({ from = '', to = '' }) => from <= day && day <= to)?.days;
    return days !== undefined && day in store.objects.readJson<DayDigests>(days);
  };
  return waitFor.flatMap((table) => {
    if (table === 'prices') return has('daily') || has('trades') ? [] : ['prices (daily or trades)'];
    if (table === 'fx') return (tables.fx?.at(-1)?.to ?? day) >= day ? [] : ['fx'];
    return has(table) ? [] : [table];
  });
}

/** Past `deadline`, in epoch milliseconds, data that is missing is refused and no longer waited for. */
export async function checkInbox(
  store: Store,
  settings: InboxSettings,
  scheduled: ScheduledDay,
  deadline: number,
  control: StepControl,
): Promise<InboxCheck> {
  const { unsettled, ...load } = await loadInbox(store, settings, control);
  const due = await whatIsDue(store, scheduled);
  if (!due) return load;
  const missing = missingTables(store, scheduled.day, settings.waitFor);
  if (missing.length === 0 && !unsettled) return { ...load, due };
  const lack = unsettled ? `the rest of ${unsettled}` : `${missing.join(' and ')} for ${scheduled.day}`;
  const folder = inboxFolder(store, settings);
  if (Date.now() >= deadline) {
    throw new Refusal(`The deadline has passed without ${lack}. Put the files in ${folder}, or load them.`);
  }
  const until = new Date(deadline).toISOString().slice(0, 16).replace('T', ' ');
  return { ...load, waitingFor: `${lack} in ${folder}, until ${until} UTC` };
}
