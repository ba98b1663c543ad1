// Compares two versions of a review or of the levels, two reviews, or two rule sets.
import { loadMarket } from '../../ledger/inputs/market-data.js';
import type { Published } from '../../ledger/reading/published.js';
import type { Month } from '../../methodology/dates.js';
import { Refusal, required, UsageError } from '../../methodology/errors.js';
import { Market } from '../../methodology/market/market.js';
import { type Level, OFFICIAL, type Snapshot } from '../../methodology/results.js';
import { worded } from '../../notices/words.js';
import { type Entry, type Ledger, publishedIndices } from '../../store/results.js';
import { reconstitutionOf, whatDecided } from '../explain/absence.js';
import { whyIn, whyOut } from '../explain/verdicts.js';
import { type Causes, causesOf, ledgersAround, rulebookOf, type Versions } from './causes.js';
import {
  type BasketDifference,
  compareBaskets,
  compareLevels,
  type LevelDifference,
  type Renaming,
  underLaterCodes,
} from './figures.js';
import { compareRules } from './rules.js';

export interface Side {
  index: string;
  /** Null where levels alone are compared. */
  review: Month | null;
  version: number;
  dataVersion: number;
  /** When two reviews are compared: the level at which each took effect. */
  level?: Level;
}

export interface Diff extends Partial<BasketDifference>, Causes {
  kind: 'review-versions' | 'level-versions' | 'reviews' | 'rule-sets';
  before: Side;
  after: Side;
  levels: LevelDifference | null;
  /** Between two reviews: the changes of code, under the last of which each member is compared. */
  renamed?: Renaming[];
}

const sideOf = (index: string, { name, version, dataVersion }: Entry): Side => ({
  index,
  review: name,
  version,
  dataVersion,
});

function lastTwo(subject: string, latest: number, hint = ''): Versions {
  if (latest > 1) return [latest - 1, latest];
  throw new Refusal(`${subject} only one version, so there is nothing to compare.${hint}`);
}

const levelsIn = (published: Published, name: string): Level[] =>
  published.ledger(name, 'levels') ? published.levels(name) : [];

/** The same series' fate on both sides, where those are the same review. */
function sideBySide(first: Snapshot, second: Snapshot): BasketDifference {
  return compareBaskets(first, second, (series, change) => {
    const lacking = change === 'added' ? first : second;
    const absent = lacking.kind === 'reweight' ? 'not a member going into the reweight' : 'not a candidate';
    return `${change === 'added' ? 'was out: ' : ''}${whyOut(lacking, series) ?? absent}`;
  });
}

export async function diffReviewVersions(
  published: Published,
  name: string,
  month: Month,
  wanted?: Versions,
): Promise<Diff> {
  const { name: review, version } = published.reviewEntry(name, month);
  const versions = wanted ?? lastTwo(`${name} ${review} has`, version, ' Name a second review or index.');
  const [first, second] = [
    published.review(name, review, versions[0]),
    published.review(name, review, versions[1]),
  ];
  const ledgers = ledgersAround(published, name, 'reviews', versions, ({ entries }, number) =>
    entries.some((entry) => entry.name === review && entry.version === number),
  );
  const reversed = versions[0] > versions[1];
  const baskets = sideBySide(first, second);
  const notable = baskets.members.map(({ series }) => series);
  const causes = await causesOf(published, name, 'reviews', ledgers, { review, notable, reversed });
  const fields = (Object.keys({ ...first, ...second }) as (keyof typeof first)[]).filter(
    (key) =>
      key !== 'version' &&
      key !== 'provenance' &&
      JSON.stringify(worded(first[key])) !== JSON.stringify(worded(second[key])),
  );
  if (notable.length === 0)
    causes.notes.push(`The snapshots differ in their record of: ${fields.join(', ')}.`);

  // The levels as they stood on either side of the restatement; within one data version they cannot be told apart.
  const [older, newer] = ledgers.map(({ dataVersion }) => dataVersion) as Versions;
  const levelsAt = (asOf: number): Level[] => levelsIn(published.at(asOf), name);
  const replayed = (published.ledger(name, 'levels')?.dataVersion ?? 0) >= newer;
  const [was, now] = reversed ? [newer, older] : [older, newer];
  return {
    kind: 'review-versions',
    before: sideOf(name, published.reviewEntry(name, review, versions[0])),
    after: sideOf(name, published.reviewEntry(name, review, versions[1])),
    ...baskets,
    levels: older !== newer && replayed ? compareLevels(levelsAt(was), levelsAt(now)) : null,
    ...causes,
  };
}

export async function diffLevelVersions(
  published: Published,
  name: string,
  wanted?: Versions,
): Promise<Diff> {
  const versions =
    wanted ??
    lastTwo(
      `The levels of ${name} have`,
      published.levelsLedger(name).version,
      ' Name a review or a second index.',
    );
  const side = (version: number): Side => ({
    index: name,
    review: null,
    version,
    dataVersion: published.levelsLedger(name, version).dataVersion,
  });
  const [before, after] = [side(versions[0]), side(versions[1])];
  const ledgers = ledgersAround(
    published,
    name,
    'levels',
    versions,
    ({ version }, number) => version === number,
  );
  return {
    kind: 'level-versions',
    before,
    after,
    levels: compareLevels(
      published.levels(name, 'MXN', versions[0]),
      published.levels(name, 'MXN', versions[1]),
    ),
    ...(await causesOf(published, name, 'levels', ledgers, { reversed: versions[0] > versions[1] })),
  };
}

/** The conversions that an earlier review's members went through by a later one's price date, in order. */
async function renamedBetween(published: Published, earlier: Snapshot, later: Snapshot): Promise<Renaming[]> {
  const { data } = await loadMarket(published.store, published.data().version);
  const codes = new Set(earlier.members.map(({ series }) => series));
  return new Market(data).events(earlier.priceDate, later.priceDate).flatMap((event) => {
    if (event.type !== 'conversion' || !event.other || !codes.has(event.series)) return [];
    codes.add(event.other);
    return { from: event.series, to: event.other };
  });
}

export async function diffReviews(published: Published, name: string, months: [Month, Month]): Promise<Diff> {
  const [first, second] = [published.review(name, months[0]), published.review(name, months[1])];
  const [earlier, later] = first.review > second.review ? [second, first] : [first, second];
  const renamed = await renamedBetween(published, earlier, later);
  const compared = (snapshot: Snapshot): Snapshot =>
    snapshot === later ? snapshot : underLaterCodes(snapshot, renamed);
  const [reconstitution, changes] = [reconstitutionOf(published, name, later), published.memberChanges(name)];
  const baskets = compareBaskets(compared(first), compared(second), (series) => {
    const verdict =
      later.kind === 'reconstitution' ? (whyIn(later, series) ?? whyOut(later, series)) : undefined;
    const since = reconstitution && {
      ...reconstitution,
      priceDate: earlier.priceDate,
    };
    return verdict ?? whatDecided(since, changes, series, later.priceDate);
  });
  const side = ({ review, effectiveDate }: Snapshot): Side => {
    const level = published.behind.lastLevel(name, effectiveDate);
    return {
      ...sideOf(name, published.reviewEntry(name, review)),
      ...(level?.date === effectiveDate && { level }),
    };
  };
  const rulebook = rulebookOf(published, name, required(published.ledger(name, 'reviews'), 'ledger'));
  return {
    kind: 'reviews',
    before: side(first),
    after: side(second),
    ...baskets,
    renamed,
    levels: null,
    inputs: [],
    rules: compareRules(rulebook, rulebook, [[first.effectiveDate, second.effectiveDate]]),
    notes: [
      ...renamed.map(({ from, to }) => `${from} changed its code to ${to}, which is no trade.`),
      `Weights are those of each price date, ${first.priceDate} and ${second.priceDate}, so they include the price moves between. This is no trade list.`,
    ],
  };
}

/** A built-in index is taken as it ran beside the what-if, from the same start on the same data. */
function besideWhatIf(published: Published, name: string, other: string): string {
  const { scope } = published.address(other);
  const ran = scope !== OFFICIAL && name !== scope && publishedIndices(published.store, scope).includes(name);
  // A parent that ran only for its members has no levels there.
  const fuller = ran && !published.ledger(`${name}@${scope}`, 'levels') && published.indices().includes(name);
  return ran && !fuller ? `${name}@${scope}` : name;
}

export function diffRuleSets(published: Published, [one, other]: [string, string], month?: Month): Diff {
  if (one === other)
    throw new UsageError(`Name two different indices, or ${one} alone for two versions of its levels.`);
  const isWhatIf = (name: string): boolean =>
    published.indices().includes(name) && published.address(name).scope === name;
  const first = isWhatIf(other) ? besideWhatIf(published, one, other) : one;
  const second = isWhatIf(one) ? besideWhatIf(published, other, one) : other;
  const shared = published
    .entries(first, 'reviews')
    .filter(({ name }) => published.findReview(second, name)?.name === name);
  const review = month ?? shared.at(-1)?.name;
  const ledgerOf = (name: string): Ledger =>
    published.ledger(name, 'reviews') ?? published.levelsLedger(name);
  const side = (name: string): Side =>
    review
      ? sideOf(name, published.reviewEntry(name, review))
      : {
          index: name,
          review: null,
          version: ledgerOf(name).version,
          dataVersion: ledgerOf(name).dataVersion,
        };
  const [before, after] = [side(first), side(second)];
  const levels = compareLevels(levelsIn(published, first), levelsIn(published, second), true);
  const starts = [first, second].map((name) => levels && published.behind.lastLevel(name, levels.from)?.pr);
  const days = month ? [published.reviewEntry(first, month).to] : ledgerOf(first).entries.map(({ to }) => to);
  const [was, now] = [ledgerOf(first).dataVersion, ledgerOf(second).dataVersion];
  return {
    kind: 'rule-sets',
    before,
    after,
    ...(review && sideBySide(published.review(first, review), published.review(second, review))),
    levels,
    inputs: [],
    rules: compareRules(
      rulebookOf(published, first, ledgerOf(first)),
      rulebookOf(published, second, ledgerOf(second)),
      days.map((day) => [day, day]),
    ),
    notes: [
      ...(starts[0] === starts[1]
        ? []
        : [
            `They stood at different levels on ${levels?.from}, so each gap is between their returns since then.`,
          ]),
      ...(first !== one || second !== other
        ? [`${first !== one ? first : second} is the built-in index as it ran beside the what-if.`]
        : []),
      ...(was === now
        ? []
        : [`They were last calculated on data versions ${was} and ${now}, so the data may differ too.`]),
    ],
  };
}
