// The library. Every name here is kept in later releases; docs/library.md describes them.
export { openStore } from './runtime/library/open-store.js';
export { Refusal } from './methodology/errors.js';
export type {
  Forecast,
  IndexStore,
  LoadOptions,
  LoadReport,
  MonthEnd,
  OpenOptions,
  ReplayOptions,
  ReplayReport,
  Snapshot,
  TableOptions,
} from './runtime/library/types.js';
export type { ForecastOptions } from './analysis/forecast/terms.js';
export type { Marks } from './ledger/reading/figures.js';
export type { Level, Member } from './methodology/results.js';
