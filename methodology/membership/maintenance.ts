// Membership between reviews. Reviews and levels both follow it, so they cannot disagree about who is in.
import { groupBy } from '../collections.js';
import type { Context } from '../context.js';
import { addDays, addMonths, latest, monthOf, type Day, type Month } from '../dates.js';
import type { Decision } from '../inputs.js';
import type { Rebalance } from '../rebalance.js';
import type { Alert, Basket, MemberChange } from '../results.js';
import { rulesOn } from '../rules/rulebook.js';
import type { SelectionRecord } from '../selection/record.js';
import { select } from '../selection/select.js';
import { newListingsOn } from './new-listings.js';
import { applyChange, changeOf, decisionsOf, officialList } from './records.js';

const SUSPENSION_DAYS = 20;

export interface Maintained {
  members: Set<string>;
  changes: MemberChange[];
  alerts: Alert[];
}

/** The members after the close of a day: by our own last review, else by the official list, else unknown. */
export function membersOn(context: Context, index: string, day: Day): Set<string> | undefined {
  const [basket] = context.baskets(index, day, day);
  return basket ? maintain(context, basket, day).members : officialList(context, index, day);
}

/** A reconstitution as if it were held on a month's last business day. */
export function selectAtMonthEnd(context: Context, index: string, month: Month): SelectionRecord {
  const day = context.market.calendar.lastBusinessDay(month);
  const rules = rulesOn(context.rulebook(index), day);
  const dates = { dataMonth: month, referenceDate: day, priceDate: day, effectiveDate: day };
  const rebalance: Rebalance = { context, index, rules, ...dates, notes: new Set(), warnings: new Set() };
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
  return select({ rebalance, parentMembers, membersOf: (id) => membersOn(context, id, day) });
}

/** The days on which series leave an index, by an event, a decision or a review. */
function departures(context: Context, index: string, after: Day, to: Day): MemberChange[] {
  const baskets = context.baskets(index, after, to);
  const cause = `left ${index}`;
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

/** The best-placed series of the last month-end's list that is free to join. */
function replacementFor(
  context: Context,
  index: string,
  gone: MemberChange,
  members: ReadonlySet<string>,
): MemberChange | undefined {
  const { market } = context;
  const month = addMonths(monthOf(gone.date), -1);
  const record = selectAtMonthEnd(context, index, month);
  const onePerIssuer = record.measures.rebalance.rules.selection.some(
    ({ rule }) => rule === 'one-per-issuer',
  );
  const issuers = new Set([...members].map((series) => market.security(series).issuer));
  const { country } = market.security(gone.series);
  const series = record.ranking.find((candidate) => {
    const security = market.security(candidate);
    const represented = members.has(candidate) || (onePerIssuer && issuers.has(security.issuer));
    const trading =
      market.successor(candidate, gone.date) === candidate &&
      !market.history(candidate, gone.date).suspensionOn(gone.date);
    const sameMarket =
      (security.type === 'adr' ? security.country : '') ===
      (market.security(gone.series).type === 'adr' ? country : '');
    return candidate !== gone.series && !represented && trading && sameMarket;
  });
  return series
    ? { date: gone.date, action: 'add', series, cause: `replaces ${gone.series}, from the list of ${month}` }
    : undefined;
}

/** Walks a review's basket from its price date. Until the effective date it only goes through events. */
class Walk implements Maintained {
  readonly members: Set<string>;
  readonly changes: MemberChange[] = [];
  readonly alerts: Alert[] = [];
  private readonly spunOff = new Set<string>();
  private alertedSize = Infinity;

  constructor(
    private readonly context: Context,
    private readonly basket: Basket,
  ) {
    this.members = new Set(basket.members.map(({ series }) => series));
  }

  run(until: Day): this {
    const { context, basket } = this;
    const { market } = context;
    const { index, priceDate, effectiveDate } = basket;
    const rulebook = context.rulebook(index);
    const byDay = <T extends { date: Day }>(items: T[]): Map<Day, T[]> =>
      groupBy(items, ({ date }) => market.calendar.onOrAfter(date));
    const events = byDay(market.capitalEvents(priceDate, until).flatMap((event) => changeOf(event) ?? []));
    const decisions = byDay(decisionsOf(context, index, addDays(effectiveDate, 1), until));
    const { universe, maintenance } = rulesOn(rulebook, effectiveDate);
    const followed = maintenance.leaveWithParent ? universe.parent : undefined;
    const leavers = byDay(followed ? departures(context, followed, priceDate, until) : []);
    const suspensions = market.suspensions(until).filter(({ to }) => !to || to >= priceDate);
    const overdue = suspensions.map((row) => ({
      ...row,
      day: market.calendar.shift(market.calendar.onOrAfter(row.from), SUSPENSION_DAYS),
    }));

    let eve = priceDate;
    for (const day of market.calendar.businessDays(addDays(priceDate, 1), until)) {
      const live = day > effectiveDate;
      const rules = rulesOn(rulebook, latest(day, effectiveDate));
      if (rules.maintenance.spinOffs === 'drop-after-first-day') this.dropSpinOffs(eve, day);
      for (const change of events.get(day) ?? []) this.apply({ ...change, date: day }, live);
      for (const change of leavers.get(day) ?? []) this.apply({ ...change, date: day });
      for (const decision of decisions.get(day) ?? []) this.decide(decision, day);
      for (const suspension of overdue) {
        if (suspension.day <= day && this.members.has(suspension.series))
          this.suspend(suspension, eve, day, live);
      }
      if (live && rules.maintenance.newListings) {
        const selectionAt = (month: Month): SelectionRecord => selectAtMonthEnd(context, index, month);
        for (const change of newListingsOn(context, rules, this.members, basket, eve, day, selectionAt))
          this.apply(change);
      }
      if (live) this.checkSize(rules.maintenance.alertBelow, day);
      eve = day;
    }
    return this;
  }

  private apply(change: MemberChange, replaceable = false): void {
    const { context, members, basket } = this;
    if (members.has(change.series) === (change.action === 'add')) return;
    applyChange(members, change);
    this.changes.push(change);
    if (change.action === 'spin-off' && change.other) this.spunOff.add(change.other);
    if (change.action !== 'remove' || !replaceable) return;
    const { maintenance, selection } = rulesOn(context.rulebook(basket.index), change.date);
    const counted = selection.some(({ rule }) => rule === 'best');
    if (!counted || !(maintenance.replaceDeleted ?? context.market.policy(change.date).replaceDeleted))
      return;
    const replacement = replacementFor(context, basket.index, change, members);
    if (replacement) this.apply(replacement);
  }

  private decide({ action, series, reason, date }: Decision, day: Day): void {
    if (!series || action === 'move') return;
    const { index, review } = this.basket;
    if (this.members.has(series) !== (action === 'add'))
      return this.apply({ date: day, action, series, cause: `committee: ${reason}` });
    const reviews = this.context.timetable.between(index, review, addMonths(monthOf(date), 2));
    if (reviews.some(({ referenceDate, effectiveDate }) => referenceDate < date && date <= effectiveDate))
      return;
    const message = `The decision to ${action} ${series} on ${date} changes nothing: it is ${action === 'add' ? 'already' : 'not'} in ${index}.`;
    this.alerts.push({ date: day, message });
  }

  private dropSpinOffs(eve: Day, day: Day): void {
    for (const series of this.spunOff) {
      if (!this.context.market.close(series, eve)) continue;
      this.spunOff.delete(series);
      this.apply({ date: day, action: 'remove', series, cause: 'spin-off, after its first day of trading' });
    }
  }

  private suspend(
    { series, from, to }: { series: string; from: Day; to: Day | null },
    eve: Day,
    day: Day,
    live: boolean,
  ): void {
    if (this.context.market.policy(eve).longSuspension === 'remove') {
      const cause = `suspended for ${SUSPENSION_DAYS} business days`;
      if ((to ?? eve) >= eve) this.apply({ date: day, action: 'remove', series, cause }, live);
      return;
    }
    const message = `${series} has been suspended since ${from}, more than ${SUSPENSION_DAYS} business days. It stays at its last close until the committee removes it.`;
    if (live && (to ?? day) >= day && !this.alerts.some((alert) => alert.message === message))
      this.alerts.push({ date: day, message });
  }

  private checkSize(minimum: number | null, date: Day): void {
    const { size } = this.members;
    if (!minimum || size >= minimum || size >= this.alertedSize) return;
    this.alertedSize = size;
    this.alerts.push({
      date,
      message: `${this.basket.index} has ${size} members, fewer than ${minimum}. The committee decides on replacements.`,
    });
  }
}

/** A review's members carried to the close of `until`, with each change on the way. */
export const maintain = (context: Context, basket: Basket, until: Day): Maintained =>
  new Walk(context, basket).run(until);
