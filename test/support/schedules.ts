// For tests of scheduled runs: a published market, its later rows, and short ways to queue runs and wait for them.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeMarket } from '../../demo/market.js';
import { load } from '../../ingest/load.js';
import { Published } from '../../ledger/reading/published.js';
import { Schedules } from '../../runtime/schedules.js';
import { readSettings } from '../../runtime/settings.js';
import { Store } from '../../store/store.js';
import { tempFolder } from './cli.js';
import { calculate, runsOf, SMALL_MARKET, until, withClient } from './temporal.js';

/** Backfills go by these times, and the clock never reaches them. */
export const IN_2019 = {
  close: { cron: '0 17 * * MON-FRI 2019' },
  'month-end': { cron: '30 17 28-31 * MON-FRI 2019', indices: ['ipc'] },
  review: { cron: '0 18 * * MON-FRI 2019' },
};
export const INBOX = { settleFor: '0s' };

/** A store with the IPC published up to `lastDay`, and the market's later rows to deliver. */
export async function publishedUpTo(lastDay, from, indices = ['ipc']) {
  const [folder, store] = [join(tempFolder(), 'market'), Store.openOrCreate(join(tempFolder(), 'store'))];
  writeMarket(folder, SMALL_MARKET);
  const files = {};
  const rows = (table, first, last = first) =>
    files[table]
      .filter((line, i) => i === 0 || (line.slice(0, 10) >= first && line.slice(0, 10) <= last))
      .join('\n');
  for (const table of ['daily', 'fx']) {
    files[table] = readFileSync(join(folder, `${table}.csv`), 'utf8')
      .trim()
      .split('\n');
    writeFileSync(join(folder, `${table}.csv`), rows(table, '1900', lastDay));
  }
  await load(store, { paths: [folder] });
  await calculate(store.root, { kind: 'replay', from, to: lastDay.slice(0, 7), indices });
  return { store: store.root, rows };
}

export function deliver(store, name, content) {
  mkdirSync(join(store, 'inbox'), { recursive: true });
  writeFileSync(join(store, 'inbox', `${name}.part`), content);
  renameSync(join(store, 'inbox', `${name}.part`), join(store, 'inbox', name));
}

/** Does what `bmv schedule` does on a worker's dev server, without a process for each call. */
export const withSchedules = (store, worker, work) =>
  withClient(worker, (client) => {
    const opened = Store.open(store);
    return work(
      new Schedules({ store: opened, settings: readSettings(opened), endpoint: { ui: 'own' }, client }),
    );
  });

/** Applies a schedule and queues its runs of those days. */
export const backfill = (store, worker, name, from, to = from) =>
  withSchedules(store, worker, async (schedules) => {
    await schedules.apply(name);
    await schedules.backfill(name, from, to);
  });

export const scheduledRuns = (store) =>
  runsOf(store).filter(({ task, owner }) => task.kind === 'scheduled' && !owner);

export const ended = (store, count) =>
  until(`${count} scheduled runs`, () => {
    const runs = scheduledRuns(store);
    return runs.filter(({ end }) => end).length >= count && runs;
  });

export const outcomes = (runs) => runs.map(({ task, end }) => `${task.day} ${end.outcome}`);
export const resultsOf = (store) => new Published(Store.open(store));
export const lastLevelDay = (store, index = 'ipc') => resultsOf(store).levels(index).at(-1).date;
