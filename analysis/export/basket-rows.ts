// A basket as the rows of a constituent file.
import type { Day } from '../../methodology/dates.js';
import { type Decimal, fixed, fixedOrNull } from '../../methodology/decimal.js';
import type { Holding } from '../../methodology/levels/position.js';
import type { Market } from '../../methodology/market/market.js';
import { sectorOf } from '../../methodology/market/sectors.js';
import type { Policy } from '../../methodology/policy.js';
import { type Constituent, constituentsOf } from '../baskets.js';
import type { SqlValue } from '../typed-table.js';

export type Row = Record<string, SqlValue | undefined>;

/** A day's basket, at its close or at its open. */
export interface DayBasket {
  market: Market;
  date: Day;
  /** The close that it is valued at. */
  pricedOn: Day;
  holdings: readonly Holding[];
  divisor: Decimal;
}

/** Each with what identifies it, and with the count and the close behind its figures. */
export function describedRows(
  constituents: readonly Constituent[],
  { market, date, pricedOn }: Pick<DayBasket, 'market' | 'date' | 'pricedOn'>,
  policy: Policy,
): Row[] {
  return constituents.map((constituent) => {
    const { series } = constituent;
    const security = market.security(series);
    return {
      date,
      ...constituent,
      isin: security.isin,
      sedol: security.sedol,
      name: security.name,
      sector: sectorOf(security),
      shares: market.capital(series, date)?.shares.toFixed(0),
      iwf: fixedOrNull(market.iwf(series, date, policy, true)),
      carried: market.history(series, date).close(pricedOn)?.date !== pricedOn,
    };
  });
}

export function basketRows(basket: DayBasket): Row[] {
  const { market, date, holdings, divisor } = basket;
  const rows = describedRows(constituentsOf(holdings), basket, market.sessionPolicy(date));
  return rows.map((row) => ({ ...row, divisor: fixed(divisor) }));
}
