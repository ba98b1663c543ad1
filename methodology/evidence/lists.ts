// What a fund's holdings, or an official list with weights, say of a move or a count.
import { notice, type Notice } from '../../notices/notice.js';
import { groupBy } from '../collections.js';
import { addDays, type Day } from '../dates.js';
import { factorOf } from '../effects/effect.js';
import { SPIKE_DAYS } from '../effects/spells.js';
import { firstSpoiled, type Finding } from '../findings.js';
import type { InputRows } from '../inputs.js';
import { approximate } from '../market/closes.js';
import type { Market } from '../market/market.js';
import { jumpsBack, median } from './moves.js';

/** A list speaks for days this far from its own: an index may take a new count only at its next review. */
const REACH_DAYS = 130;
/** Fewer members give no scale to hold one of them against. */
const FEWEST = 5;
/** However large the error, a figure that is this far from the list's is not confirmed. */
const FAR = Math.log(1.15);
/** Rounding and timing put a list's price this far from a close. */
const SAME_PRICE = 0.01;

export interface List {
  index: string;
  date: Day;
  rows: InputRows['constituents'][];
}

/** The published lists around a day, in order. One that was solved from the closes is no second source. */
export function listsAround(market: Market, day: Day): List[] {
  const rows = market.rows('constituents', { from: addDays(day, -REACH_DAYS), to: addDays(day, REACH_DAYS) });
  const published = rows.filter(({ derived }) => !derived);
  return [...groupBy(published, ({ index, date }) => index + date).values()].map((same) => {
    const { index, date } = same[0] as InputRows['constituents'];
    return { index, date, rows: same };
  });
}

/** The shares of each series that would have its value in the list at our close, on the list's own scale. */
export function sharesIn(market: Market, { date, rows }: List): Map<string, number> {
  const counted = rows.every(({ index_shares }) => index_shares);
  return new Map(
    rows.flatMap(({ series, index_shares, price, weight }) => {
      const close = market.knows(series) ? Number(market.price(series, date)) : 0;
      const value = counted ? Number(index_shares) * Number(price ?? close) : Number(weight);
      return close > 0 && value > 0 ? [[series, value / close] as const] : [];
    }),
  );
}

function floating(market: Market, series: string, day: Day): number {
  const capital = market.capital(series, day);
  return Number(capital?.shares) * Number(capital?.float);
}

/** Whether a series holds the same multiple of its `base` as the middle member does, and far from that of the error. */
export function isInLine(
  finding: Finding,
  shares: ReadonlyMap<string, number>,
  base: (series: string) => number | undefined,
): boolean {
  const multipleOf = (series: string): number => (shares.get(series) ?? NaN) / (base(series) ?? NaN);
  const multiples = [...shares.keys()].map(multipleOf).filter(Number.isFinite);
  const off = Math.abs(Math.log(multipleOf(finding.series ?? '') / median(multiples)));
  return multiples.length >= FEWEST && off < Math.min(Math.abs(Math.log(factorOf(finding))) / 4, FAR);
}

/** Whether these index shares of a day are those that the count in doubt gives, while it is still the one in use. */
export function holdsCount(
  market: Market,
  finding: Finding,
  shares: ReadonlyMap<string, number>,
  day: Day,
): boolean {
  const { series = '' } = finding;
  const change = Math.abs(
    Math.log(floating(market, series, day) / floating(market, series, firstSpoiled(finding))),
  );
  const stands = change < Math.min(Math.abs(Math.log(factorOf(finding))) / 10, FAR);
  return stands && isInLine(finding, shares, (one) => floating(market, one, day));
}

export function listOnCount(market: Market, finding: Finding): Notice | undefined {
  const from = firstSpoiled(finding);
  const list = listsAround(market, from).find(
    (one) => one.date >= from && holdsCount(market, finding, sharesIn(market, one), one.date),
  );
  return list && notice('cleared.list-count', { index: list.index, dates: [list.date] });
}

/** A fall is no loss if holders were handed a new series of about that worth. */
function maySpinOff(finding: Finding, { rows }: List, isNew: (series: string) => boolean): boolean {
  const valueOf = (row?: List['rows'][number]): number =>
    Number(row?.weight ?? Number(row?.index_shares) * Number(row?.price));
  const lost = valueOf(rows.find(({ series }) => series === finding.series)) * (1 / factorOf(finding) - 1);
  return rows.some((row) => isNew(row.series) && valueOf(row) > lost / 1.5 && valueOf(row) < lost * 1.5);
}

/**
 * From before a move to the next list, a split would have changed the shares held, and a wrong close their value.
 * Without a list before it, the counts stand in for one.
 */
function keepsShares(market: Market, finding: Finding, day: Day, after: List, before?: List): boolean {
  const { calendar } = market;
  const start = before?.date ?? calendar.shift(day, -SPIKE_DAYS);
  // The next list says nothing of a close that was wrong only in between.
  if (jumpsBack(market, finding, calendar.businessDays(calendar.shift(start, 1), after.date))) return false;
  if (finding.spoils === 'spike' && after.date !== day) return false;
  const isNew = (series: string): boolean =>
    before
      ? !before.rows.some((row) => row.series === series)
      : !market.knows(series) || !market.close(series, start);
  const held = before && sharesIn(market, before);
  const carried = (series: string): number =>
    (held ? (held.get(series) ?? NaN) : floating(market, series, start)) *
    Number(market.splitFactor(series, start, after.date, 'own'));
  return !maySpinOff(finding, after, isNew) && isInLine(finding, sharesIn(market, after), carried);
}

export function listOnMove(market: Market, finding: Finding, day: Day): Notice | undefined {
  const { series = '', spoils } = finding;
  const lists = listsAround(market, day).filter(({ rows }) => rows.some((row) => row.series === series));
  for (const [index, own] of groupBy(lists, (list) => list.index)) {
    const [before, after] = [own.findLast(({ date }) => date < day), own.find(({ date }) => date >= day)];
    if (!after) continue;
    // A close that comes back was no split, so a second price of that day settles it.
    const [close, price] = [
      market.close(series, day),
      after.rows.find((row) => row.series === series)?.price,
    ];
    const isSame =
      close && after.date === day && Math.abs(Number(price) / approximate(close) - 1) < SAME_PRICE;
    if (isSame && spoils === 'spike') return notice('cleared.list-price', { index, dates: [day] });
    if (!keepsShares(market, finding, day, after, before)) continue;
    return before
      ? notice('cleared.list-move', { index, before: before.date, after: after.date })
      : notice('cleared.list-weight', { index, dates: [after.date] });
  }
  return undefined;
}
