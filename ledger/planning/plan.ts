// What a run is asked for and what it takes: ids and hashes, never rows.
// Recorded histories hold these shapes, so fields may be added but not changed.
import type { Day, Month } from '../../methodology/dates.js';
import type { Job } from '../job.js';

/** Which indices a run is about, and under which rules. */
export interface IndexChoice {
  /** Built-in ids, and any that are published. Without them, every built-in index whose inputs are loaded. */
  indices?: string[];
  /** A what-if rulebook, as the name of its stored object. */
  rules?: string;
  /** The what-if was named by its id, so it continues its published history. */
  carriedOn?: boolean;
  /** Use the estimate from trading data where no Bursatilidad table is loaded. */
  estimateBursatilidad?: boolean;
  /** Take the baskets from the official lists, and keep the results apart. */
  followOfficial?: boolean;
  /** Hold back what rests on suspect data, withdraws published results, or restates them for a new engine or new rules. */
  strict?: boolean;
  /** The effect, in basis points, above which a finding makes a result suspect. */
  suspectAbove?: number;
  /** No one is watching, so such withdrawals and restatements are held even without `strict`. */
  unattended?: boolean;
}

/** What a user or a schedule asks to have calculated. */
export type CalculationRequest = IndexChoice &
  (
    | {
        kind: 'replay';
        from: Month;
        to: Month;
        /** Begin each index's history anew at `from` instead of continuing the published one. */
        restart?: boolean;
        /** `from` is only a default, which does not move the start of a published history. */
        keepStart?: boolean;
      }
    | { kind: 'month-end'; month: Month }
    | { kind: 'review'; review: Month }
    /** Levels up to `date`, with every review priced by then. */
    | { kind: 'close'; date: Day }
  );

/** The months of one year whose liquidity is measured. */
export interface MonthEndPlan {
  year: number;
  months: Month[];
  /** Published months that the data no longer reaches. */
  withdrawn?: Month[];
}

/** What is to be calculated for one index. */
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

/** A request worked out against the loaded data and the published results. */
export interface Plan {
  job: Job;
  /** Independent of each other. Reviews wait for all of them. */
  monthEnds: MonthEndPlan[];
  indices: IndexPlan[];
  /** Indices left out, each with the tables it lacks. */
  skipped: { index: string; needs: string[] }[];
  notes: string[];
  /** The plans for the other scopes that the request names. Their `skipped` and `notes` are among these. */
  others?: Plan[];
  /** The published indices that a close which names none does not continue. */
  leftBehind?: string[];
}
