// The library's own types. They name nothing of DuckDB or Temporal, so those can change underneath.
import type { Table } from 'apache-arrow';
import type { DayExplanation as OfDay } from '../../analysis/explain/day.js';
import type { SeriesExplanation as OfSeries } from '../../analysis/explain/record.js';
import type * as fund from '../../analysis/fund/terms.js';
import type { Reconciliation as Reconciled } from '../../analysis/reconcile/terms.js';
import type { Solution as Solved } from '../../analysis/solve/solution.js';
import type { Forecast as Coming, ForecastOptions } from '../../analysis/forecast/terms.js';
import type { SqlValue } from '../../analysis/typed-table.js';
import type { LoadRequest, LoadResult } from '../../ingest/request.js';
import type { Marks } from '../../ledger/reading/figures.js';
import type {
  Level,
  MonthEnd as Measured,
  ReviewDates,
  Snapshot as Reviewed,
} from '../../methodology/results.js';
import type { Worded } from '../../notices/words.js';

/** The engine's results, with their notices in English. */
export type MonthEnd = Worded<Measured>;
export type Snapshot = Worded<Reviewed>;
export type Forecast = Worded<Coming> & Marks;

export type TradeList = Worded<fund.TradeList> & Marks;
export type OrderList = Worded<fund.OrderList> & Marks;
export type Simulation = Worded<fund.Simulation> & Marks;
export type PeriodExplanation = Worded<fund.PeriodExplanation> & Marks;
export type DayExplanation = Worded<OfDay> & Marks;
export type SeriesExplanation = Worded<OfSeries> & Marks;
export type Reconciliation = Worded<Reconciled> & Marks;
export type Solution = Worded<Solved>;
/** `moved` is the committee's reason, if it moved the review. */
export type ScheduledReview = ReviewDates & { moved?: string };

export interface OpenOptions {
  /** Start a store in the folder if it has none. */
  create?: boolean;
  /** Read results as they stood at this data version. Such a store cannot load or replay. */
  asOf?: number;
  /** Hears of downloads, and of why an answer is suspect, held or stale. By default, standard error does. */
  onNotice?: (message: string) => void;
}

export type LoadOptions = Omit<LoadRequest, 'paths' | 'pathList' | 'run'>;
export type LoadReport = LoadResult;

export interface ReplayOptions {
  /** Months, as `2019-03`. By default, from the published start or the first that is loaded, to the last. */
  from?: string;
  to?: string;
  /** Without them, every index whose inputs are loaded. */
  indices?: readonly string[];
  /** The path of a what-if rulebook. */
  rules?: string;
  /** Take the baskets from the `constituents` lists. The results are read as `ipc@official`. */
  followOfficial?: boolean;
  /** Reject, and publish nothing that rests on suspect data. */
  strict?: boolean;
  /** The effect in basis points above which a finding makes a result suspect: 25 by default. */
  suspectAbove?: number;
  /** Run the same steps in this process, without Temporal. */
  inProcess?: boolean;
  /** Aborting it stops the run. What was published stays. */
  signal?: AbortSignal;
}

export type CloseOptions = Omit<ReplayOptions, 'from' | 'to' | 'rules'>;

export interface ReconcileOptions {
  from?: string;
  to?: string;
  /** Series on one list that only one side has: 0 by default. */
  memberTolerance?: number;
  /** In basis points: 5, 2 and 10 by default. */
  weightTolerance?: number;
  returnTolerance?: number;
  levelTolerance?: number;
}

export interface SolveOptions {
  /** The first and last close, with no review between them. */
  from: string;
  to: string;
  /** The possible members. By default, every series with closes. */
  series?: readonly string[];
}

export interface ReplayReport {
  /** The id that `bmv status` and `bmv rerun` take. */
  run: string;
  runner: 'temporal' | 'in-process';
  indices: string[];
  /** Indices left out, each with the tables it lacks. */
  skipped: { index: string; needs: string[] }[];
  /** Results that replace an earlier version, such as `ipc 2019-03 v2`. */
  restated: string[];
  warnings: string[];
}

export interface TableOptions {
  review?: string;
  date?: string;
  from?: string;
  to?: string;
  currency?: 'MXN' | 'USD';
}

/** Decimals are strings throughout, days are `2019-03-15` and months `2019-03`. */
export interface IndexStore {
  /** Stores files or folders as one new data version, or rejects and stores nothing. */
  load(paths: string | readonly string[], options?: LoadOptions): Promise<LoadReport>;
  /** Runs everything due in those months. Rejects if any step fails. */
  replay(options?: ReplayOptions): Promise<ReplayReport>;
  /** Continues the published levels up to a day. Rejects if any step fails. */
  close(day: string, options?: CloseOptions): Promise<ReplayReport>;
  /** The ids that have published results. */
  indices(): string[];
  liquidity(month: string, options?: { version?: number }): MonthEnd & Marks & { version: number };
  /** The latest review if none is named. */
  review(
    index: string,
    review?: string,
    options?: { version?: number },
  ): Snapshot & Marks & { version: number };
  levels(index: string, options?: { currency?: 'MXN' | 'USD'; version?: number }): (Level & Marks)[];
  /** The next review on the data up to a day. It publishes nothing. */
  forecast(index: string, options?: ForecastOptions): Promise<Forecast>;
  /** From a file of holdings to the index. */
  trades(index: string, options: fund.TradesOptions & { holdings: string }): Promise<OrderList>;
  /** For a fund of a size. Only an `OrderList` has `cash`. */
  trades(index: string, options: fund.TradesOptions): Promise<TradeList | OrderList>;
  simulate(index: string, options: fund.SimulateOptions): Promise<Simulation>;
  /** Why a series is in or out of a review. */
  explain(
    index: string,
    review: string,
    series: string,
    options?: { version?: number },
  ): Promise<SeriesExplanation>;
  explain(index: string, day: `${number}-${number}-${number}`): Promise<DayExplanation>;
  explain(index: string, period: fund.PeriodOptions): Promise<PeriodExplanation>;
  explain(
    index: string,
    period: `${number}` | `${number}-Q${number}` | `${number}-${number}`,
    options?: { against?: string },
  ): Promise<PeriodExplanation>;
  /** A day or a period, where the compiler cannot tell which. */
  explain(
    index: string,
    when: string,
    options?: { against?: string },
  ): Promise<DayExplanation | PeriodExplanation>;
  /** It resolves beyond tolerance too: see `withinTolerance`. */
  reconcile(index: string, options?: ReconcileOptions): Promise<Reconciliation>;
  /** The basket that the official levels and the closes imply. It stores nothing. */
  solve(index: string, options: SolveOptions): Promise<Solution>;
  /** `rules` is the path of a what-if rulebook. */
  calendar(index: string, year: number, options?: { rules?: string }): Promise<ScheduledReview[]>;
  /** One of the tables of `bmv export`. */
  table(
    name: 'pro-forma' | 'closing' | 'opening' | 'levels' | 'events',
    index: string,
    options?: TableOptions,
  ): Promise<Table>;
  /** One read-only query over the views of `bmv sql`. `parameters` fill `$1`, `$2` and so on. */
  sql(query: string, parameters?: readonly string[]): Promise<Record<string, SqlValue>[]>;
  /** The same, as an Arrow table. */
  sqlTable(query: string, parameters?: readonly string[]): Promise<Table>;
}
