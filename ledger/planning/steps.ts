// A plan as a graph of named steps. Workflows run it, so it imports only types.
import type { CalculationRequest, IndexPlan, MonthEndPlan, Plan } from './plan.js';

export interface RunPlan extends Plan {
  /** Pro-forma files have been delivered from the results that this run may restate. */
  delivered?: boolean;
}

/** One unit of a run, which succeeds, fails and is tried again as a whole. */
export type Step = {
  name: string;
  index?: string;
  /** Earlier steps that it waits for. */
  needs: string[];
  /** Runs on what there is, even if some of those failed. */
  regardless?: boolean;
} & (
  | { kind: 'month-end'; year: MonthEndPlan }
  | { kind: 'reviews' | 'levels' | 'watchlists'; plan: IndexPlan }
  | { kind: 'pro-forma'; date?: string }
);

function indexSteps(plan: IndexPlan, monthEnds: string[]): Step[] {
  const { index, parents, underlying } = plan;
  const inputs = [...monthEnds, ...parents.map((parent) => `reviews:${parent}`)];
  const needs = {
    reviews: inputs,
    levels: [`reviews:${index}`, ...(underlying ? [`levels:${underlying}`] : [])],
    watchlists: [...inputs, `reviews:${index}`],
  };
  return (['reviews', 'levels', 'watchlists'] as const)
    .filter((kind) => plan[kind])
    .map((kind) => ({ name: `${kind}:${index}`, kind, index, needs: needs[kind], plan }));
}

/** Each step is listed after those it needs. */
export function stepsOf(request: CalculationRequest, plan: RunPlan): Step[] {
  const steps = plan.monthEnds.map((year): Step => ({
    name: `month-end:${year.year}`,
    kind: 'month-end',
    needs: [],
    year,
  }));
  const monthEnds = steps.map(({ name }) => name);
  steps.push(...plan.indices.flatMap((index) => indexSteps(index, monthEnds)));
  const date = request.kind === 'close' && plan.job.scope === 'official' ? request.date : undefined;
  if (date || plan.delivered) {
    const needs = steps.map(({ name }) => name);
    steps.push({ name: 'pro-forma', kind: 'pro-forma', needs, regardless: true, date });
  }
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
