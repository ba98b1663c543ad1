import type { InboxSettings } from '../ingest/inbox/inbox.js';
import type { LoadRequest } from '../ingest/load.js';
import type { Job, StepControl, StepResult } from '../ledger/job.js';
import type { CalculationRequest, Plan } from '../ledger/planning/plan.js';
import type { RunPlan } from '../ledger/planning/steps.js';
import type { Day } from '../methodology/dates.js';
import { listSeries } from '../methodology/collections.js';
import { OFFICIAL } from '../methodology/results.js';
import { deliveryDays } from '../store/running/deliveries.js';
import type { StepEvent } from '../store/running/journal.js';
import { outboxDays } from '../store/running/outbox.js';
import type { Store } from '../store/store.js';
import type { RunReport, ScheduleInput, IndexStates, LevelStates, StepCall } from './contract.js';
import { writeProFormaFiles } from './deliveries.js';
import { checkHold, checkInbox, type InboxCheck, type Look } from './inbox.js';
import { closeRun, journaled, openRun, type Attempt, type Firing } from './journal.js';
import { publishLevels } from './levels.js';
import { loadFiles } from './load.js';
import { publishMonthEnds } from './month-end.js';
import { plan } from './plan.js';
import { publishReviews } from './reviews.js';
import { publishWatchlists } from './watchlists.js';

/** What activities need from whatever runs them. */
export interface Host {
  /** The attempt that is being made now. */
  attempt(): Attempt;
  inbox(): InboxSettings | Promise<InboxSettings>;
  /** Whether the Temporal server is one that other stores can reach too. */
  shared?: boolean;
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

function summariseInbox({ basis, waitingFor, loaded }: InboxCheck): Summary {
  if (waitingFor) return { state: 'waiting', detail: `for ${waitingFor}` };
  return {
    state: 'done',
    detail: `${loaded} new file${loaded === 1 ? '' : 's'}${basis ? '' : ', nothing due'}`,
  };
}

const summarisePlan = ({ job, leftBehind }: Plan): Summary => ({
  state: 'done',
  detail: `on data version ${job.dataVersion}${leftBehind ? `; leaves behind ${listSeries(leftBehind)}` : ''}`,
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

  const looking =
    <About>(check: (store: Store, about: About, look: Look) => Promise<InboxCheck>) =>
    (call: StepCall, about: About, deadline?: number): Promise<InboxCheck> => {
      const look = async (control: StepControl): Promise<InboxCheck> =>
        check(store, about, {
          run: call.run,
          settings: await host.inbox(),
          deadline: deadline ?? 0,
          control,
        });
      return journaled(store, call, host.attempt(), look, summariseInbox);
    };

  async function planWithDeliveries(
    run: string,
    request: CalculationRequest,
    redo?: string,
  ): Promise<RunPlan> {
    // The steps that deliver come last, so there is nothing after them to calculate again.
    const planned = await plan(
      store,
      run,
      request,
      redo === 'pro-forma' || redo === 'outbox' ? undefined : redo,
    );
    const delivered = planned.job.scope === OFFICIAL && deliveryDays(store).length > 0;
    const outbox = request.kind === 'close' || outboxDays(store).length > 0;
    return { ...planned, ...(delivered && { delivered }), ...(outbox && { outbox }) };
  }

  return {
    ingest: (request: LoadRequest) => loadFiles(store, request, host.attempt().signal),
    openRun: (input: ScheduleInput, firing: Firing) =>
      Promise.resolve(openRun(store, input, firing, host.shared ?? false)),
    checkInbox: looking(checkInbox),
    checkHold: looking(checkHold),
    plan: (call: StepCall, request: CalculationRequest, redo?: string) =>
      journaled(
        store,
        call,
        host.attempt(),
        () => planWithDeliveries(call.run, request, redo),
        summarisePlan,
      ),
    publishMonthEnds: publishing(publishMonthEnds),
    publishReviews: publishing(publishReviews),
    publishLevels: publishing(publishLevels),
    publishWatchlists: publishing(publishWatchlists),
    /** A run that release 0.1.0 began gives no states. */
    writeProForma(
      call: StepCall,
      date: Day | undefined,
      indexStates: IndexStates = { current: [], held: [] },
    ) {
      const write = (control: StepControl) =>
        writeProFormaFiles(store, date ?? undefined, indexStates, control);
      return journaled(store, call, host.attempt(), write, summariseResult);
    },
    deliverOutbox(call: StepCall, date: Day | undefined, states: LevelStates) {
      const deliver = async (control: StepControl) =>
        (await import('./outbox/deliver.js')).deliverOutbox(store, date ?? undefined, states, control);
      return journaled(store, call, host.attempt(), deliver, summariseResult);
    },
    closeRun: (run: string, report: RunReport) => Promise.resolve(closeRun(store, run, report)),
  };
}
