// A wrong or carried exchange rate spoils the whole of a level that is converted at it.
import { notice } from '../../notices/notice.js';
import { groupBy } from '../collections.js';
import { FAR_AHEAD, type Day } from '../dates.js';
import type { Market } from '../market/market.js';
import type { Basket } from '../results.js';
import { missedMoveOfRate } from './carried.js';
import { effectOf, factorOf, type Effect } from './effect.js';
import { spellsBetween, type Spell } from './spells.js';

export const effectsOfRates = (market: Market, from: Day, to: Day, of: Effect['of']): Effect[] =>
  spellsBetween(market, from, to, FAR_AHEAD).flatMap(({ finding, ...days }) => {
    const factor = factorOf(finding);
    const share = Math.max(factor, 1 / factor) - 1;
    return finding.spoils === 'fx' ? effectOf(finding, share, { of, ...days }, [from, to]) : [];
  });

/** A payment in dollars on a share in pesos keeps the rate that converted it. */
export function effectsOnPayments(market: Market, basket: Basket, spell: Spell, until: Day): Effect[] {
  const { finding, from, to = until } = spell;
  return market.events(basket.effectiveDate, until).flatMap((event) => {
    const { series, date, type, currency, amount } = event;
    const member = basket.members.find((one) => one.series === series);
    if (!member || !amount || currency !== 'USD' || market.security(series).currency === 'USD') return [];
    const eve = market.calendar.shift(date, -1);
    const converted = type === 'dividend' ? date : eve;
    if (converted < from || converted > to) return [];
    const paid = (Number(amount) * Number(market.rate(converted)?.rate)) / Number(market.price(series, eve));
    const share = Number(member.weight) * paid * Math.abs(1 - 1 / factorOf(finding));
    return effectOf(finding, share, { of: 'level', from: date });
  });
}

/** One for each run of these days that rests on the rate of an earlier one. */
export function effectsOfOldRates(market: Market, days: readonly Day[], of: Effect['of']): Effect[] {
  const runs = groupBy(days, (day) => market.rate(day)?.date);
  return [...runs].flatMap(([since, run]) => {
    const dates = run.filter((day) => day !== since);
    const [from, to] = [dates[0], dates.at(-1)];
    if (!since || !from || !to) return [];
    const sessions = market.calendar.businessDays(market.calendar.shift(since, 1), to).length;
    const share = missedMoveOfRate(market, since, sessions);
    return effectOf(notice('old-rate', { dates, since }), share, { of, from, to });
  });
}
