// What a whole kind of data lacks. Unlike a finding's effect, that has no size.
import { notice, type Notice } from '../../notices/notice.js';
import { addDays, earliest, monthsAfter, type Day } from '../dates.js';
import type { Market } from './market.js';

/** A market in which nobody pays for this long has had its dividends left out. */
const DRY_MONTHS = 6;

export const shortfallOfCloses = (market: Market, from: Day, to: Day): Notice[] =>
  market.hasLastTradeCloses(from, to) ? [notice('last-trade-closes')] : [];

export function shortfallOfDividends(market: Market, from: Day, to: Day): Notice[] {
  const events = market.events(earliest(addDays(from, -1), monthsAfter(to, -DRY_MONTHS)), to);
  return events.some(({ type, regular }) => type === 'dividend' || regular) ? [] : [notice('no-dividends')];
}
