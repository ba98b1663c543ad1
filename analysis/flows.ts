// What a fund must trade to go from one basket to another, with both valued at the same closes.
import { unique } from '../methodology/collections.js';
import { compareText, type Day } from '../methodology/dates.js';
import {
  dec,
  decOrNull,
  fixed,
  fixedOrNull,
  ratio,
  sum,
  ZERO,
  type Decimal,
} from '../methodology/decimal.js';
import type { Numeric } from '../methodology/inputs.js';
import type { Holding } from '../methodology/levels/position.js';
import type { Market } from '../methodology/market/market.js';
import type { MonthEnd } from '../methodology/results.js';
import type { Trade } from './fund/terms.js';

type Positions = readonly Pick<Holding, 'series' | 'indexShares'>[];

/** A month-end's 3-month MDTVs, by the codes and in the pesos of a later close. */
export function mdtvsIn(
  market: Market,
  monthEnd: MonthEnd | undefined,
  date: Day,
): (series: string) => Decimal | null {
  const mdtvs = new Map(monthEnd?.series.map(({ series, mdtv3m }) => [series, decOrNull(mdtv3m)]));
  return (series) => {
    const mdtv = mdtvs.get(market.codeOn(series, monthEnd?.referenceDate ?? date, date));
    return mdtv ? market.inPesos(mdtv, market.security(series).currency, date) : null;
  };
}

export const largestFirst = (a: Trade, b: Trade): number =>
  dec(b.pesos).cmp(a.pesos) || compareText(a.series, b.series);

/** Largest first. */
export function tradesBetween(
  market: Market,
  date: Day,
  fund: Numeric,
  live: readonly Holding[],
  target: Positions,
  monthEnd: MonthEnd | undefined,
): Trade[] {
  // A series that leaves at the next open stands in the live basket at its exit price.
  const marks = new Map(live.map(({ series, price }) => [series, price]));
  const priceOf = (series: string): Decimal => marks.get(series) ?? market.price(series, date) ?? ZERO;

  /** A basket scaled to the fund, each position rounded to the nearest whole share. */
  const positionsOf = (holdings: Positions) => {
    const value = sum(holdings.map(({ series, indexShares }) => indexShares.times(priceOf(series))));
    return new Map(
      holdings.map(({ series, indexShares }) => [
        series,
        {
          shares: (ratio(indexShares.times(fund), value) ?? ZERO).round(),
          weight: ratio(indexShares.times(priceOf(series)), value) ?? ZERO,
        },
      ]),
    );
  };
  const [held, wanted] = [positionsOf(live), positionsOf(target)];
  const mdtvOf = mdtvsIn(market, monthEnd, date);
  return unique([...held.keys(), ...wanted.keys()])
    .map((series): Trade => {
      const [before, after] = [held.get(series), wanted.get(series)];
      const shares = (after?.shares ?? ZERO).minus(before?.shares ?? 0);
      const pesos = shares.abs().times(priceOf(series));
      return {
        series,
        side: shares.isNegative() ? 'sell' : 'buy',
        change: before ? (after ? null : 'removed') : 'added',
        shares: shares.abs().toFixed(),
        price: fixed(priceOf(series)),
        pesos: fixed(pesos),
        sharesBefore: (before?.shares ?? ZERO).toFixed(),
        sharesAfter: (after?.shares ?? ZERO).toFixed(),
        weightBefore: fixed(before?.weight ?? ZERO),
        weightAfter: fixed(after?.weight ?? ZERO),
        mdtv: fixedOrNull(mdtvOf(series)),
        daysOfMdtv: fixedOrNull(ratio(pesos, mdtvOf(series))),
      };
    })
    .filter(({ shares }) => shares !== '0')
    .sort(largestFirst);
}
