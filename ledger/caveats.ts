// The doubts that go with published figures, for every place that shows them.
import { unique } from '../methodology/collections.js';
import { FAR_AHEAD, firstDayOf, lastDayOf, LONG_AGO, type Day } from '../methodology/dates.js';
import { OFFICIAL } from '../methodology/results.js';
import type { Entry } from '../store/results.js';
import type { CalculationRequest, Plan } from './planning/plan.js';
import type { Published } from './published.js';

interface Days {
  from?: Day;
  to?: Day;
}

const caveatsIn = (entries: readonly Entry[]): string[] =>
  unique(entries.flatMap(({ caveats = [] }) => caveats));

/** A period's first day has the level of the period before, unless the index starts there. */
export const caveatsOfLevels = (
  entries: readonly Entry[],
  { from = LONG_AGO, to = FAR_AHEAD }: Days = {},
): string[] =>
  caveatsIn(entries.filter((entry, i) => entry.to >= from && (i === 0 ? entry.from <= to : entry.from < to)));

/** How a run's index is read afterwards. */
export const nameIn = ({ job }: Plan, index: string): string =>
  job.scope === OFFICIAL || index === job.scope ? index : `${index}@${job.scope}`;

function daysOf(request: CalculationRequest): Required<Days> {
  if (request.kind === 'close') return { from: request.date, to: request.date };
  if (request.kind === 'replay') return { from: firstDayOf(request.from), to: lastDayOf(request.to) };
  const month = request.kind === 'review' ? request.review : request.month;
  return { from: firstDayOf(month), to: lastDayOf(month) };
}

/** Those of the results that a run was about, whether it calculated or reused them. */
export function caveatsOfRun(published: Published, request: CalculationRequest, plan: Plan): string[] {
  const days = daysOf(request);
  return unique(
    plan.indices.flatMap(({ index, reviews, levels }) => {
      const name = nameIn(plan, index);
      const reviewed = reviews ? published.entries(name, 'reviews') : [];
      return [
        ...caveatsIn(reviewed.filter(({ from, to }) => to >= days.from && from <= days.to)),
        ...(levels ? caveatsOfLevels(published.entries(name, 'levels'), days) : []),
      ];
    }),
  );
}
