// Compares an index with the loaded `constituents` and `official_levels`.
import type { Published } from '../../ledger/reading/published.js';
import { earliest, latest, listDays, type Day } from '../../methodology/dates.js';
import { dec, fixed } from '../../methodology/decimal.js';
import { Refusal } from '../../methodology/errors.js';
import { CURRENCIES, VARIANTS } from '../../methodology/inputs.js';
import { inDollars, inPesos } from '../../methodology/levels/start.js';
import { derivedLists } from '../../methodology/official/list-basket.js';
import { followedBy, isFollower } from '../../methodology/official/rulebooks.js';
import { FOLLOWED, type Snapshot } from '../../methodology/results.js';
import type { Text } from '../../notices/notice.js';
import { ENGLISH, inEnglish } from '../../notices/words.js';
import { dataFindings } from '../../store/data/versions.js';
import { Database } from '../../store/duckdb/database.js';
import { readTables } from '../../store/duckdb/read-inputs.js';
import { publishedIndices } from '../../store/results.js';
import { jobInputsOf } from '../baskets.js';
import { scoreCalls } from './calls.js';
import { describeDiagnoses, summariseGaps, testimonyOf } from './diagnoses.js';
import { Evidence } from './evidence.js';
import { compareOfficialLevels } from './levels.js';
import { compareLists, lateReviews, memberDifferences, summariseMembers } from './members.js';
import type { Difference, LevelSummary, Reconciliation, Tolerances } from './terms.js';
import { compareWeights } from './weights.js';

/** Wrong members cause wrong levels, so they are read first. */
const ORDER: Record<Difference['kind'], number> = {
  missing: 0,
  timing: 0,
  extra: 1,
  calendar: 2,
  level: 3,
  return: 4,
  weight: 5,
};

const byRank = (a: Difference, b: Difference): number =>
  ORDER[a.kind] - ORDER[b.kind] ||
  dec(b.size ?? 0)
    .abs()
    .cmp(dec(a.size ?? 0).abs());

/** An index's own reviews, or for a follower of the official lists, those called beside it. */
function calledReviews(published: Published, name: string): Snapshot[] {
  const index = followedBy(name);
  if (isFollower(name) && !publishedIndices(published.store, FOLLOWED).includes(index)) return [];
  const called = isFollower(name) ? `${index}@${FOLLOWED}` : name;
  return published.entries(called, 'reviews').map((entry) => published.behind.review(called, entry.name));
}

export async function reconcile(
  published: Published,
  name: string,
  tolerances: Tolerances,
  range: { from?: Day; to?: Day } = {},
): Promise<Reconciliation> {
  const { store } = published;
  const data = published.data();
  const inputs = await jobInputsOf(published, name, published.levelsLedger(name));
  const rulebook = inputs.rulebook(published.address(name).index);
  const tables = await Database.with((db) =>
    readTables(db, store, data, ['constituents', 'official_levels']),
  );
  // A what-if with no official rows of its own is held against those of the index it extends.
  const hasRows = (id?: string): boolean =>
    [tables.constituents, tables.official_levels].some((rows) => rows.some(({ index }) => index === id));
  const id = [rulebook.id, rulebook.extends].find(hasRows);
  if (!id)
    throw new Refusal(`Nothing official is loaded for ${name}. Load its constituents or official_levels.`);

  const findings = dataFindings(store, data).filter(({ index }) => !index || index === id);
  const evidence = new Evidence(published, name, inputs, findings);
  const levels = { MXN: evidence.periods.flatMap(inPesos), USD: evidence.periods.flatMap(inDollars) };
  const [first, last] = [levels.MXN[0]?.date, levels.MXN.at(-1)?.date];
  if (!first || !last) throw new Refusal(`${name} is not calculated: no series is eligible.`);
  const span = { from: latest(first, range.from ?? first), to: earliest(last, range.to ?? last) };
  const constituents = tables.constituents.filter(({ index }) => index === id);
  const officialLevels = tables.official_levels.filter(({ index }) => index === id);
  const listRows = constituents.filter(
    ({ date }) => !rulebook.formula && date >= span.from && date <= span.to,
  );

  const lists = compareLists(evidence, listRows);
  const late = isFollower(name) ? [] : lateReviews(evidence, lists);
  const weights = compareWeights(evidence, lists, late, tolerances);
  const differences = [...memberDifferences(evidence, lists, late, tolerances), ...weights.differences];
  const testimony = testimonyOf(evidence, officialLevels, levels, span);
  const summaries: LevelSummary[] = [];
  const warnings: Text[] = derivedLists(listRows);
  for (const currency of CURRENCIES) {
    for (const variant of VARIANTS) {
      const rows = officialLevels.filter((row) => row.variant === variant && row.currency === currency);
      const setting = { evidence, lists, late, diagnoses: testimony.diagnoses, span, tolerances };
      const compared = compareOfficialLevels(setting, { variant, currency }, rows, levels[currency]);
      if (compared) {
        summaries.push(compared.summary);
        differences.push(...compared.differences);
      } else if (rows.length > 0) {
        warnings.push(
          `The official ${variant} levels in ${currency} share no day with ours and are not compared.`,
        );
      }
    }
  }
  if (lists.length === 0 && summaries.length === 0) {
    throw new Refusal(
      `No official row of ${name} falls on a day to compare. Its levels run from ${first} to ${last}.`,
    );
  }
  const listed = new Set(lists.map(({ date }) => date));
  const skipped = [...new Set(listRows.map(({ date }) => date))].filter(
    (date) => !listed.has(evidence.market.calendar.onOrBefore(date)),
  );
  if (skipped.length > 0)
    warnings.push(`We have no level on ${listDays(skipped, 5)}, so those official lists are not compared.`);
  const newest = latest('', constituents.at(-1)?.date ?? '', officialLevels.at(-1)?.date ?? '');
  if (!range.to && newest > last)
    warnings.push(
      `The official rows go on to ${newest}, but our levels end on ${last}; the rest is not compared.`,
    );

  const covered = [...listRows, ...officialLevels]
    .map(({ date }) => date)
    .filter((date) => date >= span.from && date <= span.to)
    .sort();
  const fraction = (value: string): string => fixed(dec(value));
  return {
    index: name,
    from: covered[0] ?? span.from,
    to: covered.at(-1) ?? span.to,
    withinTolerance: !differences.some(({ beyondTolerance }) => beyondTolerance),
    tolerances: {
      members: tolerances.members,
      weight: fraction(tolerances.weight),
      return: fraction(tolerances.return),
      level: fraction(tolerances.level),
    },
    members: lists.length > 0 ? summariseMembers(evidence, lists, late) : null,
    calls: scoreCalls(evidence.market, calledReviews(published, name), constituents).filter(
      ({ listDate }) => listDate >= span.from && listDate <= span.to,
    ),
    weights: weights.summary,
    levels: summaries,
    diagnoses: describeDiagnoses(evidence, testimony),
    gaps: summariseGaps(testimony),
    differences: differences.sort(byRank),
    findings: evidence
      .findings(span.from, span.to, () => true)
      .map((one) => ({ ...one, detail: ENGLISH.detail(one), message: inEnglish(one) })),
    warnings,
  };
}
