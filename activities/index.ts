import { Refusal, UsageError } from '../methodology/errors.js';
import type { Day } from '../methodology/dates.js';
import type { StepEvent } from '../store/runs.js';
import type { Store } from '../store/store.js';
import type { Failure, RunReport, ScheduledDay, ScheduleInput, StepCall } from '../workflows/contract.js';
import { stepsFrom, stepsOf } from '../workflows/steps.js';
import type { CalculationRequest, Job, Plan, StepControl, StepResult } from './contract.js';
import { checkInbox, type InboxCheck } from './due.js';
import type { InboxSettings } from './inbox.js';
import type { LoadRequest, LoadResult } from './ingest/load.js';
import {
  closeRun,
  describeFailure,
  journaled,
  journalOf,
  openRun,
  type Attempt,
  type Firing,
} from './journal.js';
import { publishLevels } from './levels.js';
import { publishMonthEnds } from './month-end.js';
import { planRun } from './plan.js';
import { writeProFormaFiles } from './pro-forma.js';
import { publishReviews } from './reviews.js';
import { publishWatchlists } from './watchlists.js';

/** What activities need from whatever runs them. */
export interface Host {
  /** The attempt that is being made now. */
  attempt(): Attempt;
  inbox(): InboxSettings | Promise<InboxSettings>;
}

export type Activities = ReturnType<typeof createActivities>;

type Summary = Pick<StepEvent, 'state' | 'detail'>;

function summariseResult({ published, unchanged, reused, restated }: StepResult): Summary {
  const counts = Object.entries({ published, unchanged, reused }).filter(([, count]) => count > 0);
  const parts = counts.map(([what, count]) => `${count} ${what}`);
  if (restated.length > 0)
    parts.push(`restated ${restated.slice(0, 3).join(', ')}${restated[3] ? '...' : ''}`);
  return { state: 'done', detail: parts.join(', ') };
}

function summariseInbox({ due, waitingFor, loaded }: InboxCheck): Summary {
  if (waitingFor) return { state: 'waiting', detail: `for ${waitingFor}` };
  return {
    state: 'done',
    detail: `${loaded} new file${loaded === 1 ? '' : 's'}${due ? '' : ', nothing due'}`,
  };
}

const summarisePlan = ({ job }: Plan): Summary => ({
  state: 'done',
  detail: `on data version ${job.dataVersion}`,
});

/** The activities of one store. Each can be tried again, also while an earlier attempt still runs. */
export function createActivities(store: Store, host: Host) {
  const publishing =
    <Part>(publish: (store: Store, job: Job, part: Part, control: StepControl) => Promise<StepResult>) =>
    (call: StepCall, job: Job, part: Part): Promise<StepResult> =>
      journaled(
        store,
        call,
        host.attempt(),
        (control) => publish(store, job, part, control),
        summariseResult,
      );

  async function plan(run: string, request: CalculationRequest, redo?: string): Promise<Plan> {
    const planned = await planRun(store, request);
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

  async function writeProForma(date: Day): Promise<StepResult> {
    const files = await writeProFormaFiles(store, date);
    return { published: files.length, unchanged: 0, reused: 0, restated: [], warnings: [] };
  }

  /** A refusal is returned, not thrown, so that its list of bad rows arrives whole. */
  async function ingest(request: LoadRequest): Promise<LoadResult | Failure> {
    const { signal } = host.attempt();
    const { load } = await import('./ingest/load.js');
    try {
      return await load(store, request, {
        checkpoint: () => Promise.resolve().then(() => signal.throwIfAborted()),
      });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { ...describeFailure(error), message: error.message };
    }
  }

  return {
    ingest,
    openRun: (input: ScheduleInput, firing: Firing) => Promise.resolve(openRun(store, input, firing)),
    checkInbox(call: StepCall, day: ScheduledDay, deadline?: number): Promise<InboxCheck> {
      const check = async (control: StepControl): Promise<InboxCheck> =>
        checkInbox(store, await host.inbox(), day, deadline ?? 0, control);
      return journaled(store, call, host.attempt(), check, summariseInbox);
    },
    plan: (call: StepCall, request: CalculationRequest, redo?: string) =>
      journaled(store, call, host.attempt(), () => plan(call.run, request, redo), summarisePlan),
    publishMonthEnds: publishing(publishMonthEnds),
    publishReviews: publishing(publishReviews),
    publishLevels: publishing(publishLevels),
    publishWatchlists: publishing(publishWatchlists),
    writeProForma: (call: StepCall, date: Day) =>
      journaled(store, call, host.attempt(), () => writeProForma(date), summariseResult),
    closeRun: (run: string, report: RunReport) => Promise.resolve(closeRun(store, run, report)),
  };
}
