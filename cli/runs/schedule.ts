// The `bmv schedule` commands.
import { ServiceError } from '@temporalio/client';
import { SCHEDULE_NAMES, type ScheduleName } from '../../activities/contract.js';
import type { Day } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';
import { Schedules, type ScheduleStatus } from '../../runtime/schedules.js';
import { openSession, workersOf } from '../../runtime/session.js';
import type { Store } from '../../store/store.js';
import type { Format } from '../options.js';
import { print, say, tell } from '../output.js';
import { clockTime } from './words.js';

async function withSchedules(store: Store, work: (schedules: Schedules) => Promise<void>): Promise<void> {
  const session = await openSession(store, { notify: tell });
  try {
    await work(new Schedules(session));
    if (!workersOf(session)) tell('No worker is running. Scheduled runs wait until you start "bmv worker".');
  } catch (error) {
    if (!(error instanceof ServiceError)) throw error;
    throw new Refusal(`${error.message}: ${error.cause?.message}`);
  } finally {
    await session.close();
  }
}

export const applySchedules = (store: Store, takeOver: boolean | undefined, format: Format): Promise<void> =>
  withSchedules(store, async (schedules) => {
    const rows = [];
    for (const schedule of SCHEDULE_NAMES) {
      const change = await schedules.apply(schedule, takeOver).catch(async (error: unknown) => {
        // Those before it are applied, and `status --check` must know of them.
        await schedules.claim().catch(() => undefined);
        throw error;
      });
      rows.push({ schedule, change });
    }
    await schedules.claim();
    const columns = [
      { key: 'schedule', title: 'Schedule' },
      { key: 'change', title: 'Change' },
    ];
    print(format, { json: rows, columns, rows });
  });

export const listSchedules = (store: Store, format: Format): Promise<void> =>
  withSchedules(store, async (schedules) => {
    const rows = await Promise.all(SCHEDULE_NAMES.map((name) => schedules.status(name)));
    const time = (key: 'last' | 'next') => (row: ScheduleStatus) =>
      format === 'table' && row[key] ? clockTime(row[key], row.timeZone) : row[key];
    print(format, {
      json: rows,
      rows,
      columns: [
        { key: 'schedule', title: 'Schedule' },
        { key: 'state', title: 'State' },
        { key: 'cron', title: 'Cron' },
        { key: 'timeZone', title: 'Time zone' },
        { key: 'runs', title: 'Runs', readable: String },
        { key: 'missed', title: 'Missed', readable: String },
        { key: 'last', title: 'Last', value: time('last') },
        { key: 'next', title: 'Next', value: time('next') },
      ],
      footer: rows.every(({ upToDate }) => upToDate)
        ? []
        : ['temporal.yaml differs: run "bmv schedule apply".'],
    });
  });

/** Without a name, every schedule that is applied. */
export const pauseSchedules = (
  store: Store,
  name: ScheduleName | undefined,
  paused: boolean,
): Promise<void> =>
  withSchedules(store, async (schedules) => {
    for (const schedule of name ? [name] : SCHEDULE_NAMES) {
      if (!name && (await schedules.status(schedule)).state === 'off') continue;
      await schedules.setPaused(schedule, paused);
      say(`${paused ? 'Paused' : 'Resumed'} ${schedule}.`);
    }
    if (!paused)
      tell(
        'Runs that were waiting or fell due during the pause are not made up; "bmv schedule backfill" does that.',
      );
  });

export const triggerSchedule = (store: Store, name: ScheduleName): Promise<void> =>
  withSchedules(store, async (schedules) => {
    await schedules.trigger(name);
    say(`Queued ${name} for today. "bmv status" shows how it goes.`);
  });

export const backfillSchedule = (store: Store, name: ScheduleName, from: Day, to: Day): Promise<void> =>
  withSchedules(store, async (schedules) => {
    await schedules.backfill(name, from, to);
    say(`Queued ${name} from ${from} to ${to}, in order. "bmv status" shows how it goes.`);
  });
