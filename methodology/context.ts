import type { Day, Month } from './dates.js';
import type { Market } from './market/market.js';
import type { Basket, MonthEnd } from './results.js';
import type { Rulebook } from './rules/rulebook.js';
import type { Timetable } from './schedule.js';

/** Everything a calculation may read: the market, the rules, and results published before it. */
export interface Context {
  market: Market;
  timetable: Timetable;
  rulebook(index: string): Rulebook;
  /** Only those that month-end-needs.ts has stated for the calculation. */
  monthEnd(month: Month): MonthEnd;
  basket(index: string, review: Month): Basket | undefined;
  /** The basket in force after the close of `from`, if any, and each that takes effect after it up to `to`. */
  baskets(index: string, from: Day, to: Day): Basket[];
}
