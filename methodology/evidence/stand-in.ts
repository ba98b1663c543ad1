// A day's official return against that of a stand-in for the official basket. It needs no result, so every step of
// every index comes to the same answer, even while the index that has the official levels is held.
import { groupBy } from '../collections.js';
import type { Day } from '../dates.js';
import type { Market } from '../market/market.js';
import { listsAround, sharesIn } from './lists.js';
import { median, moveOn, rootMeanSquare } from './moves.js';

/** The sessions before the day on which the stand-in shows how well it follows the index, and the fewest that do. */
const SESSIONS = 15;
const FEWEST = 5;
/** The least that is assumed: of the members' middle move, and of the gap that chance gives. */
const LEAST_MOVE = 0.003;
const LEAST_NOISE = 0.00005;

export interface StandIn {
  index: string;
  /** Whether its members are those of an official list, and not all listed equities. */
  listed: boolean;
  /** At the close before. */
  weights: Map<string, number>;
  /** Its return less the official one, in the variant where that is largest, and what chance alone would give. */
  gap: number;
  noise: number;
}

function weightsOn(market: Market, index: string, eve: Day): Pick<StandIn, 'listed' | 'weights'> {
  const list = listsAround(market, eve).findLast((one) => one.index === index && one.date <= eve);
  const held = list ? [...sharesIn(market, list)] : [];
  const values: [string, number][] =
    list && held.length > 0
      ? held.map(([series, shares]) => [
          series,
          shares *
            Number(market.splitFactor(series, list.date, eve, 'own')) *
            Number(market.price(series, eve)),
        ])
      : market
          .listed(eve)
          .filter(({ type }) => type === 'equity')
          .map(({ series }) => [series, Number(market.fmc(series, eve, market.policy(eve)))]);
  const total = values.reduce((sum, [, value]) => sum + value, 0);
  const weights = values.flatMap(([series, value]) => (value > 0 ? [[series, value / total] as const] : []));
  return { listed: held.length > 0, weights: new Map(weights) };
}

/** The return of a day, and how far the middle member moved, which is how rough the day was. */
function returnOn(market: Market, weights: StandIn['weights'], day: Day): { gain: number; rough: number } {
  const moves = [...weights.keys()].map((series) => (moveOn(market, series, day) ?? 1) - 1);
  const gain = [...weights.values()].reduce((sum, weight, i) => sum + weight * (moves[i] ?? 0), 0);
  return { gain, rough: Math.max(median(moves.map(Math.abs)), LEAST_MOVE) };
}

/** One for each index whose official levels in pesos have that day and enough before it. */
export function standInsOn(market: Market, day: Day): StandIn[] {
  const { calendar } = market;
  const first = calendar.shift(day, -SESSIONS);
  const rows = market
    .rows('official_levels', { from: calendar.shift(first, -1), to: day })
    .filter(({ currency }) => currency === 'MXN');
  return [...groupBy(rows, ({ index }) => index)].flatMap(([index, own]) => {
    const variants = [...groupBy(own, ({ variant }) => variant).values()].map(
      (same) => new Map(same.map(({ date, level }) => [date, Number(level)])),
    );
    const officialOn = (on: Day): number[] =>
      variants
        .map((levels) => (levels.get(on) ?? NaN) / (levels.get(calendar.shift(on, -1)) ?? NaN) - 1)
        .filter(Number.isFinite);
    const days = calendar.businessDays(first, day).filter((on) => officialOn(on).length > 0);
    if (days.at(-1) !== day || days.length <= FEWEST) return [];
    const basket = weightsOn(market, index, calendar.shift(day, -1));
    const gaps = days.map((on) => {
      const { gain, rough } = returnOn(market, basket.weights, on);
      const all = officialOn(on).map((official) => gain - official);
      return { rough, gap: all.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)) };
    });
    const { gap, rough } = gaps.pop() as (typeof gaps)[number];
    const noise = rootMeanSquare(gaps.map((one) => one.gap / one.rough)) * rough;
    return { index, ...basket, gap, noise: Math.max(noise, LEAST_NOISE) };
  });
}
