// What a run is asked and what it answers. Recorded histories hold these shapes: add fields, change none.
import type { StepResult } from '../ledger/job.js';
import type { CalculationRequest, IndexChoice, Plan } from '../ledger/planning/plan.js';
import type { Day } from '../methodology/dates.js';
import type { Outcome } from '../store/running/journal.js';

export const SCHEDULE_NAMES = ['close', 'month-end', 'review'] as const;
export type ScheduleName = (typeof SCHEDULE_NAMES)[number];

/** One day of a schedule. What is due on it is known only once the inbox is loaded. */
export interface ScheduledDay extends IndexChoice {
  kind: 'scheduled';
  schedule: ScheduleName;
  day: Day;
}

export type Task = CalculationRequest | ScheduledDay;

/** The first argument of every step's activity. */
export interface StepCall {
  run: string;
  step: string;
  force?: boolean;
}

export interface Failure {
  /** A wrong call, refused input, a result kept back, a stop that was asked for, or anything else. */
  kind: 'usage' | 'refusal' | 'held' | 'cancelled' | 'fault';
  message: string;
}

export interface StepOutcome {
  name: string;
  /** A blocked step never started, because one that it needs failed or is held. */
  state: 'done' | 'failed' | 'held' | 'blocked' | 'cancelled';
  index?: string;
  result?: Omit<StepResult, 'warnings'>;
  failure?: Failure;
}

/** How a run has left the official indices that it was about. */
export interface IndexStates {
  /** Their reviews are up to date with the data, and all their steps are done. */
  current: string[];
  /** Held, or waiting for one that is. */
  held: string[];
}

/** How a run has left the levels of each index that it was about, by the name that it is read under. */
export type LevelStates = Record<string, 'done' | 'held' | 'failed'>;

export interface RunReport {
  /** A run with a held step has failed, as far as any program is concerned. */
  outcome: Outcome;
  request?: CalculationRequest;
  /** Absent if planning failed or nothing was due. */
  plan?: Plan;
  steps: StepOutcome[];
  /** Those of all steps, each once, and not too many. */
  warnings: string[];
}

/** What a Temporal Schedule passes to each run that it starts. */
export interface ScheduleInput extends IndexChoice {
  schedule: ScheduleName;
  /** The store's identity, which a worker compares with that of its own. */
  store: string;
  /** Tells that store from its copies. Release 0.1.0 gave none. */
  place?: string;
  timeZone: string;
  deadline: number;
  checkEvery: number;
}
