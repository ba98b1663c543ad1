// Keeps the Temporal Schedules of temporal.yaml.
import { isDeepStrictEqual } from 'node:util';
import {
  ScheduleAlreadyRunning,
  ScheduleNotFoundError,
  type ScheduleDescription,
  type ScheduleHandle,
  type ScheduleOptions,
} from '@temporalio/client';
import { SCHEDULE_NAMES, type ScheduleInput, type ScheduleName } from '../activities/contract.js';
import { dayIn } from '../activities/journal.js';
import { checkChoice } from '../ledger/planning/choice.js';
import type { Day } from '../methodology/dates.js';
import { Refusal, UsageError } from '../methodology/errors.js';
import { identityMadeAt, noteSchedules, storeIdentity, storePlace } from '../store/running/server.js';
import { WORKFLOW_TASK_TIMEOUT, type Session } from './session.js';

/** Runs of one schedule wait for each other and start in the order they were due. */
const IN_ORDER = 'BUFFER_ALL';
/** Between the clocks of this machine and of the cluster. */
const CLOCK_SLACK = 2000;
const HOUR = 3_600_000;
/** Temporal drops the runs that do not fit in a schedule's buffer of 1000. */
const LONGEST_BACKFILL_DAYS = 900;

export interface ScheduleStatus {
  schedule: ScheduleName;
  state: 'active' | 'paused' | 'not applied' | 'off';
  cron?: string;
  timeZone?: string;
  /** False if temporal.yaml has changed since it was applied. */
  upToDate: boolean;
  runs?: number;
  /** Runs that Temporal gave up: later than `catchUp`, or too many at once. */
  missed?: number;
  last?: string;
  next?: string;
}

/** Temporal rewrites a cron line and adds defaults, so what was asked for is kept beside each schedule. */
interface Applied {
  cron: string;
  catchUp: number;
  taskQueue: string;
  args: [ScheduleInput, unknown];
}

const appliedIn = ({ action }: ScheduleDescription): Applied | undefined =>
  action.memo?.applied as Applied | undefined;

export class Schedules {
  constructor(private readonly session: Session) {}

  private handle(name: ScheduleName): ScheduleHandle {
    return this.session.client.schedule.getHandle(`${this.session.settings.taskQueue}-${name}`);
  }

  private async describe(name: ScheduleName): Promise<ScheduleDescription | undefined> {
    try {
      return await this.handle(name).describe();
    } catch (error) {
      if (error instanceof ScheduleNotFoundError) return undefined;
      throw error;
    }
  }

  /**
   * Waits until Temporal has acted on a change, since the dev server may stop right after it.
   * A new schedule counts missed runs only from then.
   */
  private async settle(name: ScheduleName): Promise<void> {
    await this.handle(name).describe();
  }

  private wanted(name: ScheduleName): Applied | undefined {
    const { schedules, timeZone, inbox, steps, catchUp, taskQueue } = this.session.settings;
    if (!schedules[name]) return undefined;
    const { cron, ...choice } = schedules[name];
    if (choice.indices) checkChoice(this.session.store, choice.indices);
    const { deadline, checkEvery } = inbox;
    const [store, place] = [storeIdentity(this.session.store), storePlace(this.session.store)];
    return {
      cron,
      catchUp,
      taskQueue,
      args: [{ schedule: name, store, place, timeZone, deadline, checkEvery, ...choice }, steps],
    };
  }

  private options(name: ScheduleName, applied: Applied): ScheduleOptions {
    const { cron, catchUp, taskQueue, args } = applied;
    const { scheduleId } = this.handle(name);
    return {
      scheduleId,
      spec: { cronExpressions: [cron], timezone: args[0].timeZone },
      policies: { overlap: IN_ORDER, catchupWindow: catchUp },
      action: {
        type: 'startWorkflow',
        workflowType: 'scheduledRun',
        workflowId: scheduleId,
        taskQueue,
        args,
        workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
        memo: { applied },
      },
    };
  }

  /** The dev server is part of the store and is copied with it, so there a copy's schedules are its own. */
  private isCopy(schedule: ScheduleDescription): boolean {
    const { store, endpoint } = this.session;
    const place = appliedIn(schedule)?.args[0].place;
    if (endpoint.ui) return false;
    if (place) return place !== storePlace(store);
    // Release 0.1.0 noted no place, but the store that applied a schedule had its identity by then.
    const { createdAt, lastUpdatedAt = createdAt } = schedule.info;
    return identityMadeAt(store) > Math.max(createdAt.getTime(), lastUpdatedAt.getTime()) + CLOCK_SLACK;
  }

  private checkOurs(schedule: ScheduleDescription): void {
    const same = appliedIn(schedule)?.args[0].store === storeIdentity(this.session.store);
    if (same && !this.isCopy(schedule)) return;
    throw new Refusal(
      `The schedule ${schedule.scheduleId} belongs to another store${same ? ', of which this one is a copy' : ''}. ` +
        'Give this store its own taskQueue in temporal.yaml or, if it replaces the other, run "bmv schedule apply --take-over".',
    );
  }

  /** Refuses if the task queue's schedules are another store's. Otherwise notes them in this one. */
  async claim(): Promise<void> {
    const { store, settings } = this.session;
    const described = await Promise.all(SCHEDULE_NAMES.map((name) => this.describe(name)));
    const found = described.filter((one) => one !== undefined);
    for (const schedule of found) this.checkOurs(schedule);
    const inputs = found.flatMap((schedule) => appliedIn(schedule)?.args[0] ?? []);
    noteSchedules(store, {
      taskQueue: settings.taskQueue,
      timeZone: inputs[0]?.timeZone ?? settings.timeZone,
      schedules: Object.fromEntries(inputs.map(({ schedule, indices }) => [schedule, { indices }])),
    });
  }

  /** The schedule, which must be applied and this store's. */
  async existing(name: ScheduleName): Promise<ScheduleDescription> {
    const schedule = await this.describe(name);
    if (!schedule) throw new Refusal(`The schedule ${name} is not applied. Run "bmv schedule apply" first.`);
    this.checkOurs(schedule);
    return schedule;
  }

  async apply(
    name: ScheduleName,
    takeOver = false,
  ): Promise<'created' | 'updated' | 'unchanged' | 'removed' | 'off'> {
    const wanted = this.wanted(name);
    const current = await this.describe(name);
    if (current && !takeOver) this.checkOurs(current);
    if (current && !wanted) await this.handle(name).delete();
    if (!wanted) return current ? 'removed' : 'off';
    if (current && isDeepStrictEqual(appliedIn(current), wanted)) return 'unchanged';
    const options = this.options(name, wanted);
    try {
      if (current) await this.handle(name).update(({ state }) => ({ ...options, state }));
      else await this.session.client.schedule.create(options);
      await this.settle(name);
      return current ? 'updated' : 'created';
    } catch (error) {
      if (error instanceof ScheduleAlreadyRunning) return this.apply(name, takeOver);
      const { cause = error } = error as Error;
      // The native connection leaves a gRPC error's `details` empty.
      const reason = (cause as Error).message.replace(/\.$/, '');
      const asked = `cron "${wanted.cron}", timeZone ${wanted.args[0].timeZone}`;
      throw new Refusal(`Temporal refused the schedule ${name} (${asked}): ${reason}.`);
    }
  }

  async status(name: ScheduleName): Promise<ScheduleStatus> {
    const wanted = this.wanted(name);
    const current = await this.describe(name);
    if (!current)
      return { schedule: name, state: wanted ? 'not applied' : 'off', cron: wanted?.cron, upToDate: !wanted };
    const { info, state, spec, raw } = current;
    return {
      schedule: name,
      state: state.paused ? 'paused' : 'active',
      cron: appliedIn(current)?.cron,
      timeZone: spec.timezone,
      upToDate: isDeepStrictEqual(appliedIn(current), wanted),
      runs: info.numActionsTaken,
      missed: info.numActionsMissedCatchupWindow + Number(raw.info?.bufferDropped ?? 0),
      last: info.recentActions.at(-1)?.scheduledAt.toISOString(),
      next: state.paused ? undefined : info.nextActionTimes[0]?.toISOString(),
    };
  }

  async setPaused(name: ScheduleName, paused: boolean): Promise<void> {
    await this.existing(name);
    if (paused) await this.handle(name).pause('bmv schedule pause');
    else await this.handle(name).unpause('bmv schedule resume');
    await this.settle(name);
  }

  async trigger(name: ScheduleName): Promise<void> {
    await this.existing(name);
    await this.handle(name).trigger(IN_ORDER);
    await this.settle(name);
  }

  /** Queues every run that the schedule would have started on these days, up to now. */
  async backfill(name: ScheduleName, from: Day, to: Day): Promise<void> {
    const { timezone = 'UTC' } = (await this.existing(name)).spec;
    const start = startOfDay(from, timezone);
    const end = Math.min(startOfDay(to, timezone, 1) - 1000, Date.now());
    if (start > end) throw new UsageError('--from must not be after --to, nor in the future.');
    if (end - start > LONGEST_BACKFILL_DAYS * 24 * HOUR) {
      throw new UsageError(`Backfill at most ${LONGEST_BACKFILL_DAYS} days at a time, or use "bmv replay".`);
    }
    await this.handle(name).backfill({ start: new Date(start), end: new Date(end), overlap: IN_ORDER });
    await this.settle(name);
  }
}

/** When the day `later` days after `day` begins in a time zone. Zones differ by quarters of an hour. */
function startOfDay(day: Day, timeZone: string, later = 0): number {
  const utcMidnight = Date.parse(day) + later * 24 * HOUR;
  let time = utcMidnight - 14 * HOUR;
  while (Date.parse(dayIn(timeZone, time)) < utcMidnight) time += HOUR / 4;
  return time;
}
