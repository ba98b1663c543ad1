import type { HolidayCorrection } from './calendar.js';
import type { Day, Month } from './dates.js';

/** An exact decimal, as it travels between SQL, files and decimal.js. */
export type Numeric = string;

export const SECURITY_TYPES = ['equity', 'fibra', 'mortgage_trust', 'adr'] as const;
export const EVENT_TYPES = [
  'dividend',
  'special_dividend',
  'capital_return',
  'split',
  'stock_dividend',
  'rights',
  'spin_off',
  'conversion',
  'merger',
  'delisting',
  'dividend_cancelled',
] as const;
/** Most liquid first. */
export const TIERS = ['alta', 'media', 'baja', 'minima'] as const;
export const VARIANTS = ['pr', 'tr', 'ntr'] as const;
export const CURRENCIES = ['MXN', 'USD'] as const;
export const DECISION_ACTIONS = ['add', 'remove', 'move'] as const;

export type Variant = (typeof VARIANTS)[number];
export type Currency = (typeof CURRENCIES)[number];

export interface Security {
  series: string;
  issuer: string;
  type: (typeof SECURITY_TYPES)[number];
  name: string | null;
  /** ISO 3166 two-letter code. */
  country: string;
  currency: Currency;
  /** BMV sub-industry code without leading zeros. */
  industry: string | null;
  listed_on: Day | null;
  adr_level: Numeric | null;
  withholding: Numeric | null;
  /** True for a row that the loader made up, for a series that only a download names. */
  assumed: true | null;
  isin?: string | null;
  sedol?: string | null;
  /** Free text, from the user or from a fund's holdings. */
  sector?: string | null;
  /** Which of `name` and these three came from an official list, separated by spaces. */
  borrowed?: string | null;
}

export interface SharesRow {
  date: Day;
  series: string;
  shares: Numeric;
  float: Numeric;
  /** The day it became known. */
  announced: Day | null;
}

export interface CorporateEvent {
  date: Day;
  series: string;
  type: (typeof EVENT_TYPES)[number];
  amount: Numeric | null;
  ratio: Numeric | null;
  price: Numeric | null;
  other: string | null;
  /** Of `amount` and `price`; null is the series' own. */
  currency: Currency | null;
  regular: boolean;
}

export interface Decision {
  index: string;
  /** For `add` and `remove`, the first day in or gone. For `move`, the new effective date. */
  date: Day;
  action: (typeof DECISION_ACTIONS)[number];
  series: string | null;
  price: Numeric | null;
  /** The review a `move` applies to; null is the one scheduled nearest to `date`. */
  review: Month | null;
  reason: string;
}

/** Flows are trailing twelve months and balances are at `period`, all in whole pesos. */
export const FUNDAMENTAL_FIELDS = [
  'sales',
  'ebit',
  'financial_margin',
  'net_income',
  'total_assets',
  'liabilities',
  'net_operating_assets',
  'equity',
  'debt',
  'cash',
  'preferred',
  'minority_interest',
] as const;
export type FundamentalField = (typeof FUNDAMENTAL_FIELDS)[number];

/** `date` is the day the statement became known and `period` the day it closes. */
export type Statement = { date: Day; issuer: string; period: Day } & Record<FundamentalField, Numeric | null>;

/** The rows of every input table but `daily` and `trades`, which stay in SQL. */
export interface InputRows {
  securities: Security;
  shares: SharesRow;
  events: CorporateEvent;
  /** MXN per USD: `rate` is the spot and `fixing` Banco de México's. */
  fx: { date: Day; rate: Numeric; fixing: Numeric | null };
  holidays: HolidayCorrection;
  /** Both ends are suspended days. */
  suspensions: { series: string; from: Day; to: Day | null };
  constituents: {
    index: string;
    date: Day;
    series: string;
    weight: Numeric | null;
    /** Or a fund's share counts: only their proportions are used. */
    index_shares: Numeric | null;
    /** In pesos. */
    price: Numeric | null;
    name: string | null;
    /** True in a list that was solved from the levels, and so is no second source for them or for the closes. */
    derived: boolean | null;
  };
  official_levels: { index: string; date: Day; level: Numeric; variant: Variant; currency: Currency };
  bursatilidad: { month: Month; series: string; score: Numeric; tier: (typeof TIERS)[number] | null };
  market_makers: { issuer: string; from: Day; to: Day | null };
  decisions: Decision;
  fundamentals: Statement;
  sustainability: { date: Day; issuer: string; score: Numeric };
  /** The 28-day TIIE as a yearly fraction. */
  rates: { date: Day; rate: Numeric };
}

export type InputTables = { [Table in keyof InputRows]: readonly InputRows[Table][] };
