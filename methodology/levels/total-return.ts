import { addDays } from '../dates.js';
import { ONE, ZERO, type Decimal } from '../decimal.js';
import type { Market } from '../market/market.js';
import { withholding } from '../policy.js';
import { refusal } from '../refusal.js';
import type { Entitlement, Regime } from './holdings.js';
import type { ByVariant } from './start.js';

/** What a day's dividends multiply each variant by, beyond the price level's move. Undefined if there are none. */
export function reinvested(
  market: Market,
  dividends: readonly Entitlement[],
  { rules, policy }: Regime,
  openingValue: Decimal,
  value: Decimal,
): ByVariant | undefined {
  const paid = { tr: ZERO, ntr: ZERO };
  for (const { event, indexShares } of dividends) {
    const security = market.security(event.series);
    const amount = market.amountInPesos(event);
    const eve = addDays(event.date, -1);
    const perOldShare = amount.times(market.splitFactor(event.series, eve, event.date, 'own'));
    if (perOldShare.gte(market.price(event.series, eve) ?? Infinity)) {
      throw refusal('refused.dividend', { series: event.series, dates: [event.date] });
    }
    const gross = amount.times(indexShares);
    const net = gross.times(ONE.minus(withholding(security)));
    paid.tr = paid.tr.plus(security.type === 'adr' && policy.adrDividend === 'net' ? net : gross);
    paid.ntr = paid.ntr.plus(net);
  }
  if (paid.tr.isZero() || value.isZero()) return undefined;
  // The exchange took dividends off the previous closes; the standard formula adds them to the day's value.
  const exchange = (rules.maintenance.totalReturn ?? policy.totalReturn) === 'exchange';
  const gainOf = (amount: Decimal): Decimal =>
    exchange ? openingValue.div(openingValue.minus(amount)) : value.plus(amount).div(value);
  return { pr: ONE, tr: gainOf(paid.tr), ntr: gainOf(paid.ntr) };
}
