import { notice } from '../../notices/notice.js';
import { addDays } from '../dates.js';
import type { Market } from '../market/market.js';
import type { MemberChange } from '../results.js';
import type { SelectionRecord } from '../selection/record.js';

/** The best-placed series of a month-end's list that is free to take the place of one that goes. */
export function replacementFor(
  market: Market,
  list: SelectionRecord,
  gone: MemberChange,
  members: ReadonlySet<string>,
): MemberChange | undefined {
  const { rules, dataMonth } = list.measures.rebalance;
  const onePerIssuer = rules.selection.some(({ rule }) => rule === 'one-per-issuer');
  const issuers = new Set([...members].map((series) => market.security(series).issuer));
  const marketOf = (series: string): string => {
    const { type, country } = market.security(series);
    return type === 'adr' ? country : 'BMV';
  };
  const series = list.ranking
    .map((candidate) => market.codeOn(candidate, addDays(gone.date, -1)))
    .find((candidate) => {
      const represented =
        members.has(candidate) || (onePerIssuer && issuers.has(market.security(candidate).issuer));
      const listed = market.successor(candidate, gone.date) === market.codeOn(candidate, gone.date);
      const trading = listed && !market.history(candidate, gone.date).suspensionOn(gone.date);
      return (
        candidate !== gone.series && !represented && trading && marketOf(candidate) === marketOf(gone.series)
      );
    });
  const cause = notice('cause.replacement', { series: gone.series, month: dataMonth });
  return series ? { date: gone.date, action: 'add', series, cause } : undefined;
}
