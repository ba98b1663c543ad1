// `bmv status`: reads only the store, so it works with no server and during a run.
import type { Task } from '../../activities/contract.js';
import { journalOf } from '../../activities/journal.js';
import { UsageError } from '../../methodology/errors.js';
import { didYouMean } from '../../notices/suggest.js';
import { findPresence, liveWorkers, releaseOf } from '../../store/running/presence.js';
import type { RunRecord } from '../../store/running/journal.js';
import type { DataManifest } from '../../store/data/manifest.js';
import type { Store } from '../../store/store.js';
import type { Format } from '../options.js';
import { print, renderTable, type Column } from '../output.js';
import { counted } from '../prose.js';
import { clockTime, describeTask, duration, firstLine } from './words.js';

type RunStatus = ReturnType<typeof statusOf>;
type LoadedTable = ReturnType<typeof loadedTables>[number];

/** By its id, the start or end of it, or `last`. */
export function findRun(store: Store, name: string): RunRecord<Task> {
  const journal = journalOf(store);
  const ids = journal.ids();
  const matching =
    name === 'last'
      ? journal.recent(1).map(({ id }) => id)
      : ids.filter((id) => id.startsWith(name) || id.endsWith(name));
  if (matching.length === 1 && matching[0]) return journal.read(matching[0]);
  const problem = matching.length > 1 ? `${matching.length} runs match ${name}.` : `There is no run ${name}.`;
  throw new UsageError(
    `${problem}${matching.length > 1 ? '' : didYouMean(name, ids)} "bmv status" lists them.`,
  );
}

/** A run is `interrupted` if its command died, and `stalled` if it is scheduled and no worker is running. */
export function statusOf(store: Store, found: RunRecord<Task>) {
  const journal = journalOf(store);
  const attended = !found.end && (found.owner ? findPresence(store, found.owner) : liveWorkers(store)[0]);
  // Its command may have finished between the two looks.
  const record = found.end || attended ? found : journal.read(found.id);
  const { id, task, runner, workflowId, rerunOf, startedAt, owner, end } = record;
  const steps = journal.steps(record).map((step) => {
    const cutOff = !attended && (step.state === 'running' || step.state === 'retrying');
    return cutOff ? { ...step, state: 'interrupted' as const } : step;
  });
  const waiting = steps.find(({ state }) => state === 'waiting');
  const failed = steps.find(({ state }) => state === 'failed') ?? steps.find(({ error }) => error);
  const plain =
    end?.outcome ?? (attended ? (waiting ? 'waiting' : 'running') : owner ? 'interrupted' : 'stalled');
  const state =
    failed?.state === 'held' && !end?.error && (plain === 'failed' || plain === 'waiting') ? 'held' : plain;
  const reason =
    state === 'stalled'
      ? 'no worker is running'
      : (end?.error ?? (failed ? `${failed.name}: ${failed.error}` : waiting?.detail));
  const until = end ? Date.parse(end.at) : attended ? Date.now() : undefined;
  return {
    run: id,
    what: describeTask(task),
    state,
    runner,
    workflowId,
    rerunOf,
    startedAt,
    endedAt: end?.at,
    milliseconds: until && until - Date.parse(startedAt),
    reason,
    steps,
    warnings: end?.warnings ?? [],
  };
}

const took = { key: 'milliseconds', title: 'Took', readable: (text: string) => duration(Number(text)) };

export function showRun(store: Store, name: string, format: Format): void {
  const status = statusOf(store, findRun(store, name));
  const { run, what, state, runner, startedAt, milliseconds, rerunOf, workflowId, steps, warnings } = status;
  const errors = steps.filter(({ error }) => error).map(({ name, error }) => `${name}: ${error}`);
  const where = runner === 'temporal' ? `on Temporal as workflow ${workflowId}` : 'in-process';
  const unfinished =
    ['failed', 'cancelled', 'interrupted'].includes(state) || (state === 'held' && status.endedAt);
  print(format, {
    json: status,
    heading: [
      `Run ${run}: ${what}${rerunOf ? `, a rerun of ${rerunOf}` : ''}`,
      `Started ${clockTime(startedAt)} ${where}`,
      `State: ${state}${milliseconds ? `, ${duration(milliseconds)}` : ''}`,
    ],
    columns: [
      { key: 'name', title: 'Step' },
      { key: 'state', title: 'State' },
      { key: 'attempts', title: 'Attempts', readable: String },
      took,
      { key: 'detail', title: 'Detail' },
      ...(format === 'csv' ? [{ key: 'error' }] : []),
    ],
    rows: steps,
    footer: [
      ...warnings.map((warning) => `warning: ${warning}`),
      ...(errors.length === 0 && status.reason && state !== 'waiting' ? [status.reason] : errors),
      ...(unfinished ? [`To finish it: bmv rerun ${run}`] : []),
    ],
  });
}

const loadedTables = ({ tables }: DataManifest) =>
  Object.entries(tables).map(([table, files]) => ({
    table,
    rows: files.reduce((sum, { rows }) => sum + rows, 0),
    from: files[0]?.from,
    to: files.at(-1)?.to,
  }));

const TABLE_COLUMNS: Column<LoadedTable>[] = [
  { key: 'table', title: 'Table' },
  { key: 'rows', title: 'Rows', readable: (text) => text.replace(/\B(?=(\d{3})+$)/g, ',') },
  { key: 'from', title: 'From' },
  { key: 'to', title: 'To' },
];

export function showStatus(store: Store, count: number, format: Format): void {
  const latest = store.data.latest();
  const data = latest ? { version: latest.version, tables: loadedTables(latest) } : null;
  const workers = liveWorkers(store).map((worker) => ({
    host: worker.machine.split(' ')[0],
    pid: worker.pid,
    serves: worker.serves,
    release: releaseOf(worker),
  }));
  // Schedules look on many days that owe nothing, which would crowd out the runs that matter.
  const runs = journalOf(store)
    .recent(count * 10)
    .filter(({ end }, i) => i === 0 || end?.outcome !== 'nothing-due')
    .slice(0, count)
    .map((record) => statusOf(store, record));
  const forPeople = format === 'table';
  const done = ({ steps }: RunStatus): string =>
    `${steps.filter(({ state }) => state === 'done').length}/${steps.length}`;
  print<RunStatus>(format, {
    json: { store: store.root, data, workers, runs },
    heading: [
      data ? `Data version ${data.version} in ${store.root}` : `No data is loaded in ${store.root}.`,
      ...(data ? ['', renderTable(TABLE_COLUMNS, data.tables)] : []),
      '',
      workers.length > 0
        ? `${counted(workers.length, 'worker')} running: ${workers.map(({ host, pid, release }) => `release ${release} on ${host} (${pid})`).join(', ')}.`
        : 'No worker is running, so schedules wait.',
    ],
    columns: [
      { key: 'run', title: 'Run' },
      { key: 'what', title: 'What' },
      { key: 'state', title: 'State' },
      { key: 'steps', title: 'Steps', value: done, readable: String },
      {
        key: 'startedAt',
        title: 'Started',
        value: ({ startedAt }) => (forPeople ? clockTime(startedAt) : startedAt),
      },
      took,
      ...(forPeople ? [] : [{ key: 'reason' }]),
    ],
    rows: runs,
    footer: [
      ...runs
        .filter(({ reason }) => reason)
        .map(({ run, state, reason = '' }) => `${run} ${state}: ${firstLine(reason)}`),
      ...journalOf(store)
        .unreadable()
        .map((run) => `${run} has an unreadable journal. Run "bmv verify".`),
      runs[0] ? `For the steps of a run: bmv status ${runs[0].run}` : 'Nothing has run yet.',
    ],
  });
}
