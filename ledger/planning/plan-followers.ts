// The steps of the indices that follow the official lists.
import { unique } from '../../methodology/collections.js';
import { earliest, FAR_AHEAD, LONG_AGO, latest, type Day } from '../../methodology/dates.js';
import { Refusal, UsageError } from '../../methodology/errors.js';
import { followerOf } from '../../methodology/official/rulebooks.js';
import { lastLoadedDay } from '../../store/data/versions.js';
import { checkIndexIds } from '../inputs/rulebooks.js';
import type { JobInputs } from '../inputs/job-inputs.js';
import type { CalculationRequest, IndexPlan } from './plan.js';

/** The indices named, or else all that have lists. */
export function followedIndices(
  { loaded, rulebooks }: JobInputs,
  { indices, rules, kind }: CalculationRequest,
): string[] {
  if (rules) throw new UsageError('A what-if has no official lists. Leave out --rules or --follow-official.');
  if (kind !== 'replay' && kind !== 'close')
    throw new UsageError('An index that follows the official lists is run by a replay or a close.');
  const listed = unique(loaded.data.tables.constituents.map(({ index }) => index)).filter((id) =>
    rulebooks.has(followerOf(id)),
  );
  const chosen = indices?.length ? checkIndexIds(indices) : listed;
  const lacking = chosen.filter((index) => !listed.includes(index));
  if (chosen.length > 0 && lacking.length === 0) return chosen;
  throw new Refusal(
    `There is no official list${lacking.length > 0 ? ` of ${lacking.join(', ')}` : ''} to follow. Load constituents or a fund's holdings.`,
  );
}

/** A replay covers the range it is given, like any backtest. A close continues what is published. */
export function planFollower(
  inputs: JobInputs,
  followed: string,
  request: CalculationRequest,
  span: { from: Day; to: Day },
): IndexPlan {
  const index = followerOf(followed);
  const restart = request.kind === 'replay';
  const [reviews, levels] = [inputs.entries(index, 'reviews'), inputs.entries(index, 'levels')];
  const from = restart && !request.keepStart ? span.from : (reviews[0]?.name ?? LONG_AGO);
  const lastDay = lastLoadedDay(inputs.loaded.manifest) ?? LONG_AGO;
  const to = earliest(lastDay, restart ? span.to : latest(span.to, levels.at(-1)?.to ?? LONG_AGO));
  const lists = inputs.timetable.between(index, from, to).map(({ review }) => review);
  const [first, last] = [lists[0], lists.at(-1)];
  if (first && last)
    return { index, parents: [], reviews: { from: first, to: last }, levels: { from: first, to }, restart };
  const all = inputs.timetable.between(index, LONG_AGO, FAR_AHEAD);
  throw new Refusal(
    all.length > 0
      ? `No official list of ${followed} falls in that range. Those with prices run from ${all[0]?.review} to ${all.at(-1)?.review}.`
      : `No official list of ${followed} falls on a day with prices. Load daily or trades for those days.`,
  );
}
