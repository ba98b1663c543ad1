// The doubts that go with published figures, in words, for every place that shows them.
import { unique } from '../../methodology/collections.js';
import { FAR_AHEAD, firstDayOf, lastDayOf, LONG_AGO, type Day } from '../../methodology/dates.js';
import { isSeriesFinding } from '../../methodology/findings.js';
import { isFollower } from '../../methodology/official/rulebooks.js';
import { OFFICIAL, type Snapshot } from '../../methodology/results.js';
import type { Entry } from '../../store/results.js';
import { describeDoubts, doubtsOfLevels, doubtsOfReview, type Days, type Standing } from './doubts.js';
import type { CalculationRequest, Plan } from '../planning/plan.js';
import type { Published } from './published.js';

function describeCoverage(entries: readonly Entry[]): string[] {
  const partial = entries.flatMap(({ coverage }) => coverage ?? []);
  if (partial.length === 0) return [];
  const shares = partial.flatMap(({ share }) => (share ? Number(share) : []));
  const range = unique(
    [Math.min(...shares), Math.max(...shares)].map((share) => `${(100 * share).toFixed(1)}%`),
  );
  const covered =
    shares.length > 0
      ? ` Where any is missing, the rest cover ${range.join(' to ')} of the official weight.`
      : '';
  return [
    `Official members without prices are left out: ${unique(partial.flatMap(({ missing }) => missing))
      .sort()
      .join(', ')}.${covered}`,
  ];
}

export const caveatsIn = (entries: readonly Entry[]): string[] => [
  ...describeCoverage(entries),
  ...unique(entries.flatMap(({ caveats = [] }) => caveats)),
];

/** A period's first day has the level of the period before, unless the index starts there. */
const periodsIn = (entries: readonly Entry[], { from = LONG_AGO, to = FAR_AHEAD }: Days): Entry[] =>
  entries.filter((entry, i) => entry.to >= from && (i === 0 ? entry.from <= to : entry.from < to));

export function caveatsOfLevels(published: Published, name: string, days: Days = {}): string[] {
  const ledger = published.ledger(name, 'levels', ({ version }) => version === (days.version ?? version));
  return [
    ...describeDoubts(doubtsOfLevels(published, name, days)),
    ...caveatsIn(periodsIn(ledger?.entries ?? [], days)),
  ];
}

/** With the snapshot's own `warnings`, among which the findings of single series give way to those that move it. */
export function caveatsOfReview(
  published: Published,
  name: string,
  entry: Entry,
  warnings: Snapshot['warnings'] = [],
): string[] {
  const doubts = doubtsOfReview(published, name, entry);
  const harmless = warnings.filter(
    (text) => isSeriesFinding(text) && !doubts.some(({ message }) => message === text),
  );
  return unique([
    ...describeDoubts(doubts),
    ...warnings.filter((text) => !isSeriesFinding(text)),
    ...caveatsIn([warnings.length > 0 ? { ...entry, coverage: undefined } : entry]),
    ...(harmless.length > 0
      ? [
          `${harmless.length} finding(s) in its data are unlikely to move this review: "bmv findings --all" lists them.`,
        ]
      : []),
  ]);
}

/** How a run's index is read afterwards. */
export const nameIn = ({ job }: Plan, index: string): string =>
  job.scope === OFFICIAL || index === job.scope || isFollower(index) ? index : `${index}@${job.scope}`;

function daysOf(request: CalculationRequest): { from: Day; to: Day } {
  if (request.kind === 'close') return { from: request.date, to: request.date };
  if (request.kind === 'replay') return { from: firstDayOf(request.from), to: lastDayOf(request.to) };
  const month = request.kind === 'review' ? request.review : request.month;
  return { from: firstDayOf(month), to: lastDayOf(month) };
}

/** Those of the results that a run was about, whether it calculated or reused them. */
export function caveatsOfRun(published: Published, request: CalculationRequest, plan: Plan): string[] {
  const days = daysOf(request);
  const doubts: Standing[] = [];
  const entries: Entry[] = [];
  for (const { index, reviews, levels } of plan.indices) {
    const name = nameIn(plan, index);
    const reviewed = (reviews ? published.entries(name, 'reviews') : []).filter(
      ({ from, to }) => to >= days.from && from <= days.to,
    );
    doubts.push(...reviewed.flatMap((entry) => (entry.doubts ? doubtsOfReview(published, name, entry) : [])));
    if (levels) doubts.push(...doubtsOfLevels(published, name, days));
    entries.push(...reviewed, ...(levels ? periodsIn(published.entries(name, 'levels'), days) : []));
  }
  return [...describeDoubts(doubts), ...caveatsIn(entries)];
}
