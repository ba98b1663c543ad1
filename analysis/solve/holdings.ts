// One share of each series, taken through the loaded events as an index that follows its lists would take it.
import type { Context } from '../../methodology/context.js';
import type { Day } from '../../methodology/dates.js';
import { exitPrices } from '../../methodology/levels/exit-prices.js';
import { Holdings } from '../../methodology/levels/holdings.js';
import { sessionRegime } from '../../methodology/levels/period.js';
import type { Holding } from '../../methodology/levels/position.js';
import { changeOf, decisionsOf } from '../../methodology/membership/records.js';
import type { Basket, MemberChange } from '../../methodology/results.js';
import { notice } from '../../notices/notice.js';
import { at, type Vector } from './least-squares.js';
import type { Paths } from './shifts.js';

/** What one share of the first day has become at a later close. */
export interface Stake {
  holdings: Holding[];
  /** In pesos, as is what left it at that day's open and moved the divisor. */
  value: number;
  paid: number;
}

/** For each series, its stake on each of the days. */
export function followShares(
  context: Context,
  follower: string,
  series: readonly string[],
  days: readonly Day[],
): Stake[][] {
  const { market } = context;
  const [first = '', last = first] = [days[0], days.at(-1)];
  const exitPricesOn = exitPrices(context, follower, first, last);
  const removals = decisionsOf(context, follower, first, last).flatMap(
    ({ date, action, series, reason }): MemberChange[] =>
      action === 'remove' && series
        ? [{ date, action, series, cause: notice('cause.committee', { reason }) }]
        : [],
  );
  const opens = days.map((day, t) => {
    const eve = days[t - 1] ?? day;
    const events = market.capitalEvents(eve, day);
    const changes = [
      ...events.flatMap((event) => changeOf(event) ?? []),
      ...removals.filter(({ date }) => date > eve && date <= day),
    ];
    return { eve, day, events, changes, regime: sessionRegime(context, follower, day) };
  });
  return series.map((code) => {
    const members = [{ series: code, indexShares: '1', price: '0' }];
    const share = new Holdings(
      market,
      { members, priceDate: first } as Basket,
      sessionRegime(context, follower, first),
    );
    return opens.map(({ eve, day, events, changes, regime }) => {
      const before = share.value();
      if (eve < day) share.open(eve, day, events, changes, regime, () => {});
      const paid = before.minus(share.value()).toNumber();
      share.mark(day, exitPricesOn(day));
      return { holdings: share.list(), value: share.value().toNumber(), paid };
    });
  });
}

/** A fall in the divisor is the same as spending what was paid on the index itself, which keeps the problem linear. */
export function pathsOf(levels: Vector, stakes: readonly Stake[][]): Paths {
  return {
    levels: levels.map((level) => level / at(levels, 0)),
    holdings: stakes.map((days) => {
      const start = days[0]?.value ?? 1;
      let indexUnits = 0;
      const worth = days.map(({ value, paid }, t) => {
        if (t > 0) indexUnits += paid / at(levels, t - 1);
        return (value + indexUnits * at(levels, t)) / start;
      });
      return { worth, held: days.map(({ value }) => value / start) };
    }),
  };
}
