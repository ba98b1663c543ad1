// The stored results. Stores outlive releases, so fields may be added but not changed.
import type { Notice, Text } from '../notices/notice.js';
import type { Day, Month } from './dates.js';
import type { Decision, Numeric, Security, Variant } from './inputs.js';
import type { LiquidityMeasure, Measure } from './measures/names.js';

/** The scope of the built-in indices' results. A what-if's are kept under its own id. */
export const OFFICIAL = 'official';

/** The scope of what `--follow-official` calculates. No what-if can have this id. */
export const FOLLOWED = 'official_calls';

export type LiquidityRow = { series: string; type: Security['type'] } & Record<
  LiquidityMeasure,
  Numeric | null
>;

/** Every listed series' liquidity over the windows that end with one month. */
export interface MonthEnd {
  month: Month;
  referenceDate: Day;
  /** Null when the window has no BMV trades. */
  crossThreshold: { value: Numeric; volume: Numeric } | null;
  /** Business days of the 12-month window with no rows at all. A measure whose window holds one is null. */
  missingDays: Day[];
  /** Months of that window with no ADR rows, which do the same to the ADRs' measures. */
  missingAdrMonths: Month[];
  series: LiquidityRow[];
  /** Series that traded in a month with no shares row in force, so that their ratios cannot be measured. */
  withoutShares: string[];
  /** Series with a day of unknown volume in the window. A measure whose window holds one is null. */
  withoutVolume?: string[];
  notes: Notice[];
  warnings: Notice[];
}

export type ReviewKind = 'reconstitution' | 'reweight';

/** A review's name, which is the month it takes effect, and its four dates. */
export interface ReviewDates {
  review: Month;
  kind: ReviewKind;
  referenceDate: Day;
  priceDate: Day;
  proFormaDate: Day;
  effectiveDate: Day;
}

/** One comparison. `N` is Decimal while selecting and text once stored. */
export interface Check<N = Numeric> {
  measure: Measure | 'place' | 'position';
  value: N | null;
  test: 'min' | 'max' | 'above' | 'below';
  threshold: N;
  /** The threshold is the easier one that current members get. */
  buffer?: true;
  /** Checks of the same option must all pass; one passing option is enough. */
  option?: number;
  pass: boolean;
}

/** What one step of the rulebook made of one candidate. */
export interface Verdict<N = Numeric> {
  step: string;
  pass: boolean;
  checks: Check<N>[];
  /** The values and ranks behind a place in a ranking. */
  ranks?: { measure: Measure; value: N | null; rank: number }[];
  place?: number;
  /** A top-up or a committee's addition: passing it sets earlier failures aside. */
  admits?: true;
  note?: Notice;
}

/** A series that a review judged, with what each step made of it. */
export interface Candidate<N = Numeric> {
  series: string;
  issuer: string;
  /** A member on the reference date. */
  current: boolean;
  selected: boolean;
  verdicts: Verdict<N>[];
}

export type CapName = 'single' | 'liquidity' | 'top-five';

/** What least squares did to a weight: held it at its own cap, tied it with others, or scaled it. */
export type CapPart = 'held' | 'tied' | 'scaled-down' | 'scaled-up';

/** A series in a review's basket, as of the price date. */
export interface Member {
  series: string;
  weight: Numeric;
  indexShares: Numeric;
  /** The value of the weighting measure, and the weights on the way from it to `weight`. */
  basis: Numeric;
  rawWeight: Numeric;
  afterSingleCaps: Numeric;
  /** Its own ceiling, and the last cap that lowered it. */
  cap: Numeric | null;
  cappedBy: CapName | null;
  /** Under least squares, if the caps moved it. */
  capPart?: CapPart;
  /** While caps are phased in: `weight` goes this share of the way from the earlier caps' weight to the new caps'. */
  phaseIn?: { share: Numeric; earlier: Numeric; full: Numeric };
  /** In pesos. */
  price: Numeric;
  shares: Numeric;
  iwf: Numeric;
  awf: Numeric | null;
  /** The date of the announced `shares` row that gives `shares` and `iwf`, if it is still ahead on the price date. */
  sharesFrom?: Day;
}

export type SizeSegment = 'large' | 'mid' | 'small';

export interface Coverage {
  missing: string[];
  /** Null where the list does not tell the missing members' weight. */
  share: Numeric | null;
}

/** The whole record of one review: members, weights, and the verdicts that led to them. */
export interface Snapshot extends ReviewDates {
  index: string;
  /** False when no series is eligible. */
  calculated: boolean;
  rules: {
    /** The first day of this version of the rules; null for the oldest. */
    from: Day | null;
    source: string;
    weighting: Measure;
    /** Rules the texts do not give, and what stands in for each. */
    assumed: string[];
    /** The rulebook's own warning. It is among the snapshot's warnings too. */
    warning?: string;
    steps: { id: string; title: Text; source: string }[];
  };
  members: Member[];
  /** Against the members on the price date. */
  added: string[];
  removed: string[];
  candidates: Candidate[];
  /** For the size indices: where every issuer's series fell. */
  segments?: Record<SizeSegment, string[]>;
  /** For an official list: the members left out for lack of prices, and the share of its weight that the rest have. */
  coverage?: Coverage;
  /** For Bursa Óptimo: the best point of the grid. */
  optimum?: { indicatorWeights: Record<string, Numeric>; sharpe: Numeric; combinations: number };
  /** The committee's decisions since the previous review. */
  decisions: Decision[];
  notes: Notice[];
  warnings: Notice[];
}

/** A snapshot without its large record of candidates. */
export type Basket = Omit<Snapshot, 'candidates'>;

export interface WatchedSeries {
  series: string;
  move: 'enter' | 'leave' | 'stay-in' | 'stay-out';
  /** The step that decides it, and the check nearest its threshold there. */
  step: string;
  title: Text;
  check: Check | null;
  /** How far the value is above the threshold (below, if negative), as a share of the threshold. */
  distance: Numeric | null;
  note?: Notice;
}

/** What a reconstitution on a month-end's data would do. It is no announcement. */
export interface Watchlist {
  index: string;
  month: Month;
  referenceDate: Day;
  indicative: true;
  entering: WatchedSeries[];
  leaving: WatchedSeries[];
  borderline: WatchedSeries[];
  /** The last ranking in order, from which old rules draw replacements. */
  ranking: string[];
  /** Why it could not be drawn up, if so. */
  unavailable?: Notice;
  /** The rulebook's own warning. */
  warning?: string;
}

/** A change of members between reviews, at the open of `date`. */
export interface MemberChange {
  date: Day;
  action: 'add' | 'remove' | 'spin-off' | 'conversion';
  series: string;
  /** For a spin-off or conversion: the new series and its shares per share of `series`. */
  other?: string;
  ratio?: Numeric;
  cause: Notice;
}

/** Something in the levels that a person should look at. */
export interface DayWarning {
  date: Day;
  message: Notice;
}

/** A change of the divisor, which keeps an event or a review from moving the level. */
export interface DivisorChange {
  /** The first day calculated with the new divisor. */
  date: Day;
  cause: Notice;
  series?: string;
  before: Numeric;
  after: Numeric;
}

/** An index with one variant has `pr` alone. */
export interface Level {
  date: Day;
  pr: Numeric;
  tr?: Numeric;
  ntr?: Numeric;
  /** Set when it is read, if it rests on an open finding above the threshold. */
  suspect?: true;
  /** Set when it is read, if the index has official levels: whether a run has held it against that day's. */
  checked?: boolean;
  /** If so, our return since the official level before, less the official one, in the variant where that is largest. */
  gap?: Numeric;
}

/** An index at the last close of a period, at full precision. The next period starts from it. */
export interface ClosingState {
  levels: Record<Variant, Numeric>;
  /** For a basket: its divisor and closing weights. For a leveraged index: the underlying's level. */
  divisor?: Numeric;
  weights?: [series: string, weight: Numeric][];
  underlying?: Numeric;
  /** Each spin-off that was late to trade, with its shares per peso of the basket. */
  lateSpinOffs?: [series: string, perPeso: Numeric][];
  /** The dividends of days with no prices that end the period, in points of the price level. */
  unpaid?: Record<Variant, Numeric>;
  /** A dollar level is the peso level times this, over the day's rate. */
  usdScale?: Record<Variant, Numeric>;
}

/** The levels from one review to the next. */
export interface LevelPeriod {
  /** `fx` is the day's pesos per dollar, where there is one. */
  levels: (Level & { fx?: Numeric })[];
  changes: MemberChange[];
  divisorChanges: DivisorChange[];
  alerts: DayWarning[];
  /** One-way turnover of the review that opens the period; null for the first. */
  turnover: Numeric | null;
  /** Null until the index has had a level. */
  carry: ClosingState | null;
}
