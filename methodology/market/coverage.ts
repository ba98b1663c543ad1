import type { Code } from '../../notices/notice.js';
import { addDays, type Day } from '../dates.js';
import type { Market } from './market.js';

/** The ADRs' market keeps its own holidays, but a weekend and two weekdays is the longest it closes. */
const LONGEST_ADR_CLOSURE = 4;

/** What a business day lacks to price these series; undefined if nothing. */
export function gapOn(market: Market, members: readonly string[]): (day: Day) => Code | undefined {
  const kinds = new Set(members.map((series) => market.security(series).type === 'adr'));
  return (day) => {
    if (kinds.has(false) && market.daysWithRows(false, day, day).length === 0) return 'gap.no-rows';
    const stale =
      kinds.has(true) && market.daysWithRows(true, addDays(day, -LONGEST_ADR_CLOSURE), day).length === 0;
    return stale ? 'gap.no-adr-rows' : undefined;
  };
}
