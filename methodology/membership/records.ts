// What the input tables say about an index's members.
import { quoted } from '../../notices/notice.js';
import type { Context } from '../context.js';
import { compareText, type Day } from '../dates.js';
import type { CorporateEvent, Decision, InputRows } from '../inputs.js';
import { isExit } from '../market/corporate-actions.js';
import type { Market } from '../market/market.js';
import type { MemberChange } from '../results.js';

export type ListRow = InputRows['constituents'];

/** A what-if answers to the rows of the index it extends, as well as its own. */
export const namesOf = (context: Context, index: string): string[] =>
  [index, context.rulebook(index).extends ?? []].flat();

/** The committee's additions and removals, both ends included. */
export function decisionsOf(context: Context, index: string, from: Day, to: Day): Decision[] {
  return namesOf(context, index)
    .flatMap((name) => context.market.rows('decisions', { from, to }, ['index', name]))
    .filter(({ action }) => action !== 'move')
    .sort((a, b) => compareText(a.date, b.date));
}

/** What an event does to the membership of an index that holds its series. */
export function changeOf(event: CorporateEvent): MemberChange | undefined {
  const { date, series, type, other, ratio } = event;
  if (isExit(event)) return { date, action: 'remove', series, cause: quoted(type) };
  if ((type !== 'spin_off' && type !== 'conversion') || !other || !ratio) return undefined;
  const action = type === 'spin_off' ? 'spin-off' : 'conversion';
  return { date, action, series, other, ratio, cause: quoted(action) };
}

export function applyChange(members: Set<string>, { action, series, other }: MemberChange): void {
  if (action === 'add') members.add(series);
  else if (action !== 'spin-off') members.delete(series);
  if (other) members.add(other);
}

/** A list of series carried through mergers, delistings, spin-offs and conversions. */
export function followEvents(market: Market, series: Iterable<string>, after: Day, to: Day): Set<string> {
  const members = new Set(series);
  for (const event of market.capitalEvents(after, to)) {
    const change = members.has(event.series) ? changeOf(event) : undefined;
    if (change) applyChange(members, change);
  }
  return members;
}

/** The rows of the latest `constituents` list on or before a day, and not before `since`. */
export function latestList(context: Context, index: string, day: Day, since?: Day): ListRow[] {
  for (const name of namesOf(context, index)) {
    const rows = context.market.rows('constituents', { from: since, to: day }, ['index', name]);
    if (rows.length > 0) return rows.filter(({ date }) => date === rows.at(-1)?.date);
  }
  return [];
}

/** A list's members, brought up to a day. */
export function listedOn(market: Market, rows: readonly ListRow[], day: Day): Set<string> | undefined {
  const date = rows[0]?.date;
  if (!date) return undefined;
  return followEvents(
    market,
    rows.map(({ series }) => market.codeOn(series, date, day)),
    date,
    day,
  );
}

export const officialList = (context: Context, index: string, day: Day): Set<string> | undefined =>
  listedOn(context.market, latestList(context, index, day), day);
