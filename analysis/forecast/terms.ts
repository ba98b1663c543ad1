import type { Day, Month } from '../../methodology/dates.js';
import type { Numeric } from '../../methodology/inputs.js';
import type { Member, ReviewDates, WatchedSeries } from '../../methodology/results.js';
import type { Notice } from '../../notices/notice.js';
import type { Trade } from '../fund/terms.js';

export interface ForecastOptions {
  /** The last day whose data is used. By default, the last that is loaded. */
  date?: Day;
  /** A later review than the next. */
  review?: Month;
  /** A fund's size in pesos, for its flows. */
  fund?: Numeric;
  estimateBursatilidad?: boolean;
}

/** A review that is still to come, as the data up to `asOf` would have it. */
export interface Forecast extends ReviewDates {
  index: string;
  asOf: Day;
  /** What can still change: the members, only the prices behind the weights, or nothing. */
  open: 'selection' | 'prices' | 'nothing';
  /** Each measurement window that is not over, with its business days and how many are still to come. */
  windows: { months: number; days: number; missing: number }[];
  /** The date of the official list that gives the current members; null where our own reviews do. */
  officialList: Day | null;
  /** The members whose floating shares come from that day's holdings, for want of a row in `shares`. */
  heldShares: { list: Day; series: string[] } | null;
  members: Member[];
  added: string[];
  removed: string[];
  /** Current members without the prices, shares or volumes to judge them by. They are in neither `members` nor `removed`. */
  unjudged: string[];
  /** The check that decides each series that enters, leaves or nearly does. */
  margins: WatchedSeries[];
  /** With `fund`: from the basket held at `asOf`, at that day's closes. */
  fund: Numeric | null;
  flows: Trade[];
  /** It rests on an open finding above the threshold. */
  suspect?: true;
  notes: Notice[];
  warnings: Notice[];
}
