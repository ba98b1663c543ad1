// What passes between workflows and activities: ids and hashes, never rows.
// Recorded histories hold these shapes, so fields may be added but not changed.
import type { Day, Month } from '../methodology/dates.js';

export interface IndexChoice {
  /** Index ids. Without them, every index whose inputs are loaded. */
  indices?: string[];
  /** A what-if rulebook, as the name of its stored object. */
  rules?: string;
  /** Use the estimate from trading data where no Bursatilidad table is loaded. */
  estimateBursatilidad?: boolean;
}

export type CalculationRequest = IndexChoice &
  (
    | {
        kind: 'replay';
        from: Month;
        to: Month;
        /** Begin each index's history anew at `from` instead of continuing the published one. */
        restart?: boolean;
      }
    | { kind: 'month-end'; month: Month }
    | { kind: 'review'; review: Month }
    /** Levels up to `date`, with every review priced by then. */
    | { kind: 'close'; date: Day }
  );

/** What every step of one run shares. */
export interface Job {
  dataVersion: number;
  /** Where results are kept: `official`, or the id of a what-if rulebook. */
  scope: string;
  rules?: string;
  estimateBursatilidad?: boolean;
}

/** The months of one year whose liquidity is measured. */
export interface MonthEndPlan {
  year: number;
  months: Month[];
}

export interface IndexPlan {
  index: string;
  /** Indices whose reviews this one's reviews read. They come earlier in the plan. */
  parents: string[];
  /** The index whose levels a leveraged or inverse index follows. It comes earlier in the plan. */
  underlying?: string;
  /** The first and last review. Absent when the index has none to run. */
  reviews?: { from: Month; to: Month };
  /** Waits for the index's own reviews and for its underlying's levels. */
  levels?: { from: Day; to: Day };
  /** Month-ends to publish a watchlist for. Waits for the index's own reviews and its parents'. */
  watchlists?: { from: Month; to: Month };
  restart?: boolean;
}

export interface Plan {
  job: Job;
  /** Independent of each other. Reviews wait for all of them. */
  monthEnds: MonthEndPlan[];
  indices: IndexPlan[];
  /** Indices left out, each with the tables it lacks. */
  skipped: { index: string; needs: string[] }[];
  notes: string[];
}

export interface StepResult {
  /** Results that got a new version, or new days. */
  published: number;
  /** Results calculated again that came out as already published. */
  unchanged: number;
  /** Results whose inputs had not changed, so nothing was calculated. */
  reused: number;
  /** Published results that replace an earlier version, such as `ipc 2019-03 v2`. At most 20. */
  restated: string[];
  /** For the screen. At most 20. */
  warnings: string[];
}

/** Given to each step by whatever runs it. */
export interface StepControl {
  /** Awaited between units of work. Heartbeats, yields to the event loop, and throws once cancelled. */
  checkpoint(progress: string): Promise<void>;
  /** Calculate even what looks up to date. */
  force?: boolean;
}
