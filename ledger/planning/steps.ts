// A plan as a graph of named steps. Workflows run it, so it imports only types.
import type { Job } from '../job.js';
import type { CalculationRequest, IndexPlan, MonthEndPlan, Plan } from './plan.js';

export interface RunPlan extends Plan {
  /** Pro-forma files have been delivered from the results that this run may restate. */
  delivered?: boolean;
  /** The run is a close, or may correct one. Releases before 0.3.0 had no outbox. */
  outbox?: boolean;
}

/** One unit of a run, which succeeds, fails and is tried again as a whole. */
export type Step = {
  name: string;
  /** As it is read afterwards. */
  index?: string;
  /** Earlier steps that it waits for. */
  needs: string[];
  /** Runs on what there is, even if some of those failed. */
  regardless?: boolean;
  /** Official steps whose results it can take over. It waits for them, but does not rest on them. */
  after?: string[];
} & (
  | { kind: 'month-end'; job: Job; year: MonthEndPlan }
  | { kind: 'reviews' | 'levels' | 'watchlists'; job: Job; plan: IndexPlan }
  | { kind: 'pro-forma' | 'outbox'; date?: string }
);

/** How a run's index is read afterwards. */
export const nameIn = ({ job }: Plan, index: string): string =>
  job.scope === 'official' || index === job.scope || index.includes('@') ? index : `${index}@${job.scope}`;

/** A built-in index that runs in another scope, only for the sake of the index there. */
export const isCompanion = (name: string): boolean => name.includes('@') && !name.endsWith('@official');

export const plansOf = (plan: Plan): Plan[] => [plan, ...(plan.others ?? [])];

/** The indices of every scope. */
export const indicesOf = (plan: Plan): (IndexPlan & { name: string })[] =>
  plansOf(plan).flatMap((part) => part.indices.map((one) => ({ ...one, name: nameIn(part, one.index) })));

/** The steps of the first scope go by plain ids. Those of the others say whose they are. */
function stepsOfScope(part: Plan, isFirst: boolean): Step[] {
  const { job } = part;
  const named = (kind: string, id: string): string => `${kind}:${isFirst ? id : nameIn(part, id)}`;
  const after = (kind: string, id: string) => !isFirst && { after: [`${kind}:${id}`] };
  const monthEnds = part.monthEnds.map((year): Step => {
    const id = String(year.year);
    return {
      name: named('month-end', id),
      kind: 'month-end',
      needs: [],
      ...after('month-end', id),
      job,
      year,
    };
  });
  const indices = part.indices.flatMap((plan): Step[] => {
    const { index, parents, underlying } = plan;
    const inputs = [...monthEnds.map(({ name }) => name), ...parents.map((id) => named('reviews', id))];
    const needs = {
      reviews: inputs,
      levels: [named('reviews', index), ...(underlying ? [named('levels', underlying)] : [])],
      watchlists: [...inputs, named('reviews', index)],
    };
    return (['reviews', 'levels', 'watchlists'] as const)
      .filter((kind) => plan[kind])
      .map((kind) => ({
        name: named(kind, index),
        kind,
        index: nameIn(part, index),
        needs: needs[kind],
        ...after(kind, index),
        job,
        plan,
      }));
  });
  return [...monthEnds, ...indices];
}

/** Each step is listed after those it needs. */
export function stepsOf(request: CalculationRequest, plan: RunPlan): Step[] {
  const steps = plansOf(plan).flatMap((part) => stepsOfScope(part, part === plan));
  const deliver = (kind: 'pro-forma' | 'outbox', date?: string): void =>
    void steps.push({ name: kind, kind, needs: steps.map(({ name }) => name), regardless: true, date });
  const close = request.kind === 'close' ? request.date : undefined;
  const officialClose = plan.job.scope === 'official' ? close : undefined;
  if (officialClose || plan.delivered) deliver('pro-forma', officialClose);
  if (plan.outbox) deliver('outbox', close);
  const planned = new Set(steps.map(({ name }) => name));
  return steps.map((step) => ({ ...step, needs: step.needs.filter((name) => planned.has(name)) }));
}

/** The named step and all that follows from it. Everything follows from the inbox and the plan. */
export function stepsFrom(first: string, steps: Step[]): Set<string> {
  const everything = first === 'inbox' || first === 'plan';
  const reached = new Set<string>();
  for (const { name, needs } of steps) {
    if (everything || name === first || needs.some((need) => reached.has(need))) reached.add(name);
  }
  return reached;
}
