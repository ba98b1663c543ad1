import { addDays, lastOnOrBefore, type Day } from './dates.js';
import { Decimal, ONE, ZERO } from './decimal.js';
import type { Security } from './inputs.js';

/** The rules that the whole family shares on a day. data/policies.json dates each change. */
export interface Policy {
  from: Day;
  source: string;
  floatRounding: 'ten-point-bands' | 'five-point-bands' | 'nearest-percent';
  adrFloat: 'whole' | 'reported';
  totalReturn: 'exchange' | 'standard';
  replaceDeleted: boolean;
  longSuspension: 'remove' | 'alert';
  regularCapitalReturn: 'price-adjustment' | 'dividend';
  spinOff: 'market-price' | 'zero-price';
  adrDividend: 'net' | 'gross';
  dividendRate: 'fixing' | 'spot';
}

export type PolicyChanges = [Policy, ...Partial<Policy>[]];

export class Policies {
  private readonly versions: Policy[];

  constructor([first, ...changes]: PolicyChanges) {
    let policy = first;
    this.versions = [first, ...changes.map((change) => (policy = { ...policy, ...change }))];
  }

  on(day: Day): Policy {
    return this.versions[
      Math.max(
        0,
        lastOnOrBefore(this.versions, day, ({ from }) => from),
      )
    ] as Policy;
  }

  /** A change is dated the close after which it applies, so a day's level follows that of the day before. */
  forSession(day: Day): Policy {
    return this.on(addDays(day, -1));
  }
}

/** The investable weight factor for a reported float. `isLarge` is asked only where the 2014 note's exception could apply. */
export function investableWeight(
  float: Decimal,
  security: Security,
  policy: Policy,
  isLarge: () => boolean,
): Decimal {
  if (security.type === 'adr' && policy.adrFloat === 'whole') return ONE;
  const percent = float.toDecimalPlaces(2, Decimal.ROUND_HALF_UP);
  if (security.type === 'adr' || policy.floatRounding === 'nearest-percent') return percent;
  const fivePoint = policy.floatRounding === 'five-point-bands';
  if (float.gt('0.15')) return float.toNearest(fivePoint ? '0.05' : '0.1', Decimal.ROUND_CEIL);
  const counts = fivePoint ? float.gte('0.12') || isLarge() : float.gte('0.05');
  return counts ? float : ZERO;
}

const WITHHOLDING_BY_COUNTRY: Record<string, string> = { MX: '0.1', CN: '0.1', BR: '0' };

export function withholding({ withholding: own, type, country }: Security): Decimal {
  const trust = type === 'fibra' || type === 'mortgage_trust';
  // A local listing is taxed as Mexican unless its country has a known rate.
  const usual = trust ? '0.3' : (WITHHOLDING_BY_COUNTRY[country] ?? (type === 'adr' ? '0' : '0.1'));
  return new Decimal(own ?? usual);
}
