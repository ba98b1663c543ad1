import { distinct, notice, quoted } from '../notices/notice.js';
import { unique } from './collections.js';
import type { Context } from './context.js';
import { addDays, earliest, FAR_AHEAD, LONG_AGO } from './dates.js';
import { present } from './decimal.js';
import { gapOn } from './market/coverage.js';
import { MEASURES } from './measures/catalogue.js';
import { windowStart } from './measures/liquidity-inputs.js';
import { maintain, listInUse, membersOn } from './membership/maintenance.js';
import { decisionsOf, namesOf } from './membership/records.js';
import { derivedLists, listBasket } from './official/list-basket.js';
import { isFollower } from './official/rulebooks.js';
import type { Rebalance } from './selection/rebalance.js';
import { refusal } from './refusal.js';
import type { Snapshot } from './results.js';
import { measuresOf, rulesOn } from './rules/rulebook.js';
import type { ScheduledReview } from './schedule.js';
import { storedCandidate, type SelectionRecord } from './selection/record.js';
import { COMMON_STEPS, retain, select } from './selection/select.js';
import { titleOf } from './selection/steps.js';
import { weigh } from './weighting.js';

/** The parent's new members if it is reviewed in the same month, else its members on the price date. */
function parentMembers(
  { context, index, priceDate, rules }: Rebalance,
  review: string,
): Set<string> | undefined {
  const { parent } = rules.universe;
  if (!parent) return undefined;
  const basket = context.basket(parent, review);
  const members = basket
    ? maintain(context, basket, priceDate).members
    : membersOn(context, parent, priceDate);
  if (members) return members;
  throw refusal('refused.parent', { index, parent, dates: [priceDate] });
}

/** The findings in the days this review looked at, and the notes of the month-end it used. */
function addDataNotices(rebalance: Rebalance, record: SelectionRecord, reconstitution: boolean): void {
  const { context, index, rules, dataMonth, priceDate, notes, warnings } = rebalance;
  const measures = reconstitution ? measuresOf(rules) : [rules.weighting];
  const months = Math.max(1, ...measures.map((measure) => MEASURES[measure].window ?? 0));
  const series = new Set(record.entrants.map((entrant) => entrant.series));
  const names = namesOf(context, index);
  const findings = context.market.findings(windowStart(dataMonth, months), priceDate, (finding) =>
    finding.index ? names.includes(finding.index) : !finding.series || series.has(finding.series),
  );
  warnings.push(...findings, ...present([rules.warning]).map(quoted));
  if (reconstitution) warnings.push(...derivedLists(listInUse(context, index, rebalance.referenceDate)));
  if (months > 1 && series.size > 0) notes.push(...context.monthEnd(dataMonth).notes);
}

/** One review of one index, with every candidate's values and verdicts. */
export const calculateReview = (context: Context, index: string, scheduled: ScheduledReview): Snapshot =>
  isFollower(index)
    ? listBasket(context, index, scheduled)
    : workOutReview(context, index, scheduled).snapshot;

/** With the record of its selection. A forecast gives the last day that it knows, and later days have that one's closes. */
export function workOutReview(
  context: Context,
  index: string,
  scheduled: ScheduledReview,
  knownTo = FAR_AHEAD,
): { snapshot: Snapshot; record: SelectionRecord } {
  const { dataMonth, moved, ...dates } = scheduled;
  const { review, kind, referenceDate, priceDate, effectiveDate } = dates;
  const { market } = context;
  const rules = rulesOn(context.rulebook(index), effectiveDate);
  const rebalance: Rebalance = {
    context,
    index,
    rules,
    dataMonth,
    referenceDate,
    priceDate,
    effectiveDate,
    notes: [],
    warnings: [],
  };
  const membersOf = (id: string): Set<string> | undefined => membersOn(context, id, referenceDate);
  const outgoing = membersOn(context, index, priceDate) ?? new Set<string>();
  // The levels carry these over, since a series with no price can be neither weighted nor sold.
  const unpriced = market.unpricedSpinOffs(priceDate).filter((series) => outgoing.delete(series));
  if (unpriced.length > 0) rebalance.notes.push(notice('unpriced-spin-off', { members: unpriced }));
  const reconstitution = kind === 'reconstitution';
  const record = reconstitution
    ? select({ rebalance, membersOf, outgoing, parentMembers: parentMembers(rebalance, review) })
    : retain({ rebalance, membersOf, outgoing });

  const selected = unique(
    present(record.standing().map(({ series }) => market.successor(series, priceDate))),
  ).sort();
  const gap = gapOn(market, selected)(earliest(priceDate, knownTo));
  if (gap) throw refusal('refused.price-date', { dates: [priceDate], gap: notice(gap) });
  const measures = record.measures.atPriceDate(selected);
  const members = weigh(measures);
  const codes = new Set(members.map(({ series }) => series));
  for (const entrant of record.standing()) {
    const weighted = codes.has(market.successor(entrant.series, priceDate) ?? '');
    if (!weighted) record.add(entrant, { step: COMMON_STEPS.weight.id, pass: false, checks: [] });
  }
  addDataNotices(rebalance, record, reconstitution);
  if (members.length === 0) rebalance.notes.push(notice('none-eligible'));

  const [previous] = context.baskets(index, priceDate, priceDate);
  const decisions = decisionsOf(
    context,
    index,
    addDays(previous?.effectiveDate ?? referenceDate, 1),
    effectiveDate,
  );
  const steps = (reconstitution ? rules.selection : rules.reweightScreens).map((step) => ({
    id: step.id,
    title: titleOf(step),
    source: step.source ?? rules.source,
  }));
  const barsSuspended = record.entrants.some(({ verdicts }) => verdicts[0]?.step === COMMON_STEPS.trading.id);
  const snapshot: Snapshot = {
    index,
    ...dates,
    calculated: members.length > 0,
    rules: {
      from: rules.from === LONG_AGO ? null : rules.from,
      source: rules.source,
      weighting: rules.weighting,
      assumed: rules.assumed,
      warning: rules.warning ?? undefined,
      steps: [
        COMMON_STEPS.listed,
        ...(barsSuspended ? [COMMON_STEPS.trading] : []),
        ...steps,
        COMMON_STEPS.committee,
        COMMON_STEPS.weight,
      ],
    },
    members,
    added: [...codes].filter((series) => !outgoing.has(series)).sort(),
    removed: [...outgoing].filter((series) => !codes.has(series)).sort(),
    candidates: record.entrants.map(storedCandidate),
    segments: record.segments ?? (reconstitution ? undefined : previous?.segments),
    optimum: measures.optimum,
    decisions: [...decisions, ...present([moved])],
    notes: distinct(rebalance.notes),
    warnings: distinct(rebalance.warnings),
  };
  return { snapshot, record };
}
