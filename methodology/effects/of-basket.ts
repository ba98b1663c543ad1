// What findings are likely to do to a basket that is valued after its last published figure, such as a pro-forma one.
import { addDays, type Day } from '../dates.js';
import { Scales } from '../evidence/weigh.js';
import type { Holding } from '../levels/position.js';
import type { Market } from '../market/market.js';
import { type Effect, effectOf, factorOf, weightShift } from './effect.js';
import { spellsBetween } from './spells.js';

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
  const ofSizes = market
    .stretches(from, day)
    .filter(({ spoils }) => spoils === 'count' || spoils === 'scale');
  const ofCloses = spellsBetween(market, from, day, day).flatMap(({ finding, to = day }) =>
    to < day ? [] : finding,
  );
  const effects = [...ofSizes, ...ofCloses].flatMap((finding) => {
    const { series } = finding;
    if (!series || !market.knows(series)) return [];
    const weight = (values.get(market.codeOn(series, day)) ?? 0) / total;
    return effectOf(finding, weightShift(weight, factorOf(finding)), { of: 'weight', from: day }, [
      from,
      day,
    ]);
  });
  return new Scales(market).weigh(effects);
}
