import { adoptData } from '../ingest/versions.js';
import { planRun } from '../ledger/planning/plan-run.js';
import type { CalculationRequest, Plan } from '../ledger/planning/plan.js';
import { stepsFrom, stepsOf } from '../ledger/planning/steps.js';
import { UsageError } from '../methodology/errors.js';
import type { StepEvent } from '../store/running/journal.js';
import type { Store } from '../store/store.js';
import { journalOf } from './journal.js';

/** Plans a run and lists its steps in the journal. `redo` is a step that must be among them. */
export async function plan(
  store: Store,
  run: string,
  request: CalculationRequest,
  redo?: string,
): Promise<Plan> {
  const adopted = await adoptData(store, run);
  const planned = await planRun(store, request);
  if (adopted)
    planned.notes.push(
      `The engine or its built-in rules have changed, so the same data was checked again as version ${planned.job.dataVersion}.`,
    );
  const steps = stepsOf(request, planned);
  if (redo && redo !== 'plan' && redo !== 'inbox' && stepsFrom(redo, steps).size === 0) {
    throw new UsageError(`On the latest data this run has no step ${redo}.`);
  }
  journalOf(store).note(
    run,
    ...steps.map(({ name }): StepEvent => ({ step: name, state: 'pending', attempt: 0 })),
  );
  return planned;
}
