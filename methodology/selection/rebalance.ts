import type { Notice } from '../../notices/notice.js';
import type { Context } from '../context.js';
import type { Day, Month } from '../dates.js';
import type { Rules } from '../rules/rulebook.js';

/** One index's review while it is worked out, or a month-end treated as one: its rules and dates. */
export interface Rebalance {
  context: Context;
  index: string;
  rules: Rules;
  /** The last month of its measurement windows. */
  dataMonth: Month;
  referenceDate: Day;
  priceDate: Day;
  effectiveDate: Day;
  /** For the snapshot: what was assumed or estimated on the way. Each may come many times. */
  notes: Notice[];
  warnings: Notice[];
}
