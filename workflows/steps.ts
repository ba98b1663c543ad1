import type { CalculationRequest, IndexPlan, Plan, StepResult } from '../activities/contract.js';
import type { Activities } from '../activities/index.js';
import type { StepCall } from './contract.js';

export interface Step {
  name: string;
  index?: string;
  /** Earlier steps that it waits for. */
  needs: string[];
  /** Runs on what there is, even if some of those failed. */
  regardless?: boolean;
  start(activities: Activities, call: StepCall): Promise<StepResult>;
}

function indexSteps({ job }: Plan, plan: IndexPlan, monthEnds: string[]): Step[] {
  const { index, parents, underlying } = plan;
  const inputs = [...monthEnds, ...parents.map((parent) => `reviews:${parent}`)];
  const reviews = `reviews:${index}`;
  const steps: (Step | undefined)[] = [
    plan.reviews && {
      name: reviews,
      index,
      needs: inputs,
      start: (activities, call) => activities.publishReviews(call, job, plan),
    },
    plan.levels && {
      name: `levels:${index}`,
      index,
      needs: underlying ? [reviews, `levels:${underlying}`] : [reviews],
      start: (activities, call) => activities.publishLevels(call, job, plan),
    },
    plan.watchlists && {
      name: `watchlists:${index}`,
      index,
      needs: [...inputs, reviews],
      start: (activities, call) => activities.publishWatchlists(call, job, plan),
    },
  ];
  return steps.filter((step) => step !== undefined);
}

/** A plan as a graph of steps, each listed after those it needs. */
export function stepsOf(request: CalculationRequest, plan: Plan): Step[] {
  const steps = plan.monthEnds.map((year): Step => ({
    name: `month-end:${year.year}`,
    needs: [],
    start: (activities, call) => activities.publishMonthEnds(call, plan.job, year),
  }));
  const monthEnds = steps.map(({ name }) => name);
  steps.push(...plan.indices.flatMap((index) => indexSteps(plan, index, monthEnds)));
  if (request.kind === 'close') {
    steps.push({
      name: 'pro-forma',
      needs: steps.map(({ name }) => name),
      regardless: true,
      start: (activities, call) => activities.writeProForma(call, request.date),
    });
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
