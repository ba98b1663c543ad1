// Our members against each official list.
import { groupBy, unique } from '../../methodology/collections.js';
import { addMonths, firstDayOf, monthOf, type Day } from '../../methodology/dates.js';
import {
  decOrNull,
  fixedOrNull,
  present,
  ratio,
  sum,
  ZERO,
  type Decimal,
} from '../../methodology/decimal.js';
import type { InputRows } from '../../methodology/inputs.js';
import type { Holding } from '../../methodology/levels/position.js';
import { inEnglish } from '../../notices/words.js';
import { largest, type Evidence } from './evidence.js';
import type { Difference, MemberSummary, ReconstitutionMatch, Tolerances } from './terms.js';

/** One official list beside our basket at the same close. */
export interface ListComparison {
  date: Day;
  /** Weights; null where the list gives neither weights nor index shares. */
  official: Map<string, Decimal | null>;
  ours: Map<string, Decimal>;
  missing: string[];
  extra: string[];
}

type Row = InputRows['constituents'];

/** Each value as a share of their total. */
export function shares<Value extends Decimal | null>(values: [string, Value][]): Map<string, Value> {
  const total = sum(values.map(([, value]) => value));
  return new Map(
    values.map(([series, value]) => [series, (value && (ratio(value, total) ?? ZERO)) as Value]),
  );
}

export function compareLists(evidence: Evidence, rows: readonly Row[]): ListComparison[] {
  const { market } = evidence;
  const lists = groupBy(rows, ({ date }) => date);
  // A list dated on a closed day, such as a calendar month's end, is that of the close before.
  const closeOf = (date: Day): Day => market.calendar.onOrBefore(date);
  const closings = evidence.closings(new Set([...lists.keys()].map(closeOf)));
  return [...lists].flatMap(([listDate, list]) => {
    const date = closeOf(listDate);
    const valueOf = ({ series, index_shares }: Row): Decimal | null =>
      index_shares && market.knows(series) ? (market.price(series, date)?.times(index_shares) ?? null) : null;
    const official = list.some(({ weight }) => weight)
      ? new Map(list.map(({ series, weight }) => [series, decOrNull(weight)]))
      : shares(list.map((row) => [row.series, valueOf(row)]));
    const against = (holdings: Holding[]) => {
      const ours = shares(
        holdings.map(({ series, indexShares, price }) => [series, indexShares.times(price)]),
      );
      const missing = [...official.keys()].filter((series) => !ours.has(series));
      const extra = [...ours.keys()].filter((series) => !official.has(series)).sort();
      const distance = sum([...ours].map(([series, weight]) => official.get(series)?.minus(weight).abs()));
      return {
        comparison: { date, official, ours, missing, extra },
        distance: distance.plus(2 * (missing.length + extra.length)),
      };
    };
    const closing = closings.get(date);
    if (!closing) return [];
    // Vendors date both the outgoing and the incoming basket on an effective date, so the nearer one counts.
    const [nearest] = present([closing, evidence.incoming(date, closing)])
      .map(against)
      .sort((a, b) => a.distance.cmp(b.distance));
    return nearest?.comparison ?? [];
  });
}

const onlyIn = (list: ListComparison, other: ListComparison): string[] =>
  [...list.official.keys()].filter((series) => !other.official.has(series));

const lacksData = (evidence: Evidence, series: string, day: Day): boolean =>
  !evidence.market.knows(series) ||
  !evidence.market.close(series, day) ||
  evidence.findings(day, day, (one) => one.spoils === 'unpriced' && one.series === series).length > 0;

/** A review that the official lists follow only from a later list than the first after its effective date. */
export interface LateReview {
  review: string;
  effectiveDate: Day;
  /** The last list that lags, and the first that has caught up. */
  lagging: Day;
  caughtUp: Day;
  /** Our changes that came late, and the whole official swap in words. */
  series: string[];
  swap: string;
}

export function lateReviews(evidence: Evidence, lists: readonly ListComparison[]): LateReview[] {
  return [...groupBy(lists, ({ date }) => evidence.reviewOn(date))].flatMap(([entry, [first, ...later]]) => {
    if (!entry || !first) return [];
    const { added, removed } = evidence.snapshot(entry);
    const unmade = [
      ...first.missing.filter(
        (series) => removed.includes(series) && !lacksData(evidence, series, first.date),
      ),
      ...first.extra.filter((series) => added.includes(series)),
    ];
    const madeBy = ({ missing, extra }: ListComparison): string[] =>
      unmade.filter((series) => !missing.includes(series) && !extra.includes(series));
    // The official side must be the one that moved.
    const at = later.findIndex((list) =>
      madeBy(list).some((one) => list.official.has(one) !== first.official.has(one)),
    );
    const caughtUp = later[at];
    if (!caughtUp) return [];
    const lagging = later[at - 1] ?? first;
    const swap = Object.entries({ in: onlyIn(caughtUp, lagging), out: onlyIn(lagging, caughtUp) })
      .flatMap(([way, series]) => (series.length > 0 ? `${series.join(', ')} ${way}` : []))
      .join('; ');
    const dates = { effectiveDate: entry.to, lagging: lagging.date, caughtUp: caughtUp.date };
    return { review: entry.name, ...dates, series: madeBy(caughtUp), swap };
  });
}

export function summariseMembers(
  evidence: Evidence,
  lists: readonly ListComparison[],
  late: readonly LateReview[],
): MemberSummary {
  const reconstitutions = evidence.reviews.flatMap((entry): ReconstitutionMatch[] => {
    const from = late.find(({ review }) => review === entry.name)?.caughtUp ?? entry.to;
    const own = lists.filter(({ date }) => date >= from && evidence.reviewOn(date) === entry);
    const list = own.find(({ date }) => date > entry.to) ?? own[0];
    const { kind, coverage } = evidence.snapshot(entry);
    if (!list || kind !== 'reconstitution' || coverage) return [];
    const withoutData = list.missing.filter((series) => lacksData(evidence, series, list.date));
    const official = list.official.size;
    return [
      {
        review: entry.name,
        listDate: list.date,
        official,
        withData: official - withoutData.length,
        matched: official - list.missing.length,
        missing: list.missing.filter((series) => !withoutData.includes(series)),
        extra: list.extra,
        withoutData,
      },
    ];
  });
  const total = (key: 'matched' | 'withData'): number =>
    reconstitutions.reduce((count, one) => count + one[key], 0);
  return {
    lists: lists.length,
    mostDiffering: Math.max(0, ...lists.map(({ missing, extra }) => missing.length + extra.length)),
    matched: total('matched'),
    withData: total('withData'),
    reconstitutions,
  };
}

function causeOfMembership(
  evidence: Evidence,
  kind: 'missing' | 'extra',
  series: string,
  list: ListComparison,
  before?: ListComparison,
): string {
  if (kind === 'missing' && lacksData(evidence, series, list.date))
    return 'an official member with no data loaded';
  // No review came between the two lists, so it was the official index that changed.
  if (
    before &&
    evidence.reviewOn(before.date) === evidence.reviewOn(list.date) &&
    before.official.has(series) === (kind === 'extra')
  ) {
    const others = kind === 'missing' ? onlyIn(before, list) : onlyIn(list, before);
    const swap = others.length === 1 ? `, as ${others.join()} ${kind === 'missing' ? 'left' : 'joined'}` : '';
    if (others.length < 2)
      return `${kind === 'missing' ? 'joined' : 'left'} the official index between reviews${swap}: an event or a decision is not loaded`;
  }
  const reconstitution = evidence.reconstitutionOn(list.date);
  const end = reconstitution?.referenceDate ?? list.date;
  const findings = evidence.findings(
    firstDayOf(addMonths(monthOf(end), -5)),
    end,
    (one) => one.series === series && !one.index,
  );
  const unseen = list.missing.filter((one) => lacksData(evidence, one, list.date));
  const decided = evidence.decided(series, list.date);
  if (kind === 'extra' && unseen.length > 0 && findings.length === 0)
    return `may stand in for ${unseen.join(', ')} (no data)`;
  return [`${decided}.`, ...findings.map(inEnglish)].join(' ');
}

/** One difference per series and unbroken run of lists, and one for each late review. */
export function memberDifferences(
  evidence: Evidence,
  lists: readonly ListComparison[],
  late: readonly LateReview[],
  tolerances: Tolerances,
): Difference[] {
  const beyond = ({ missing, extra }: ListComparison): boolean =>
    missing.length + extra.length > tolerances.members;
  const weightOf = (series: string, list: ListComparison): Decimal | null =>
    list.official.get(series) ?? list.ours.get(series) ?? null;
  const lags = (one: LateReview, { date }: ListComparison): boolean =>
    date >= one.effectiveDate && date <= one.lagging;
  const differences = late.map((one): Difference => {
    const own = lists.filter((list) => lags(one, list));
    return {
      kind: 'timing',
      subject: `${one.review} review`,
      from: one.effectiveDate,
      to: one.caughtUp,
      size: fixedOrNull(largest(own.map((list) => sum(one.series.map((series) => weightOf(series, list)))))),
      beyondTolerance: own.some(beyond),
      cause: `the official changes (${one.swap}) came late, between ${one.lagging} and ${one.caughtUp}. If the review was put off, load a "move" in decisions`,
    };
  });
  for (const kind of ['missing', 'extra'] as const) {
    for (const series of unique(lists.flatMap((list) => list[kind]))) {
      const differs = (list?: ListComparison): boolean =>
        !!list?.[kind].includes(series) &&
        !late.some((one) => one.series.includes(series) && lags(one, list));
      for (const [at, first] of lists.entries()) {
        if (!differs(first) || differs(lists[at - 1])) continue;
        const end = lists.findIndex((list, i) => i > at && !differs(list));
        const run = lists.slice(at, end < 0 ? undefined : end);
        differences.push({
          kind,
          subject: series,
          from: first.date,
          to: run.at(-1)?.date ?? first.date,
          size: fixedOrNull(largest(present(run.map((list) => weightOf(series, list))))),
          beyondTolerance: run.some(beyond),
          cause: causeOfMembership(evidence, kind, series, first, lists[at - 1]),
        });
      }
    }
  }
  return differences;
}
