// Keeps the journal of runs as their steps go by.
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type { StepControl } from '../ledger/job.js';
import type { Day } from '../methodology/dates.js';
import { Held, Refusal, UsageError } from '../methodology/errors.js';
import { findPresence } from '../store/running/presence.js';
import { Journal, runId, type StepEvent } from '../store/running/journal.js';
import { storeIdentity, storePlace } from '../store/running/server.js';
import type { Store } from '../store/store.js';
import type { Failure, RunReport, ScheduledDay, ScheduleInput, StepCall, Task } from './contract.js';

const NOTE_PROGRESS_EVERY = 500;
/** Keeps a run's report far below the size of payload that Temporal takes. */
const LONGEST_MESSAGE = 3000;

/** One try at a step, as its runner sees it. */
export interface Attempt {
  number: number;
  /** No other will follow if this one fails. */
  last: boolean;
  signal: AbortSignal;
  heartbeat(progress: string): void;
}

/** One start of a schedule, with times in epoch milliseconds. */
export interface Firing {
  scheduledAt: number;
  startedAt: number;
  workflowId: string;
  unique: string;
}

/** The command behind a run was stopped or killed. */
class Abandoned extends Error {}

export const journalOf = (store: Store): Journal<Task> => new Journal<Task>(store);

export function describeFailure(error: unknown): Failure {
  const text = error instanceof Error ? error.message : String(error);
  const message = text.length > LONGEST_MESSAGE ? `${text.slice(0, LONGEST_MESSAGE)}...` : text;
  if (error instanceof Abandoned) return { kind: 'cancelled', message };
  if (error instanceof Held) return { kind: 'held', message };
  return {
    kind: error instanceof UsageError ? 'usage' : error instanceof Refusal ? 'refusal' : 'fault',
    message,
  };
}

/** Not a refusal: the next attempt may reach a worker that has the right store. */
const wrongStore = (store: Store): Error =>
  new Error(
    `A worker on the store ${store.root} was given a run of another store, or of one that it is a copy of. ` +
      'Mount one store on all workers of a task queue, or give each store its own taskQueue in temporal.yaml.',
  );

export const dayIn = (timeZone: string, time: number): Day =>
  new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short' }).format(time);

/** A dev server is part of its store, and is copied with it. Only a `shared` server can meet both. */
export function openRun(
  store: Store,
  input: ScheduleInput,
  firing: Firing,
  shared: boolean,
): { run: string; task: ScheduledDay } {
  const place = shared ? storePlace(store) : undefined;
  if (input.store !== storeIdentity(store) || (place && (input.place ?? place) !== place))
    throw wrongStore(store);
  const { schedule, indices, estimateBursatilidad, strict, suspectAbove } = input;
  const day = dayIn(input.timeZone, firing.scheduledAt);
  const task: ScheduledDay = {
    kind: 'scheduled',
    schedule,
    day,
    indices,
    estimateBursatilidad,
    strict,
    suspectAbove,
  };
  const start = new Date(firing.startedAt);
  const id = runId(start, firing.unique);
  const { workflowId } = firing;
  journalOf(store).write({ id, task, runner: 'temporal', startedAt: start.toISOString(), workflowId, place });
  return { run: id, task };
}

export function closeRun(store: Store, run: string, report: RunReport, error?: string): void {
  const journal = journalOf(store);
  if (!journal.has(run)) throw wrongStore(store);
  const { outcome, warnings } = report;
  const steps = report.steps.map(({ name, state, failure }) => ({ name, state, error: failure?.message }));
  journal.pack(run);
  journal.write({
    ...journal.read(run),
    end: { at: new Date().toISOString(), outcome, steps, warnings, error },
  });
}

/** A worker may meet a run long after its command died. Going on would publish from stale plans and data. */
function checkWanted(store: Store, run: string): void {
  const journal = journalOf(store);
  if (!journal.has(run)) throw wrongStore(store);
  const { owner, end, place } = journal.read(run);
  if (place && place !== storePlace(store)) throw wrongStore(store);
  if (owner && (end || !findPresence(store, owner))) throw new Abandoned('The command of this run is gone.');
}

/** A scheduled run that has ended goes on if it is reset in Temporal. */
function reopen(store: Store, run: string): void {
  const { end, ...record } = journalOf(store).read(run);
  if (end) journalOf(store).write(record);
}

/** Runs one attempt at a step and records how it goes. */
export async function journaled<T>(
  store: Store,
  { run, step, force }: StepCall,
  attempt: Attempt,
  work: (control: StepControl) => Promise<T>,
  summarise: (result: T) => Pick<StepEvent, 'state' | 'detail'>,
): Promise<T> {
  attempt.signal.throwIfAborted();
  checkWanted(store, run);
  reopen(store, run);
  const note = (news: Omit<StepEvent, 'step' | 'attempt'>): void =>
    journalOf(store).note(run, { step, attempt: attempt.number, ...news });
  let noted = Date.now();

  async function checkpoint(progress: string): Promise<void> {
    if (Date.now() - noted >= NOTE_PROGRESS_EVERY) {
      noted = Date.now();
      attempt.heartbeat(progress);
      checkWanted(store, run);
      note({ state: 'running', detail: progress });
    }
    await yieldToEventLoop();
    attempt.signal.throwIfAborted();
  }

  note({ state: 'running' });
  try {
    const result = await work({ checkpoint, force });
    note(summarise(result));
    return result;
  } catch (error) {
    const { kind, message } = describeFailure(error);
    if (attempt.signal.aborted || kind === 'cancelled') note({ state: 'cancelled' });
    else if (kind === 'held') note({ state: 'held', error: message });
    else note({ state: kind === 'fault' && !attempt.last ? 'retrying' : 'failed', error: message });
    throw error;
  }
}
