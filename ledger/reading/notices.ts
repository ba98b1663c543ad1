// The notices that go with published figures, for every place that shows them.
import { unique } from '../../methodology/collections.js';
import { type Day, FAR_AHEAD, firstDayOf, lastDayOf, LONG_AGO } from '../../methodology/dates.js';
import { isSeriesFinding } from '../../methodology/findings.js';
import { isFollower } from '../../methodology/official/rulebooks.js';
import { distinct, notice, type Notice } from '../../notices/notice.js';
import { type Acceptable, keyOf } from '../../store/acceptances.js';
import { lastLoadedDay } from '../../store/data/versions.js';
import type { Entry } from '../../store/results.js';
import { noticeOfOldList } from '../inputs/old-list.js';
import type { CalculationRequest, Plan } from '../planning/plan.js';
import { noticesOfGaps } from './checks.js';
import { indicesOf } from '../planning/steps.js';
import {
  type Days,
  effectsOnLevels,
  effectsOnReview,
  type JudgedEffect,
  noticesOfEffects,
} from './effects.js';
import type { Figure } from './figures.js';
import type { Published } from './published.js';

function coverageOf(entries: readonly Entry[]): Notice[] {
  const partial = entries.flatMap(({ coverage }) => coverage ?? []);
  if (partial.length === 0) return [];
  const shares = partial.flatMap(({ share }) => (share ? Number(share) : []));
  const [least, most] = [Math.min(...shares), Math.max(...shares)].map((share) => (100 * share).toFixed(1));
  const missing = unique(partial.flatMap(({ missing }) => missing)).sort();
  if (shares.length === 0) return [notice('coverage', { missing })];
  return [notice(least === most ? 'coverage.share' : 'coverage.range', { missing, least, most })];
}

export const noticesIn = (entries: readonly Entry[]): Notice[] => [
  ...coverageOf(entries),
  ...noticesOfGaps(entries),
  ...distinct(entries.flatMap(({ notices = [] }) => notices)),
];

/** A period's first day has the level of the period before, unless the index starts there. */
const periodsIn = (entries: readonly Entry[], { from = LONG_AGO, to = FAR_AHEAD }: Days): Entry[] =>
  entries.filter((entry, i) => entry.to >= from && (i === 0 ? entry.from <= to : entry.from < to));

/** The findings of single series among a snapshot's warnings that have none of these effects. */
export function harmless(warnings: readonly Notice[], effects: readonly Acceptable[]): Notice[] {
  const nameOf = (finding: Notice): string =>
    keyOf({ id: JSON.stringify([finding.code, finding.series, finding.index, finding.dates]), finding });
  const sized = new Set(effects.map(({ finding }) => nameOf(finding)));
  return warnings.filter((one) => isSeriesFinding(one) && !sized.has(nameOf(one)));
}

/** Of the last of those days that has a level. */
const oldListIn = (published: Published, name: string, { to }: Days): Notice[] =>
  isFollower(name)
    ? noticeOfOldList(name, published.entries(name, 'reviews'), published.lastDay(name, to))
    : [];

/** The latest list is read as today's basket. */
const oldLatestList = (published: Published, name: string, entry: Entry): Notice[] =>
  isFollower(name) && published.findReview(name)?.name === entry.name
    ? noticeOfOldList(name, [entry], lastLoadedDay(published.data()))
    : [];

/** What a figure's ledger says of it, beside the `effects` of its findings. */
export function noticesOfFigure(
  published: Published,
  figure: Figure,
  effects: readonly Acceptable[],
): Notice[] {
  if (figure.kind === 'levels') {
    const { name, days } = figure;
    const ledger = published.ledger(name, 'levels', ({ version }) => version === (days.version ?? version));
    return [...oldListIn(published, name, days), ...noticesIn(periodsIn(ledger?.entries ?? [], days))];
  }
  if (figure.kind !== 'reviews') return [];
  // Among a snapshot's own warnings, the findings of single series give way to those that move it.
  const { entry, warnings = [] } = figure;
  const count = harmless(warnings, effects).length;
  return [
    ...oldLatestList(published, figure.name, entry),
    ...warnings.filter((one) => !isSeriesFinding(one)),
    ...noticesIn([warnings.length > 0 ? { ...entry, coverage: undefined } : entry]),
    ...(count > 0 ? [notice('effect.none', { count })] : []),
  ];
}

function daysOf(request: CalculationRequest): { from: Day; to: Day } {
  if (request.kind === 'close') return { from: request.date, to: request.date };
  if (request.kind === 'replay') return { from: firstDayOf(request.from), to: lastDayOf(request.to) };
  const month = request.kind === 'review' ? request.review : request.month;
  return { from: firstDayOf(month), to: lastDayOf(month) };
}

/** Those of the results that a run was about, whether it calculated or reused them. */
export function noticesOfRun(published: Published, request: CalculationRequest, plan: Plan): Notice[] {
  const days = daysOf(request);
  const effects: JudgedEffect[] = [];
  const entries: Entry[] = [];
  const oldLists: Notice[] = [];
  for (const { name, reviews, levels } of indicesOf(plan)) {
    const reviewed = (reviews ? published.entries(name, 'reviews') : []).filter(
      ({ from, to }) => to >= days.from && from <= days.to,
    );
    effects.push(...reviewed.flatMap((entry) => effectsOnReview(published, name, entry)));
    if (levels) effects.push(...effectsOnLevels(published, name, days));
    if (levels) oldLists.push(...oldListIn(published, name, days));
    entries.push(...reviewed, ...(levels ? periodsIn(published.entries(name, 'levels'), days) : []));
  }
  return [...noticesOfEffects(effects), ...oldLists, ...noticesIn(entries)];
}
