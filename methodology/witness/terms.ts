// What the official level is asked, and what it answers. Figures are doubles: they are evidence, and no result.
import type { Notice } from '../../notices/notice.js';
import type { Day, Month } from '../dates.js';
import type { CorporateEvent, Variant } from '../inputs.js';

/** One variant's levels, in order, on the days that both sides have. */
export interface Witness {
  variant: Variant;
  levels: { date: Day; ours: number; official: number }[];
}

/** One official level, held against ours. */
export interface DayCheck {
  variant: Variant;
  /** The day of the official level before it. */
  since: Day;
  date: Day;
  /** Our return since then less the official one, in logarithms. */
  gap: number;
  /** The most that the rounding of the two official levels can account for. */
  rounding: number;
  /** What no diagnosis explains of the gap. */
  left: number;
}

/** One series through a stretch, in pesos, with an item for each day. */
export interface Line {
  series: string;
  /** Index shares: zero while it is not held. An outsider has those that it would join with. */
  shares: number[];
  /** The previous close, as the day's events adjust it. */
  open: number[];
  close: number[];
  /** Per share: what total return reinvests, and what comes off the previous close instead. */
  dividend: number[];
  special: number[];
  /** The part of a dividend that each variant reinvests. */
  reinvested: Record<Variant, number>;
  /** The day has no close of its own. */
  carried: boolean[];
  events: CorporateEvent[][];
}

/** Index shares, as multiples of the lines', had the review multiplied these series' sizes. An outsider's is else 0. */
export type Reweigh = (factors: ReadonlyMap<string, number>) => Map<string, number>;

/** The baskets of a stretch. Its functions cost more, and are called only if the members do not explain the gap. */
export interface Rows {
  days: Day[];
  /** Whether each day's total return takes dividends off the previous closes. */
  dividendsAtOpen: boolean[];
  members: Line[];
  outsiders(): Line[];
  /** The basket before, had it stayed, and the one after, had it come early. */
  outgoing(): Line[];
  incoming(): Line[];
  /** Absent if the review has no caps. */
  reweigh?: Reweigh;
}

/** The days on which one review's basket is in force: after the close of `from`, up to `to`. */
export interface Stretch {
  review: Month;
  from: Day;
  to: Day;
  /** Where index shares come from: counts day by day, counts at the review, an official list, or another measure. */
  sharesFrom: 'counts' | 'review' | 'list' | 'measure';
  /** The members whose weights a cap has set. */
  capped: readonly string[];
  /** Called only if there is a gap, and then more than once. */
  rows(): Rows;
}

export type DiagnosisKind =
  | 'count'
  | 'weight'
  | 'missing-member'
  | 'extra-member'
  | 'missing-event'
  | 'false-event'
  | 'mistyped-event'
  | 'bad-close'
  | 'carried-close'
  | 'official-level'
  | 'review-date'
  | 'unknown-review';

/** An event as it should be. With no amount or ratio, it should not be there. */
export interface EventFix {
  type: 'dividend' | 'special_dividend' | 'capital_return' | 'split' | 'stock_dividend' | 'rights';
  amount?: number;
  ratio?: number;
  price?: number;
}

export interface Cause {
  kind: DiagnosisKind;
  /** Null if it is no one series, or the levels cannot tell which. */
  series: string | null;
  /** The first and last day on which it applies. */
  from: Day;
  to: Day;
  /** The value that would fit: a multiple of the count or index shares, an amount, a ratio or a close. */
  value: number | null;
  /** Its standard error. */
  error: number;
  /** The multiple of our index shares that it leaves in force. */
  factor?: number;
  notice: Notice;
  events?: EventFix[];
  closes?: { date: Day; close: number }[];
  /** The review that took effect after the close of another day. */
  moved?: { review: Month; date: Day };
  /** The review's caps were set with the right size, so it was known on the price date. */
  atReview?: boolean;
  /** Later levels show that it ends on `to`. */
  ends?: boolean;
}

export interface Diagnosis extends Cause {
  /** The most that it puts our level above the official one, or below if negative. */
  effect: number;
  /** Sums of the sizes of its days' gaps: what it explains, and what is left there beyond rounding. */
  explained: number;
  left: number;
  /** False if the levels cannot tell it from its alternatives. */
  certain: boolean;
  /** The likeliest first. */
  alternatives: Cause[];
  /** For an index that follows official lists: the lists that would fit. */
  lists?: { date: Day; shares: Map<string, number> }[];
}

export interface Testimony {
  /** A day that is not among them was not checked. */
  checks: DayCheck[];
  diagnoses: Diagnosis[];
}
