import type { Context } from '../context.js';
import type { Day, Month } from '../dates.js';
import type { Rules } from '../rules/rulebook.js';

/** The point in time from which an index looks at the market: a review, or a month-end treated as one. */
export interface Moment {
  context: Context;
  index: string;
  rules: Rules;
  /** The last month of its measurement windows. */
  dataMonth: Month;
  referenceDate: Day;
  priceDate: Day;
  effectiveDate: Day;
  /** For the snapshot: what was assumed or estimated on the way. */
  notes: Set<string>;
  warnings: Set<string>;
}
