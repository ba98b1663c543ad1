// Why a series is in or out of a review. Every value and verdict is the snapshot's own; nothing is judged again.
import { Spellings } from '../../ingest/codes/spelling.js';
import { latestTables } from '../../ledger/inputs/market-data.js';
import { nameOfRead, readsOfKind } from '../../ledger/inputs/reads.js';
import { TracedContext } from '../../ledger/inputs/traced-context.js';
import type { Published, Versioned } from '../../ledger/reading/published.js';
import { unique } from '../../methodology/collections.js';
import { type Day, type Month, monthOf } from '../../methodology/dates.js';
import { dec, decOrNull, fixed, fixedOrNull, ratio, sum } from '../../methodology/decimal.js';
import { required, UsageError } from '../../methodology/errors.js';
import type { Numeric } from '../../methodology/inputs.js';
import type { Market } from '../../methodology/market/market.js';
import { isLiquidityMeasure, type Measure } from '../../methodology/measures/names.js';
import {
  type Candidate,
  type Member,
  OFFICIAL,
  type ReviewKind,
  type Snapshot,
  type Verdict,
} from '../../methodology/results.js';
import { rulesOn } from '../../methodology/rules/rulebook.js';
import type { Caps } from '../../methodology/rules/schema.js';
import type { Text } from '../../notices/notice.js';
import { didYouMean } from '../../notices/suggest.js';
import { jobInputsOf } from '../baskets.js';
import { reconstitutionOf, whatDecided, whyOutside } from './absence.js';
import { againstOfficialList } from './official-list.js';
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
  version: number;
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
function findSeries(typed: string, codes: readonly string[]): string {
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

const isAdjusted = (measure: string): boolean =>
  measure === 'turnoverFactor' ||
  (isLiquidityMeasure(measure as Measure) && !/^(raw|tradedShare|idleDays)/.test(measure));

/** From the very version of the month-end that the snapshot read, which its hash finds. */
function excessCrossesOf(
  published: Published,
  scope: string,
  snapshot: Versioned<Snapshot>,
  series: string,
): ExcessCrosses | null {
  const { inputs } = snapshot.provenance;
  const read = readsOfKind('month-end', Object.keys(inputs)).findLast(
    ({ month }) => month <= monthOf(snapshot.referenceDate),
  );
  if (!read || snapshot.kind === 'reweight') return null;
  const { month } = read;
  const monthEnd = published.monthEndWith(scope, month, inputs[nameOfRead(read)]);
  const row = monthEnd?.series.find((one) => one.series === series && one.type !== 'adr');
  if (!monthEnd || !row?.excessCross6m || !row.rawValue6m) return null;
  const measures = snapshot.candidates
    .flatMap(({ verdicts }) => verdicts)
    .flatMap(({ checks, ranks = [] }) => [...checks, ...ranks].map(({ measure }) => measure));
  return {
    month,
    version: monthEnd.version,
    removed: fixed(dec(row.excessCross6m)),
    tradedValue: fixed(dec(row.rawValue6m)),
    share: fixedOrNull(ratio(dec(row.excessCross6m), dec(row.rawValue6m))),
    threshold: fixedOrNull(decOrNull(monthEnd.crossThreshold?.value)),
    applied: [...measures, snapshot.rules.weighting].some(isAdjusted),
  };
}

/** A series converted between the reference and price dates is judged under one code and weighted under another. */
function codesOf(market: Market, snapshot: Snapshot, series: string): { judged: string; weighted: string } {
  if (!market.knows(series)) return { judged: series, weighted: series };
  const successorOf = (code: string): string => market.successor(code, snapshot.priceDate) ?? code;
  const own = candidateOf(snapshot, series);
  const former = snapshot.candidates.filter(
    (one) => one.series !== series && successorOf(one.series) === series,
  );
  const judged = own?.selected ? own : (former.find(({ selected }) => selected) ?? own ?? former[0]);
  return { judged: judged?.series ?? series, weighted: own?.selected ? successorOf(series) : series };
}

export async function explainSeries(
  published: Published,
  name: string,
  month: Month,
  typed: string,
  wantedVersion?: number,
): Promise<SeriesExplanation> {
  const snapshot = published.review(name, month, wantedVersion);
  const { review, kind, version, referenceDate, priceDate, effectiveDate, members } = snapshot;
  const { scope, index } = published.address(name);
  const ledger = published.ledger(name, 'reviews', ({ entries }) =>
    entries.some((entry) => entry.name === review && entry.version === version),
  );
  const inputs = await jobInputsOf(published, name, required(ledger, `ledger of ${name} ${review}`));
  const { market } = new TracedContext(inputs);
  const { securities, constituents } = await latestTables(published.store, 'securities', 'constituents');
  const known = [...inputs.loaded.data.tables.securities, ...securities, ...constituents];
  const series = findSeries(typed, unique(known.map((row) => row.series)));

  const { judged, weighted } = codesOf(market, snapshot, series);
  const candidate = candidateOf(snapshot, judged);
  const member = members.find((one) => one.series === weighted);
  const { universe, caps } = rulesOn(inputs.rulebook(index), effectiveDate);
  const see: string[] = [];
  const notes: Text[] =
    judged === weighted ? [] : [`${judged} was converted into ${weighted} by the price date.`];
  let reason = member ? whyIn(snapshot, judged) : whyOut(snapshot, judged);
  if (snapshot.coverage) {
    const unpriced = snapshot.coverage.missing.includes(series)
      ? 'in the official list, but has no prices'
      : 'not in the official list';
    reason = `it is ${member ? 'in the official list' : unpriced}`;
  } else if (kind === 'reweight' && (member ?? !reason)) {
    const reconstitution = reconstitutionOf(published, name, snapshot);
    const admitted = candidate?.verdicts.some(({ admits }) => admits);
    const decided = whatDecided(reconstitution, published.memberChanges(name), judged, priceDate);
    if (!admitted) reason = `a reweight ${member ? 'keeps its members' : 'adds nobody'}; ${decided}`;
    if (reconstitution && candidateOf(reconstitution, judged)) see.push(`${name} ${reconstitution.review}`);
  } else if (!candidate) {
    const parent = universe.parent && (scope === OFFICIAL ? universe.parent : `${universe.parent}@${scope}`);
    reason = whyOutside(market, snapshot, universe, series, parent);
    const parentReview = inputs
      .entries(universe.parent ?? index, 'reviews')
      .findLast((entry) => entry.name <= review);
    if (parent && parentReview && reason.includes(`member of ${parent}`))
      see.push(`${parent} ${parentReview.name}`);
  }
  const leaves = member && market.endOf(weighted, effectiveDate);
  if (leaves)
    notes.push(`${weighted} has a ${leaves.type} on ${leaves.date}, before the review takes effect.`);

  notes.push(...againstOfficialList(inputs, constituents, snapshot, weighted));

  const absent = snapshot.removed.includes(weighted)
    ? 'removed'
    : candidate
      ? 'not selected'
      : 'not a candidate';
  const typedAgain = /^[\w.-]+$/.test(series) ? series : `'${series.replaceAll("'", `'\\''`)}'`;
  const decisions = snapshot.decisions.filter((one) => one.series === judged || one.series === weighted);

  return {
    index: name,
    review,
    kind,
    version,
    referenceDate,
    priceDate,
    effectiveDate,
    series,
    member: member !== undefined,
    current: candidate?.current ?? null,
    outcome: member ? (snapshot.added.includes(weighted) ? 'added' : 'kept') : absent,
    reason: reason ?? 'the snapshot has no record of it',
    rules: candidate ? rulesOf(snapshot, candidate) : [],
    rank: candidate ? rankOf(snapshot, candidate) : null,
    excessCrosses: candidate ? excessCrossesOf(published, scope, snapshot, judged) : null,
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
    see: see.map((target) => `bmv explain ${target} ${typedAgain}`),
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
