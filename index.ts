// The library. Every name here is kept in later releases; docs/library.md describes them.
export { openStore } from './runtime/library/open-store.js';
export { Refusal } from './methodology/errors.js';
export type {
  CloseOptions,
  DayExplanation,
  Forecast,
  IndexStore,
  LoadOptions,
  LoadReport,
  MonthEnd,
  OpenOptions,
  OrderList,
  PeriodExplanation,
  ReconcileOptions,
  Reconciliation,
  ReplayOptions,
  ReplayReport,
  ScheduledReview,
  SeriesExplanation,
  Simulation,
  Snapshot,
  Solution,
  SolveOptions,
  TableOptions,
  TradeList,
} from './runtime/library/types.js';
export type { ForecastOptions } from './analysis/forecast/terms.js';
export type { Order, PeriodOptions, SimulateOptions, Trade, TradesOptions } from './analysis/fund/terms.js';
export type { Marks } from './ledger/reading/figures.js';
export type { Level, Member } from './methodology/results.js';
