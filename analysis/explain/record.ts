// What a review's own record says of one series, whether the review is published or forecast.
import { Spellings } from '../../ingest/codes/spelling.js';
import type { Day, Month } from '../../methodology/dates.js';
import { dec, fixed, sum } from '../../methodology/decimal.js';
import { UsageError } from '../../methodology/errors.js';
import type { Numeric } from '../../methodology/inputs.js';
import type { Market } from '../../methodology/market/market.js';
import type { Measure } from '../../methodology/measures/names.js';
import type { Candidate, Member, ReviewKind, Snapshot, Verdict } from '../../methodology/results.js';
import type { Caps } from '../../methodology/rules/schema.js';
import type { Text } from '../../notices/notice.js';
import { didYouMean } from '../../notices/suggest.js';
import { candidateOf, lastRanking, stepOf, verdictsOf, whyIn, whyOut } from './verdicts.js';

/** A step of the rulebook. `pass` is null for one that the series never reached. */
export type ExplainedRule = Omit<Verdict, 'pass'> & { title: Text; source: string; pass: boolean | null };

export interface ExcessCrosses {
  month: Month;
  version: number;
  /** Over six months, in pesos. */
  removed: Numeric;
  tradedValue: Numeric;
  share: Numeric | null;
  threshold: Numeric | null;
  /** False where the index's rules measure with all crosses. */
  applied: boolean;
}

export interface SeriesExplanation {
  index: string;
  review: Month;
  kind: ReviewKind;
  /** 0 for a forecast. */
  version: number;
  /** For a forecast: the last day of its data. */
  asOf?: Day;
  referenceDate: Day;
  priceDate: Day;
  effectiveDate: Day;
  series: string;
  member: boolean;
  /** A member on the reference date, and so entitled to the buffers. Null if it was no candidate. */
  current: boolean | null;
  outcome: 'added' | 'kept' | 'removed' | 'not selected' | 'not a candidate';
  reason: string;
  rules: ExplainedRule[];
  /** The last ranking it took part in. */
  rank: {
    step: string;
    title: Text;
    place: number;
    /** Null where each country is ranked apart. */
    of: number | null;
    ranks: NonNullable<Verdict['ranks']>;
  } | null;
  excessCrosses: ExcessCrosses | null;
  weight:
    | (Member & {
        measure: Measure;
        totalBasis: Numeric;
        topFiveCap: Numeric | null;
        method: Caps['method'];
        tiedWith: string[];
      })
    | null;
  /** Commands that explain the reviews this one rests on. */
  see: string[];
  notes: Text[];
  warnings: Text[];
}

/** A series as `securities` spells it, from any spelling that the loader accepts. */
export function findSeries(typed: string, codes: readonly string[]): string {
  const [series, ...others] = new Spellings(codes).match(typed);
  if (series && others.length === 0) return series;
  throw new UsageError(
    series
      ? `"${typed}" fits ${[series, ...others].join(' and ')}. Type one of them exactly.`
      : `Unknown series "${typed}".${didYouMean(typed, codes)}`,
  );
}

function rulesOf(snapshot: Snapshot, candidate: Candidate): ExplainedRule[] {
  const judged = candidate.verdicts.map((verdict): ExplainedRule => {
    const { title, source } = stepOf(snapshot, verdict.step);
    return { ...verdict, title, source };
  });
  // A ranking judges only those still standing; it is listed all the same, so that no rule seems to be missing.
  const ranking = new Set(
    snapshot.candidates.flatMap(({ verdicts }) =>
      verdicts.filter(({ pass, admits }) => pass && !admits).map(({ step }) => step),
    ),
  );
  for (const [at, { id, title, source }] of snapshot.rules.steps.entries()) {
    if (!ranking.has(id) || judged.some(({ step }) => step === id)) continue;
    const earlier = snapshot.rules.steps.slice(0, at).map((step) => step.id);
    const after = judged.findLastIndex(({ step }) => earlier.includes(step));
    judged.splice(after < 0 ? judged.length : after + 1, 0, {
      step: id,
      title,
      source,
      pass: null,
      checks: [],
    });
  }
  return judged;
}

function rankOf(snapshot: Snapshot, candidate: Candidate): SeriesExplanation['rank'] {
  const verdict = lastRanking(snapshot, candidate);
  if (!verdict?.place) return null;
  const { step, place, ranks = [] } = verdict;
  const places = verdictsOf(snapshot, step).map((other) => other.place ?? 0);
  const oneList = new Set(places).size === places.length;
  return {
    step,
    title: stepOf(snapshot, step).title,
    place,
    of: oneList ? Math.max(...places) : null,
    ranks,
  };
}

/** A series converted between the reference and price dates is judged under one code and weighted under another. */
export function codesOf(
  market: Market,
  snapshot: Snapshot,
  series: string,
): { judged: string; weighted: string } {
  if (!market.knows(series)) return { judged: series, weighted: series };
  const successorOf = (code: string): string => market.successor(code, snapshot.priceDate) ?? code;
  const own = candidateOf(snapshot, series);
  const former = snapshot.candidates.filter(
    (one) => one.series !== series && successorOf(one.series) === series,
  );
  const judged = own?.selected ? own : (former.find(({ selected }) => selected) ?? own ?? former[0]);
  return { judged: judged?.series ?? series, weighted: own?.selected ? successorOf(series) : series };
}

/** `reason` is undefined where the record does not hold it. */
export function recordOf(
  snapshot: Snapshot,
  market: Market,
  caps: Caps,
  series: string,
): Omit<SeriesExplanation, 'index' | 'version' | 'reason' | 'excessCrosses' | 'see'> & { reason?: string } {
  const { review, kind, referenceDate, priceDate, effectiveDate, members } = snapshot;
  const { judged, weighted } = codesOf(market, snapshot, series);
  const candidate = candidateOf(snapshot, judged);
  const member = members.find((one) => one.series === weighted);
  const notes = judged === weighted ? [] : [`${judged} was converted into ${weighted} by the price date.`];
  const leaves = member && market.endOf(weighted, effectiveDate);
  if (leaves)
    notes.push(`${weighted} has a ${leaves.type} on ${leaves.date}, before the review takes effect.`);

  const absent = snapshot.removed.includes(weighted)
    ? 'removed'
    : candidate
      ? 'not selected'
      : 'not a candidate';
  const decisions = snapshot.decisions.filter((one) => one.series === judged || one.series === weighted);

  return {
    review,
    kind,
    referenceDate,
    priceDate,
    effectiveDate,
    series,
    member: member !== undefined,
    current: candidate?.current ?? null,
    outcome: member ? (snapshot.added.includes(weighted) ? 'added' : 'kept') : absent,
    reason: member ? whyIn(snapshot, judged) : whyOut(snapshot, judged),
    rules: candidate ? rulesOf(snapshot, candidate) : [],
    rank: candidate ? rankOf(snapshot, candidate) : null,
    weight:
      member && !snapshot.coverage
        ? {
            ...member,
            measure: snapshot.rules.weighting,
            totalBasis: fixed(sum(members.map(({ basis }) => dec(basis)))),
            topFiveCap: caps.topFive ? fixed(dec(caps.topFive)) : null,
            // Earlier releases knew only one method, whatever today's rules say of that date.
            method: members.some(({ capPart }) => capPart) ? 'least-squares' : 'proportional',
            tiedWith: members
              .filter((other) => other !== member && other.capPart === 'tied' && member.capPart === 'tied')
              .map((other) => other.series),
          }
        : null,
    notes: [
      ...notes,
      ...decisions.map(
        ({ action, date, reason: why }) => `The committee decided to ${action} it on ${date}: ${why}`,
      ),
      ...snapshot.notes,
      ...snapshot.rules.assumed.map((assumption) => `Assumed: ${assumption}`),
    ],
    // Those about this series, and those about no series in particular.
    warnings: snapshot.warnings.filter(({ series = judged }) => series === judged),
  };
}
