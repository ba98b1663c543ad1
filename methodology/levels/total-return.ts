import { addDays } from '../dates.js';
import { ONE, ZERO, type Decimal } from '../decimal.js';
import type { Market } from '../market/market.js';
import { withholding } from '../policy.js';
import { refusal } from '../refusal.js';
import type { Entitlement, Regime } from './holdings.js';
import { byVariant, type ByVariant } from './start.js';

/** What dividends pay each variant, in pesos. */
export function dividendsPaid(
  market: Market,
  dividends: readonly Entitlement[],
  { policy }: Regime,
): ByVariant {
  const paid = byVariant(() => ZERO);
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
  return paid;
}

/** The exchange took dividends off the previous closes; the standard formula adds them to the day's value. */
export const followsExchange = ({ rules, policy }: Regime): boolean =>
  (rules.maintenance.totalReturn ?? policy.totalReturn) === 'exchange';

/** What reinvesting a payment multiplies a level by, beyond the price level's move. */
export function reinvested(paid: Decimal, regime: Regime, openingValue: Decimal, value: Decimal): Decimal {
  if (paid.isZero() || value.isZero()) return ONE;
  return followsExchange(regime) ? openingValue.div(openingValue.minus(paid)) : value.plus(paid).div(value);
}
