import { Decimal as Base } from 'decimal.js';
import type { Numeric } from './inputs.js';

/** Our own copy, so that a host program's decimal.js settings cannot change a result. */
export const Decimal = Base.clone({ defaults: true, precision: 34, rounding: Base.ROUND_HALF_UP });
export type Decimal = Base;

export const ZERO = new Decimal(0);
export const ONE = new Decimal(1);

export const dec = (value: Numeric | number): Decimal => new Decimal(value);
export const decOrNull = (value: Numeric | null | undefined): Decimal | null =>
  value === null || value === undefined ? null : new Decimal(value);

export const PUBLISHED_DECIMALS = 12;
const NEGATIVE_ZERO = `-0.${'0'.repeat(PUBLISHED_DECIMALS)}`;

/** The published text. */
export function fixed(value: Decimal): Numeric {
  const text = value.toFixed(PUBLISHED_DECIMALS);
  return text === NEGATIVE_ZERO ? text.slice(1) : text;
}

export const fixedOrNull = (value: Decimal | null | undefined): Numeric | null =>
  value ? fixed(value) : null;

export function sum(values: Iterable<Decimal | null | undefined>): Decimal {
  let total = ZERO;
  for (const value of values) if (value) total = total.plus(value);
  return total;
}

export const mean = (values: readonly Decimal[]): Decimal => sum(values).div(values.length);

/** The sample standard deviation; zero for a single value. */
export function deviation(values: readonly Decimal[]): Decimal {
  if (values.length < 2) return ZERO;
  const centre = mean(values);
  return sum(values.map((value) => value.minus(centre).pow(2)))
    .div(values.length - 1)
    .sqrt();
}

/** Null where either side is unknown or the divisor is zero. */
export const ratio = (top: Decimal | null | undefined, bottom: Decimal | null | undefined): Decimal | null =>
  top && bottom && !bottom.isZero() ? top.div(bottom) : null;

export const present = <T>(values: readonly (T | null | undefined)[]): T[] =>
  values.filter((value) => value !== null && value !== undefined);
