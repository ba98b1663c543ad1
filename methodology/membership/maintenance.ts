// Membership between reviews. Reviews and levels both follow it, so they cannot disagree about who is in.
import { notice, type Notice } from '../../notices/notice.js';
import { groupBy, unique } from '../collections.js';
import type { Context } from '../context.js';
import { addDays, addMonths, monthOf, type Day, type Month } from '../dates.js';
import type { Decision } from '../inputs.js';
import type { Market } from '../market/market.js';
import type { Rebalance } from '../selection/rebalance.js';
import type { Basket, DayWarning, MemberChange } from '../results.js';
import { rulesForSession, rulesOn, type Rules } from '../rules/rulebook.js';
import type { SelectionRecord } from '../selection/record.js';
import { select } from '../selection/select.js';
import { newListingsOn } from './new-listings.js';
import { applyChange, changeOf, decisionsOf, latestList, listedOn, type ListRow } from './records.js';
import { replacementFor } from './replacement.js';

/** Business days. Past them the old rules removed a member, and today's write it off if it is removed. */
export const LONG_SUSPENSION = 20;

export interface Maintained {
  members: Set<string>;
  changes: MemberChange[];
  warnings: DayWarning[];
  /** The spin-offs that leave after their first close. */
  leavingOnceTraded: Set<string>;
}

/** The official list that says who the members are after the close of a day; empty where our own last review does. */
export function listInUse(context: Context, index: string, day: Day): ListRow[] {
  const [basket] = context.baskets(index, day, day);
  // Buffers for the official members go by any list that is as recent as that review.
  const since = context.rulebook(index).officialMembers ? basket?.effectiveDate : undefined;
  return !basket || since ? latestList(context, index, day, since) : [];
}

/** The members after the close of a day: by our own last review, else by the official list, else unknown. */
export function membersOn(context: Context, index: string, day: Day): Set<string> | undefined {
  const [basket] = context.baskets(index, day, day);
  const official = listedOn(context.market, listInUse(context, index, day), day);
  return official ?? (basket && maintain(context, basket, day).members);
}

/** A reconstitution as if it were held on a month's last business day. */
export function selectAtMonthEnd(context: Context, index: string, month: Month): SelectionRecord {
  const day = context.market.calendar.lastBusinessDay(month);
  const rules = rulesOn(context.rulebook(index), day);
  const dates = { dataMonth: month, referenceDate: day, priceDate: day, effectiveDate: day };
  const rebalance: Rebalance = { context, index, rules, ...dates, notes: [], warnings: [] };
  const { parent } = rules.universe;
  let parentMembers: Set<string> | undefined;
  if (parent) {
    // A parent that is reconstituted at the same reviews would be reconstituted today too.
    const parentMonths = rulesOn(context.rulebook(parent), day).schedule.reconstitution;
    const together = rules.schedule.reconstitution.every((number) => parentMonths.includes(number));
    parentMembers = together
      ? new Set(
          selectAtMonthEnd(context, parent, month)
            .standing()
            .map(({ series }) => series),
        )
      : (membersOn(context, parent, day) ?? new Set());
  }
  const own = membersOn(context, index, day);
  const membersOf = (id: string): Set<string> | undefined =>
    id === index ? own : membersOn(context, id, day);
  return select({ rebalance, parentMembers, membersOf, outgoing: own ?? new Set() });
}

/** The days on which series leave an index, by an event, a decision or a review. */
export function departures(context: Context, index: string, after: Day, to: Day): MemberChange[] {
  const baskets = context.baskets(index, after, to);
  const cause = notice('cause.left-parent', { index });
  const left = baskets.flatMap((basket, i): MemberChange[] => {
    const next = baskets[i + 1];
    const { members, changes } = maintain(context, basket, next?.effectiveDate ?? to);
    const removed = changes.filter(({ action }) => action === 'remove');
    if (!next) return removed;
    const staying = maintain(context, next, next.effectiveDate).members;
    const date = context.market.calendar.shift(next.effectiveDate, 1);
    const dropped = [...members].filter((series) => !staying.has(series));
    return [
      ...removed,
      ...dropped.map((series): MemberChange => ({ date, action: 'remove', series, cause })),
    ];
  });
  return left.filter(({ date }) => date > after && date <= to).map((change) => ({ ...change, cause }));
}

/** The outgoing basket's spin-offs that a review could not weigh, and that stay on, as of a day up to its effective date. */
export function heldOver(context: Context, basket: Basket, day: Day): { series: string; leaves: boolean }[] {
  const { market } = context;
  const { index, kind, priceDate } = basket;
  const unpriced = market.unpricedSpinOffs(day);
  const late =
    kind === 'reweight' ? market.unpricedSpinOffs(priceDate).map((series) => market.codeOn(series, day)) : [];
  if (unpriced.length + late.length === 0) return [];
  const previous = context.baskets(index, priceDate, priceDate).find(({ review }) => review < basket.review);
  if (!previous) return [];
  const { members, leavingOnceTraded } = maintain(context, previous, day);
  return unique([...unpriced, ...late])
    .filter((series) => members.has(series))
    .map((series) => ({ series, leaves: kind === 'reconstitution' || leavingOnceTraded.has(series) }))
    .filter(({ series, leaves }) => !leaves || unpriced.includes(series));
}

/** Walks a review's basket from its price date. Until the effective date the committee's decisions are the review's. */
class Walk implements Maintained {
  readonly members: Set<string>;
  readonly changes: MemberChange[] = [];
  readonly warnings: DayWarning[] = [];
  readonly leavingOnceTraded = new Set<string>();
  private readonly market: Market;
  private warnedSize = Infinity;

  constructor(
    private readonly context: Context,
    private readonly basket: Basket,
  ) {
    this.market = context.market;
    this.members = new Set(basket.members.map(({ series }) => series));
  }

  /** Each open goes as in the levels: series leave and join under the codes of the eve, and then events apply. */
  run(until: Day): this {
    const { context, basket, market } = this;
    const { index, priceDate, effectiveDate } = basket;
    const byDay = <T extends { date: Day }>(items: T[]): Map<Day, T[]> =>
      groupBy(items, ({ date }) => market.calendar.onOrAfter(date));
    const events = byDay(market.capitalEvents(priceDate, until).flatMap((event) => changeOf(event) ?? []));
    const { universe, maintenance, listed } = this.rulesFor(effectiveDate);
    const decided = decisionsOf(context, index, addDays(effectiveDate, 1), until);
    // Only the next list can tell an addition's index shares.
    const decisions = byDay(listed ? decided.filter(({ action }) => action === 'remove') : decided);
    const followed = maintenance.leaveWithParent ? universe.parent : undefined;
    const leavers = byDay(followed ? departures(context, followed, priceDate, until) : []);
    const suspended = unique(market.suspensions(priceDate, until).map(({ series }) => series));

    let eve = priceDate;
    if (eve === effectiveDate && eve <= until) this.takeOver();
    for (const day of market.calendar.businessDays(addDays(priceDate, 1), until)) {
      const live = day > effectiveDate;
      const rules = this.rulesFor(day);
      const today = (events.get(day) ?? []).map((change) => ({ ...change, date: day }));
      this.dropTradedSpinOffs(eve, day);
      for (const change of today) if (change.action === 'remove') this.lose(change);
      for (const change of leavers.get(day) ?? []) this.apply({ ...change, date: day });
      for (const decision of decisions.get(day) ?? []) this.decide(decision, eve, day);
      for (const series of suspended) this.checkSuspension(market.codeOn(series, eve), eve, day);
      if (live && rules.maintenance.newListings) {
        const selectionAt = (month: Month): SelectionRecord => selectAtMonthEnd(context, index, month);
        for (const change of newListingsOn(context, rules, this.members, basket, eve, day, selectionAt))
          this.apply(change);
      }
      this.transfer(today, rules);
      if (live) this.checkSize(rules.maintenance.alertBelow, day);
      if (day === effectiveDate) this.takeOver();
      eve = day;
    }
    return this;
  }

  /** A pro-forma basket already follows the rules of its effective date. */
  private rulesFor(day: Day): Rules {
    const { index, effectiveDate } = this.basket;
    const rulebook = this.context.rulebook(index);
    return day > effectiveDate ? rulesForSession(rulebook, day) : rulesOn(rulebook, effectiveDate);
  }

  private apply(change: MemberChange): boolean {
    if (this.members.has(change.series) === (change.action === 'add')) return false;
    applyChange(this.members, change);
    this.changes.push(change);
    return true;
  }

  /** Takes a member out, and while the rules still say so, brings in another. */
  private lose(change: MemberChange): void {
    const { context, market, basket } = this;
    if (!this.apply(change)) return;
    const { maintenance, selection } = this.rulesFor(change.date);
    const counted = selection.some(({ rule }) => rule === 'best');
    if (!counted || !(maintenance.replaceDeleted ?? market.sessionPolicy(change.date).replaceDeleted)) return;
    const list = selectAtMonthEnd(context, basket.index, addMonths(monthOf(change.date), -1));
    const replacement = replacementFor(market, list, change, this.members);
    if (replacement) this.apply(replacement);
  }

  /** Conversions and spin-offs. Shares that are handed out today earn nothing more until tomorrow. */
  private transfer(changes: readonly MemberChange[], { maintenance }: Rules): void {
    const { members, leavingOnceTraded } = this;
    const children: string[] = [];
    for (const change of changes) {
      const { action, series, other } = change;
      if (!other || !members.has(series)) continue;
      this.changes.push(change);
      if (action === 'spin-off') children.push(other);
      else {
        if (leavingOnceTraded.delete(series) && !members.has(other)) leavingOnceTraded.add(other);
        applyChange(members, change);
      }
    }
    for (const child of children.filter((series) => !members.has(series))) {
      members.add(child);
      if (maintenance.spinOffs === 'drop-after-first-day') leavingOnceTraded.add(child);
    }
  }

  /** A spin-off with no price cannot be bought or sold, so the new basket has just those that the old one had. */
  private takeOver(): void {
    const { context, market, basket, members } = this;
    for (const series of market.unpricedSpinOffs(basket.effectiveDate)) members.delete(series);
    if (!basket.calculated) return;
    for (const { series, leaves } of heldOver(context, basket, basket.effectiveDate)) {
      members.add(series);
      if (leaves) this.leavingOnceTraded.add(series);
    }
  }

  private decide({ action, series: named, reason, date }: Decision, eve: Day, day: Day): void {
    if (!named || action === 'move') return;
    const { index, review } = this.basket;
    const series = this.market.codeOn(named, eve, day);
    const gone = action === 'add' && !this.market.successor(series, day);
    if (!gone && this.apply({ date: day, action, series, cause: notice('cause.committee', { reason }) }))
      return;
    const reviews = this.context.timetable.between(index, review, addMonths(monthOf(date), 2));
    if (reviews.some(({ referenceDate, effectiveDate }) => referenceDate < date && date <= effectiveDate))
      return;
    const code = gone ? 'unlisted-addition' : action === 'add' ? 'idle-addition' : 'idle-removal';
    this.warn(day, notice(code, { series: named, index, dates: [date] }));
  }

  private dropTradedSpinOffs(eve: Day, day: Day): void {
    for (const series of this.leavingOnceTraded) {
      if (!this.market.close(series, eve)) continue;
      this.leavingOnceTraded.delete(series);
      this.apply({ date: day, action: 'remove', series, cause: notice('cause.spin-off-traded') });
    }
  }

  private checkSuspension(series: string, eve: Day, day: Day): void {
    const { market, basket } = this;
    if (!this.members.has(series)) return;
    const removes = market.sessionPolicy(day).longSuspension === 'remove';
    if (removes && market.isSuspendedFor(series, eve, LONG_SUSPENSION))
      return this.lose({
        date: day,
        action: 'remove',
        series,
        cause: notice('cause.suspension', { days: LONG_SUSPENSION }),
      });
    const from = market.history(series, day).suspensionOn(day)?.from;
    if (!from) return;
    if (day <= basket.effectiveDate) {
      // 2014 IPC note, IX e.
      if (basket.added.includes(market.codeOn(series, basket.priceDate, eve)))
        this.warn(day, notice('suspended-addition', { series, dates: [basket.effectiveDate], since: from }));
    } else if (!removes && market.isSuspendedFor(series, day, LONG_SUSPENSION + 1)) {
      this.warn(day, notice('long-suspension', { series, since: from, days: LONG_SUSPENSION }));
    }
  }

  private checkSize(minimum: number | null, date: Day): void {
    const { size } = this.members;
    if (!minimum || size >= minimum || size >= this.warnedSize) return;
    this.warnedSize = size;
    this.warn(date, notice('few-members', { index: this.basket.index, count: size, minimum }));
  }

  private warn(date: Day, message: Notice): void {
    const same = JSON.stringify(message);
    if (!this.warnings.some((one) => JSON.stringify(one.message) === same))
      this.warnings.push({ date, message });
  }
}

/** A review's members carried to the close of `until`, with each change on the way. */
export const maintain = (context: Context, basket: Basket, until: Day): Maintained =>
  new Walk(context, basket).run(until);
