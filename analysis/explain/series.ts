// Why a series is in or out of a review. Every value and verdict is the snapshot's own; nothing is judged again.
import { latestTables } from '../../ledger/inputs/market-data.js';
import { nameOfRead, readsOfKind } from '../../ledger/inputs/reads.js';
import { TracedContext } from '../../ledger/inputs/traced-context.js';
import type { Published, Versioned } from '../../ledger/reading/published.js';
import { unique } from '../../methodology/collections.js';
import { type Month, monthOf } from '../../methodology/dates.js';
import { dec, decOrNull, fixed, fixedOrNull, ratio } from '../../methodology/decimal.js';
import { required } from '../../methodology/errors.js';
import { isLiquidityMeasure, type Measure } from '../../methodology/measures/names.js';
import { OFFICIAL, type Snapshot } from '../../methodology/results.js';
import { rulesOn } from '../../methodology/rules/rulebook.js';
import { jobInputsOf } from '../baskets.js';
import { reconstitutionOf, whatDecided, whyOutside } from './absence.js';
import { againstOfficialList } from './official-list.js';
import { codesOf, type ExcessCrosses, findSeries, recordOf, type SeriesExplanation } from './record.js';
import { candidateOf } from './verdicts.js';

export type { ExcessCrosses, ExplainedRule, SeriesExplanation } from './record.js';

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

export async function explainSeries(
  published: Published,
  name: string,
  month: Month,
  typed: string,
  wantedVersion?: number,
): Promise<SeriesExplanation> {
  const snapshot = published.review(name, month, wantedVersion);
  const { review, kind, version, priceDate, effectiveDate, members } = snapshot;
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
  const record = recordOf(snapshot, market, caps, series);
  let { reason } = record;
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
  const typedAgain = /^[\w.-]+$/.test(series) ? series : `'${series.replaceAll("'", `'\\''`)}'`;

  return {
    index: name,
    version,
    ...record,
    reason: reason ?? 'the snapshot has no record of it',
    excessCrosses: candidate ? excessCrossesOf(published, scope, snapshot, judged) : null,
    see: see.map((target) => `bmv explain ${target} ${typedAgain}`),
    notes: [...againstOfficialList(inputs, constituents, snapshot, weighted), ...record.notes],
  };
}
