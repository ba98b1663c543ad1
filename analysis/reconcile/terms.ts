import type { Day, Month } from '../../methodology/dates.js';
import type { Finding } from '../../methodology/findings.js';
import type { Currency, Numeric, Variant } from '../../methodology/inputs.js';
import type { Correction } from '../../methodology/witness/corrections.js';
import type { DiagnosisKind } from '../../methodology/witness/terms.js';
import type { Text } from '../../notices/notice.js';

/** `members` counts series on one list. The others are fractions: 0.0005 is 5 basis points. */
export interface Tolerances {
  members: number;
  weight: Numeric;
  return: Numeric;
  level: Numeric;
}

export interface Difference {
  /** `missing` is an official member that we lack, and `extra` one of ours that is not official. */
  kind: 'missing' | 'extra' | 'timing' | 'calendar' | 'level' | 'return' | 'weight';
  /** The series, or the variant and currency of a level. */
  subject: string;
  from: Day;
  to: Day;
  /** A member's weight; otherwise ours less the official figure at its worst, relative for a level. */
  size: Numeric | null;
  beyondTolerance: boolean;
  cause: string;
}

export interface ReconstitutionMatch {
  review: Month;
  /** The official list it is compared with. */
  listDate: Day;
  official: number;
  withData: number;
  matched: number;
  missing: string[];
  extra: string[];
  withoutData: string[];
}

export interface MemberSummary {
  lists: number;
  /** The most series on one list that only one side has. */
  mostDiffering: number;
  /** Totals over the reconstitutions. */
  matched: number;
  withData: number;
  reconstitutions: ReconstitutionMatch[];
}

/** Changes that both sides made, that only the official index made, and that only we did. */
export interface CallScore {
  made: string[];
  missed: string[];
  wrong: string[];
}

export interface ReviewCalls {
  review: Month;
  /** The official list that shows its outcome. */
  listDate: Day;
  additions: CallScore;
  deletions: CallScore;
}

export interface WeightSummary {
  compared: number;
  medianAbsoluteError: Numeric;
  largestAbsoluteError: Numeric;
}

export interface LevelSummary {
  variant: Variant;
  currency: Currency;
  days: number;
  medianAbsoluteReturnError: Numeric | null;
  largestAbsoluteReturnError: Numeric | null;
  /** Ours over the official level on the last day compared, less one. */
  finalGap: Numeric;
  /** There is no official level on our first day, so gaps are counted from the first day that has both. */
  rebased: boolean;
}

export interface DiagnosedCause {
  /** Null if it is no one series, or the levels cannot tell which. */
  series: string | null;
  from: Day;
  to: Day;
  kind: DiagnosisKind;
  /** What would fit: a multiple of the count or index shares, an amount, a ratio or a close. */
  value: Numeric | null;
  message: string;
}

export interface DiagnosedGap extends DiagnosedCause {
  /** The most that it puts our level above the official one, or below if negative. */
  effect: Numeric;
  /** Sums of the sizes of its days' gaps: what it explains, and what is left there beyond rounding. */
  explained: Numeric;
  left: Numeric;
  /** False if the levels cannot tell it from other causes, of which the likeliest are its alternatives. */
  certain: boolean;
  alternatives: DiagnosedCause[];
  /** The input rows that would put it right. */
  corrections: Correction[];
}

/** One variant's gaps from one official level to the next, beyond rounding, as sums of their sizes. */
export interface GapSummary {
  variant: Variant;
  checked: number;
  agreeing: number;
  gap: Numeric;
  left: Numeric;
}

export interface Reconciliation {
  index: string;
  /** The days that have both results and official rows. */
  from: Day;
  to: Day;
  withinTolerance: boolean;
  tolerances: Tolerances;
  members: MemberSummary | null;
  calls: ReviewCalls[];
  weights: WeightSummary | null;
  levels: LevelSummary[];
  /** The earliest first. */
  diagnoses: DiagnosedGap[];
  gaps: GapSummary[];
  /** Members, then days, levels, returns and weights; the largest first within each. */
  differences: Difference[];
  findings: (Finding & { detail?: string; message: string })[];
  warnings: Text[];
}
