// Decides what a schedule owes on a day, and whether the data for it has come.
import { statSync } from 'node:fs';
import { inboxFolder, loadInbox, type InboxSettings } from '../ingest/inbox/inbox.js';
import { digestOf } from '../ledger/inputs/digests.js';
import type { StepControl } from '../ledger/job.js';
import { calendarOf, latestTables, loadMarket } from '../ledger/inputs/market-data.js';
import type { CalculationRequest } from '../ledger/planning/plan.js';
import { whatIfOf } from '../ledger/inputs/job-inputs.js';
import { builtInRulebooks } from '../ledger/inputs/rulebooks.js';
import { checkChoice, rulesOfWhatIf, scopeOf } from '../ledger/planning/choice.js';
import { judge } from '../ledger/reading/effects.js';
import type { Calendar } from '../methodology/calendar.js';
import { addMonths, monthOf, type Day } from '../methodology/dates.js';
import { absenceOn } from '../methodology/effects/carried.js';
import { effectOf } from '../methodology/effects/effect.js';
import { Refusal } from '../methodology/errors.js';
import { Market } from '../methodology/market/market.js';
import { isFollower } from '../methodology/official/rulebooks.js';
import { OFFICIAL, type LevelPeriod } from '../methodology/results.js';
import { Timetable } from '../methodology/schedule.js';
import { inEnglish } from '../notices/words.js';
import type { DayDigests } from '../store/data/manifest.js';
import { indexLedger, publishedIndices, readResult } from '../store/results.js';
import type { Store } from '../store/store.js';
import { recordsIn } from '../store/upkeep/verify.js';
import type { ScheduledDay, StepCall } from './contract.js';

export interface InboxCheck {
  /** Absent if nothing is due, or while waiting. */
  due?: CalculationRequest;
  waitingFor?: string;
  /** How many files were loaded. */
  loaded: number;
  warnings: string[];
  /** Changes with anything that could release a held result. */
  basis?: string;
}

/** The review priced on the day, for the schedule's own indices, else those published so far, else all. */
async function reviewDue(
  store: Store,
  calendar: Calendar,
  scheduled: ScheduledDay,
): Promise<CalculationRequest | undefined> {
  const { day } = scheduled;
  const rulebooks = new Map(builtInRulebooks());
  const published = publishedIndices(store, OFFICIAL).filter((index) => rulebooks.has(index));
  const chosen = scheduled.indices ? checkChoice(store, scheduled.indices) : published;
  for (const id of chosen) {
    const whatIf = await whatIfOf(store, rulesOfWhatIf(store, id));
    if (whatIf) rulebooks.set(id, whatIf);
  }
  const timetable = new Timetable(rulebooks, calendar, (await latestTables(store, 'decisions')).decisions);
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

async function whatIsDue(
  store: Store,
  calendar: Calendar,
  scheduled: ScheduledDay,
): Promise<CalculationRequest | undefined> {
  const { schedule, day, indices, estimateBursatilidad } = scheduled;
  if (!calendar.isBusinessDay(day)) return undefined;
  const month = monthOf(day);
  const choice = { indices, estimateBursatilidad };
  if (schedule === 'close') return { kind: 'close', date: day, ...choice };
  // An index that follows the official lists has only closes.
  const reviewed = indices?.filter((id) => !isFollower(id));
  if (reviewed?.length === 0) return undefined;
  if (schedule === 'month-end') {
    return day === calendar.lastBusinessDay(month) ? { kind: 'month-end', month, ...choice } : undefined;
  }
  return reviewDue(store, calendar, { ...scheduled, indices: reviewed });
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

/** What would make the day's level suspect for want of rows, by each index's last published weights. */
async function absentOn(store: Store, scheduled: ScheduledDay): Promise<string | undefined> {
  const { day, indices } = scheduled;
  for (const index of indices ? checkChoice(store, indices) : publishedIndices(store, OFFICIAL)) {
    const last = indexLedger(store, scopeOf(index), index, 'levels').latest()?.entries.at(-1);
    const weights = (last && readResult<LevelPeriod>(store, last).carry?.weights) ?? [];
    const market = new Market((await loadMarket(store)).data);
    const absence = absenceOn(
      market,
      day,
      weights.map(([series, weight]) => [series, Number(weight)]),
    );
    const effects = absence && effectOf(absence.finding, absence.share, { of: 'level', from: day });
    const [effect] = judge(store, index, [{ effects }], scheduled);
    if (effect?.suspect) return inEnglish(effect.finding);
  }
  return undefined;
}

function basisOf(store: Store): string {
  const accepted = recordsIn(store, 'accepted').map(
    (path) => statSync(path, { throwIfNoEntry: false })?.ctimeMs,
  );
  return digestOf([store.data.lastNumber(), accepted]);
}

const until = (deadline: number): string =>
  `until ${new Date(deadline).toISOString().slice(0, 16).replace('T', ' ')} UTC`;

/** One look at the inbox by a run. `deadline` is in epoch milliseconds. */
export interface Look extends Pick<StepCall, 'run'> {
  settings: InboxSettings;
  deadline: number;
  control: StepControl;
}

/** Past the deadline, data that is missing is refused and no longer waited for. */
export async function checkInbox(store: Store, scheduled: ScheduledDay, look: Look): Promise<InboxCheck> {
  const { run, settings, deadline, control } = look;
  const canWait = Date.now() < deadline;
  const { unsettled, ...load } = await loadInbox(store, settings, control, run, canWait);
  const basis = basisOf(store);
  const calendar = await calendarOf(store);
  const due = await whatIsDue(store, calendar, scheduled);
  if (!due) return load;
  const { day, strict = true, suspectAbove } = scheduled;
  const missing = missingTables(store, day, settings.waitFor);
  let lack = unsettled && `the rest of ${unsettled}`;
  if (missing.length > 0) lack ??= `${missing.join(' and ')} for ${day}`;
  // A hold waits for absent members. A month-end is never held, and without `strict` nothing is.
  const unheld = due.kind === 'month-end' || (!strict && canWait);
  const wantsPrices = settings.waitFor.some((table) => table !== 'fx');
  const absent = !lack && unheld && wantsPrices ? await absentOn(store, scheduled) : undefined;
  lack ??= absent && `the rest of the prices for ${day}`;
  if (!lack) return { ...load, basis, due: { ...due, strict, suspectAbove, unattended: true } };

  const folder = inboxFolder(store, settings);
  if (canWait) return { ...load, waitingFor: `${lack} in ${folder}, ${until(deadline)}` };
  const otherwise = absent
    ? ` ${absent} If they did not trade, load a suspension, or use "bmv run month-end".`
    : '';
  throw new Refusal(
    `The deadline has passed without ${lack}. Put the files in ${folder}, or load them.${otherwise}`,
  );
}

/** For a run with a held step, which goes on when the basis is no longer the one it was planned on, or at its deadline. */
export async function checkHold(store: Store, planned: string | undefined, look: Look): Promise<InboxCheck> {
  const { run, settings, deadline, control } = look;
  const { loaded, warnings } = await loadInbox(store, settings, control, run, Date.now() < deadline);
  const basis = basisOf(store);
  if (basis !== planned || Date.now() >= deadline) return { loaded, warnings, basis };
  const waitingFor = `a corrected file in ${inboxFolder(store, settings)} or "bmv accept", ${until(deadline)}`;
  return { loaded, warnings, waitingFor };
}
