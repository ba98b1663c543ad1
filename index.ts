// The library. Every name here is kept in later releases; docs/library.md describes them.
export { openStore } from './runtime/library/open-store.js';
export { Refusal } from './methodology/errors.js';
export type {
  IndexStore,
  LoadOptions,
  LoadReport,
  OpenOptions,
  ReplayOptions,
  ReplayReport,
  TableOptions,
} from './runtime/library/types.js';
export type { Forecast, ForecastOptions } from './analysis/forecast/terms.js';
export type { Level, Member, MonthEnd, Snapshot } from './methodology/results.js';
