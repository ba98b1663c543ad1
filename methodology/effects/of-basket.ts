// What findings are likely to do to a basket that is valued after its last published figure, such as a pro-forma one.
import { addDays, type Day } from '../dates.js';
import type { Holding } from '../levels/position.js';
import type { Market } from '../market/market.js';
import { type Effect, effectOf, factorOf, lastDayOfSpike, weightShift } from './effect.js';

const SIZES = ['close', 'jump', 'spike', 'count', 'scale'];

/** Of the findings that show after `since` and up to `day`, on its weights that day. */
export function effectsOnBasket(
  market: Market,
  holdings: readonly Holding[],
  since: Day,
  day: Day,
): Effect[] {
  const values = new Map(
    holdings.map(({ series, indexShares, price }) => [series, indexShares.times(price).toNumber()]),
  );
  const total = [...values.values()].reduce((sum, value) => sum + value, 0);
  const from = addDays(since, 1);
  return market.stretches(from, day).flatMap((finding) => {
    const { series, spoils } = finding;
    if (!series || !market.knows(series) || !SIZES.includes(spoils)) return [];
    if ((lastDayOfSpike(market, finding, day) ?? day) < day) return [];
    const weight = (values.get(market.codeOn(series, day)) ?? 0) / total;
    return effectOf(finding, weightShift(weight, factorOf(finding)), { of: 'weight', from: day }, [
      from,
      day,
    ]);
  });
}
