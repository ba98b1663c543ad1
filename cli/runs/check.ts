// `bmv status --check`: what needs someone's attention, judged from the store alone.
import type { Task } from '../../activities/contract.js';
import { dayIn, journalOf } from '../../activities/journal.js';
import { ailmentsOf } from '../../analysis/health.js';
import { calendarOf } from '../../ledger/inputs/market-data.js';
import { scopeOf } from '../../ledger/planning/choice.js';
import { ask } from '../../ledger/reading/gate.js';
import type { Published } from '../../ledger/reading/published.js';
import { groupBy, unique } from '../../methodology/collections.js';
import { addDays, type Day, firstDayOf, lastDayOf } from '../../methodology/dates.js';
import { OFFICIAL } from '../../methodology/results.js';
import { inEnglish } from '../../notices/words.js';
import { DamagedFile } from '../../store/disk/files.js';
import type { RunRecord } from '../../store/running/journal.js';
import { liveWorkers, releaseOf } from '../../store/running/presence.js';
import { appliedSchedules, type AppliedSchedules } from '../../store/running/server.js';
import type { Store } from '../../store/store.js';
import { lostManifests } from '../../store/upkeep/lost.js';
import type { Format } from '../options.js';
import { print, say } from '../output.js';
import { someOf } from '../prose.js';
import { statusOf } from './status.js';
import { describeTask, firstLine } from './words.js';

interface Cause {
  kind: string;
  run?: string;
  message: string;
}

type Run = RunRecord<Task>;

const kindOf = (task: Task): string => (task.kind === 'scheduled' ? task.schedule : task.kind);

function daysOf(task: Task): { from: Day; to: Day } {
  if (task.kind === 'scheduled') return { from: task.day, to: task.day };
  if (task.kind === 'close') return { from: task.date, to: task.date };
  if (task.kind === 'replay') return { from: firstDayOf(task.from), to: lastDayOf(task.to) };
  const month = task.kind === 'review' ? task.review : task.month;
  // A review is priced up to a month before the one that names it.
  return { from: addDays(firstDayOf(month), task.kind === 'review' ? -31 : 0), to: lastDayOf(month) };
}

/** Whether a run that succeeded has done what a schedule's run left undone. */
function makesUpFor(later: Task, task: Task): boolean {
  const [{ from, to }, { to: day }] = [daysOf(later), daysOf(task)];
  // A run that names no index is about the built-in ones alone.
  const everyIndex = later.indices
    ? task.indices?.every((index) => later.indices?.includes(index))
    : (task.indices ?? []).every((index) => index.endsWith('*') || scopeOf(index) === OFFICIAL);
  if (later.rules || later.followOfficial || !everyIndex || to < day) return false;
  // A close continues the history, so it also publishes the days and reviews before it.
  if (kindOf(later) === 'close') return kindOf(task) !== 'month-end';
  return from <= day && (later.kind === 'replay' || kindOf(later) === kindOf(task));
}

/** Whoever gave a command saw how it ended, so the next that succeeds settles it. */
function isSettled(run: Run, runs: readonly Run[]): boolean {
  return runs.some(({ task, owner, end }) => {
    if (!end || end.at <= (run.end?.at ?? run.startedAt)) return false;
    if (end.outcome === 'nothing-due') return describeTask(task) === describeTask(run.task);
    if (end.outcome !== 'succeeded') return false;
    return (run.owner && owner && run.task.kind !== 'scheduled') || makesUpFor(task, run.task);
  });
}

function troubledRuns(store: Store, runs: readonly Run[]): Cause[] {
  // Of several tries at one thing, the last speaks.
  const lastTries = [...groupBy(runs, ({ task }) => describeTask(task)).values()].flatMap((tries) =>
    tries.filter(
      (run, i) => !run.end || tries.slice(0, i).every(({ end }) => !end || end.outcome === 'cancelled'),
    ),
  );
  return lastTries
    .filter(({ end }) => end?.outcome !== 'succeeded' && end?.outcome !== 'nothing-due')
    .filter((run) => (!run.end && !run.owner) || !isSettled(run, runs))
    .map((run) => ({ owner: run.owner, ...statusOf(store, run) }))
    .filter(
      ({ state, owner }) => !['running', 'succeeded'].includes(state) && !(owner && state === 'cancelled'),
    )
    .map(({ run, what, state, reason }) => {
      const said = `Run ${run} (${what}) ${state === 'failed' ? '' : 'is '}${state}`;
      return { kind: state, run, message: reason ? `${said}: ${firstLine(reason, 300)}` : `${said}.` };
    });
}

/** A close is due once its day is over. Until then its run speaks for it. */
async function missingCloses(
  published: Published,
  { timeZone, schedules }: AppliedSchedules,
): Promise<Cause[]> {
  if (!schedules.close) return [];
  const due = (await calendarOf(published.store)).onOrBefore(addDays(dayIn(timeZone, Date.now()), -1));
  const names = published.indices();
  const lastLevel = (index: string): Day | undefined =>
    names.includes(index) ? published.lastDay(index) : undefined;
  const indices =
    schedules.close.indices ??
    names.filter((name) => published.address(name).scope === OFFICIAL && lastLevel(name));
  return [...groupBy(indices, lastLevel)]
    .filter(([last]) => !last || last < due)
    .map(([last, behind]) => ({
      kind: 'missing-close',
      message: `The close of ${due} is missing for ${someOf(behind)}: ${last ? `the last level is of ${last}` : 'no level is published'}.`,
    }));
}

async function resultCauses(store: Store, applied: AppliedSchedules | undefined): Promise<Cause[]> {
  const lost = lostManifests(store);
  // Nothing can be said of results that may not be the latest.
  if (lost.length > 0)
    return lost.map((path) => ({ kind: 'lost-manifest', message: `${path} is lost. Run "bmv verify".` }));
  const scheduled = Object.values(applied?.schedules ?? {}).flatMap((schedule) => schedule?.indices ?? []);
  const { answer } = await ask({ store }, async (reader) => {
    const published = reader.at(Infinity);
    const ailments = store.data.lastNumber() > 0 ? await ailmentsOf(published, scheduled) : [];
    return [
      ...(applied ? await missingCloses(published, applied) : []),
      ...ailments.map(({ kind, notice }) => ({ kind, message: inEnglish(notice) })),
    ];
  });
  return answer;
}

function asDamage(error: unknown): Cause[] {
  if (!(error instanceof DamagedFile)) throw error;
  return [{ kind: 'damaged', message: error.message }];
}

function workerCauses(store: Store, applied: AppliedSchedules | undefined): Cause[] {
  const workers = liveWorkers(store);
  const names = Object.keys(applied?.schedules ?? {}).join(', ');
  const served = workers.some(({ serves }) => serves?.endsWith(`/${applied?.taskQueue}`));
  const releases = unique(workers.map(releaseOf)).sort();
  const idle = { kind: 'no-worker', message: `No worker is running for the schedules ${names}.` };
  const mixed = {
    kind: 'mixed-releases',
    message: `Workers of releases ${releases.join(' and ')} are running.`,
  };
  return [...(names && !served ? [idle] : []), ...(releases.length > 1 ? [mixed] : [])];
}

export async function checkStatus(store: Store, format: Format): Promise<void> {
  const journal = journalOf(store);
  const runs = journal.recent(Infinity);
  const applied = appliedSchedules(store);
  const ofRuns = troubledRuns(store, runs);
  // A run that is held has said what it holds.
  const said = ofRuns.some(({ kind }) => kind === 'held');
  const causes: Cause[] = [
    ...ofRuns,
    ...(await resultCauses(store, applied).catch(asDamage)).filter(({ kind }) => !(said && kind === 'held')),
    ...workerCauses(store, applied),
    ...journal.unreadable().map((run) => ({
      kind: 'damaged',
      run,
      message: `The journal of run ${run} is unreadable. Run "bmv verify".`,
    })),
  ];
  if (format === 'table') say(causes.map(({ message }) => message).join('\n') || 'Nothing needs attention.');
  else {
    const columns = [{ key: 'kind' }, { key: 'run' }, { key: 'message' }];
    print(format, { json: { ok: causes.length === 0, causes }, columns, rows: causes });
  }
  if (causes.length > 0) process.exitCode = 1;
}
