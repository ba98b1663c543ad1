import { groupBy } from './collections.js';
import type { Context } from './context.js';
import type { Month } from './dates.js';
import { fixedOrNull, ratio, type Decimal } from './decimal.js';
import { Refusal } from './errors.js';
import { MEASURES } from './measures/catalogue.js';
import { membersOn, selectAtMonthEnd } from './membership/maintenance.js';
import { reasonOf } from './refusal.js';
import type { Check, Verdict, WatchedSeries, Watchlist } from './results.js';
import { rulesOn } from './rules/rulebook.js';
import { compare, storedCheck, type Entrant, type SelectionRecord } from './selection/record.js';
import { titleOf } from './selection/steps.js';

/** A series is borderline within this share of a threshold. */
const BORDERLINE = 0.15;
/** For a size segment, the same nearness is three points of position. */
const POSITION_SCALE = 0.2;

interface Deciding {
  verdict: Verdict<Decimal>;
  check?: Check<Decimal>;
  gap: number;
}

/** How far a check is from turning, on a scale where BORDERLINE is near. It only orders and filters, so it is a double. */
function gapOf({ measure, value, threshold, pass }: Check<Decimal>): number {
  const unit = measure === 'place' || measure === 'position' ? undefined : MEASURES[measure].unit;
  const cannotSlip = pass && measure === 'historyMonths';
  if (!value || unit === 'flag' || unit === 'tier' || cannotSlip) return Infinity;
  const bar = threshold.toNumber();
  // Days traded cannot pass 100%, so their room is what lies between the threshold and that.
  const scale =
    measure === 'position' ? POSITION_SCALE : measure.startsWith('tradedShare') ? 1 - bar : Math.abs(bar);
  return scale > 0 ? Math.abs(value.toNumber() - bar) / scale : Infinity;
}

const nearest = (items: Deciding[]): Deciding | undefined =>
  items.reduce<Deciding | undefined>((a, b) => (a && a.gap <= b.gap ? a : b), undefined);
const farthest = (items: Deciding[]): Deciding | undefined =>
  items.reduce<Deciding | undefined>((a, b) => (a && a.gap >= b.gap ? a : b), undefined);

/** To lose a step, its safest passing option must fail; to win it, its nearest option must pass in full. */
function decidingCheck(verdict: Verdict<Decimal>): Deciding {
  const options = [...groupBy(verdict.checks, ({ option }) => option).values()].flatMap((checks) => {
    const scored = checks.map((check) => ({ verdict, check, gap: gapOf(check) }));
    const failed = scored.filter(({ check }) => !check.pass);
    if (verdict.pass) return failed.length > 0 ? [] : (nearest(scored) ?? []);
    return farthest(failed) ?? nearest(scored) ?? [];
  });
  return (verdict.pass ? farthest(options) : nearest(options)) ?? { verdict, gap: Infinity };
}

/** A place is near its limit only if someone is waiting for it, and an issuer's series race on their values. */
function contests(
  record: SelectionRecord,
): (entrant: Entrant, verdict: Verdict<Decimal>) => Verdict<Decimal> {
  const { selection } = record.measures.rebalance.rules;
  const perIssuer = new Set(selection.filter(({ rule }) => rule === 'one-per-issuer').map(({ id }) => id));
  const contested = new Set(
    record.entrants.flatMap(({ verdicts }) => verdicts.filter(({ pass }) => !pass).map(({ step }) => step)),
  );
  const byIssuer = groupBy(record.entrants, ({ issuer }) => issuer);
  return ({ issuer }, verdict) => {
    const [own] = verdict.ranks ?? [];
    if (!own) return verdict;
    if (!perIssuer.has(verdict.step))
      return contested.has(verdict.step) ? verdict : { ...verdict, checks: [] };
    const verdicts = byIssuer.get(issuer)?.flatMap((sibling) => sibling.verdicts);
    const rival = verdicts?.find(
      ({ step, place }) => step === verdict.step && place === (verdict.pass ? 2 : 1),
    )?.ranks?.[0]?.value;
    return {
      ...verdict,
      checks: rival ? [{ ...compare(own.measure, own.value, 'min', rival), pass: verdict.pass }] : [],
    };
  };
}

function decidingStep(verdicts: readonly Verdict<Decimal>[], selected: boolean): Deciding | undefined {
  const topUp = verdicts.findLast(({ admits }) => admits);
  if (selected) return topUp ? decidingCheck(topUp) : nearest(verdicts.map(decidingCheck));
  const hardest = farthest(verdicts.filter(({ pass, admits }) => !pass && !admits).map(decidingCheck));
  return nearest([hardest ?? [], topUp ? decidingCheck(topUp) : []].flat());
}

/** Who enters, who leaves and who nearly does in a selection, each with the check that decides it. */
export function drawUp(
  record: SelectionRecord,
): Pick<Watchlist, 'entering' | 'leaving' | 'borderline' | 'ranking'> {
  const { context, index, rules, referenceDate } = record.measures.rebalance;
  const titles = new Map(
    [...rules.reweightScreens, ...rules.selection].map((step) => [step.id, titleOf(step)]),
  );
  const contest = contests(record);
  const watched = record.entrants.flatMap((entrant) => {
    const { series, current, selected } = entrant;
    const {
      verdict,
      check,
      gap = Infinity,
    } = decidingStep(
      entrant.verdicts.map((one) => contest(entrant, one)),
      selected,
    ) ?? {};
    if (current === selected && gap > BORDERLINE) return [];
    const row: WatchedSeries = {
      series,
      move: current === selected ? (selected ? 'stay-in' : 'stay-out') : selected ? 'enter' : 'leave',
      step: verdict?.step ?? 'universe',
      title: titles.get(verdict?.step ?? '') ?? 'In the universe',
      check: check ? storedCheck(check) : null,
      distance: fixedOrNull(ratio(check?.value?.minus(check.threshold), check?.threshold.abs())),
      note: verdict?.note,
    };
    return [{ row, gap }];
  });
  const rows = watched.sort((a, b) => (a.gap === b.gap ? 0 : a.gap - b.gap)).map(({ row }) => row);
  const candidates = new Set(record.measures.universe);
  const outside = [...(membersOn(context, index, referenceDate) ?? [])]
    .filter((series) => !candidates.has(series))
    .map((series): WatchedSeries => ({
      series,
      move: 'leave',
      step: 'universe',
      title: 'Outside the universe',
      check: null,
      distance: null,
    }));
  return {
    entering: rows.filter(({ move }) => move === 'enter'),
    leaving: [...rows.filter(({ move }) => move === 'leave'), ...outside],
    borderline: rows.filter(({ move }) => move.startsWith('stay')),
    ranking: record.ranking,
  };
}

/** Who would enter and leave if the index were reconstituted on this month-end's data. */
export function calculateWatchlist(context: Context, index: string, month: Month): Watchlist {
  const referenceDate = context.market.calendar.lastBusinessDay(month);
  const warning = rulesOn(context.rulebook(index), referenceDate).warning ?? undefined;
  const heading = { index, month, referenceDate, indicative: true, warning } as const;
  try {
    return { ...heading, ...drawUp(selectAtMonthEnd(context, index, month)) };
  } catch (error) {
    // No official figure rests on a month between reviews, so a gap in its inputs is reported and stops nothing.
    if (!(error instanceof Refusal) || error.name !== 'Refusal') throw error;
    return {
      ...heading,
      entering: [],
      leaving: [],
      borderline: [],
      ranking: [],
      unavailable: reasonOf(error),
    };
  }
}
