// The journal of runs. It lives in the store, so that `bmv status` needs no server.
import { randomBytes } from 'node:crypto';
import { appendFileSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { compareText } from '../../methodology/dates.js';
import {
  DamagedFile,
  listFolder,
  readIfPresent,
  readJsonIfPresent,
  replaceAtomically,
} from '../disk/files.js';
import type { Store } from '../store.js';

export type StepState =
  'pending' | 'running' | 'waiting' | 'retrying' | 'done' | 'failed' | 'held' | 'blocked' | 'cancelled';

export type Outcome = 'succeeded' | 'nothing-due' | 'failed' | 'cancelled';

export interface RunRecord<Task> {
  id: string;
  task: Task;
  runner: 'temporal' | 'in-process';
  startedAt: string;
  /** The `Presence` of the command that waits for the run. A scheduled run has none. */
  owner?: string;
  workflowId?: string;
  rerunOf?: string;
  /** For a scheduled run on a cluster: the `storePlace` of the store that opened it. */
  place?: string;
  end?: {
    at: string;
    outcome: Outcome;
    /** The last word on each step: a killed worker cannot write its own. */
    steps: { name: string; state: StepState; error?: string }[];
    error?: string;
    warnings?: string[];
  };
}

export interface StepEvent {
  step: string;
  state: StepState;
  attempt: number;
  /** What the step is doing, waiting for, or has done. */
  detail?: string;
  error?: string;
}

export interface StepStatus {
  name: string;
  state: StepState;
  attempts: number;
  /** From the start of its first attempt to its latest news. */
  milliseconds?: number;
  detail?: string;
  error?: string;
}

type TimedEvent = StepEvent & { at: number };

/** Each process appends to a file of its own, because appends from two machines can overwrite each other. */
const OWN_LOG = `steps-${randomBytes(4).toString('hex')}.jsonl`;

const WORTH_PACKING = 2048;

/** Ids sort by time: `20190315-230000-4f9c21`. */
export const runId = (start: Date, unique = randomBytes(3).toString('hex')): string =>
  `${start.toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-')}-${unique}`;

function parseEvents(text = ''): TimedEvent[] {
  return text.split('\n').flatMap((line) => {
    try {
      return line ? [JSON.parse(line) as TimedEvent] : [];
    } catch {
      return []; // cut short by a crash or a full disk
    }
  });
}

export class Journal<Task> {
  constructor(private readonly store: Store) {}

  private path(id: string, file = ''): string {
    return join(this.store.root, 'runs', id, file);
  }

  has(id: string): boolean {
    return existsSync(this.path(id, 'run.json'));
  }

  /** Oldest first, to the second. */
  ids(): string[] {
    return this.store.list('runs').filter((id) => this.has(id));
  }

  /** Newest first, without the unreadable ones. */
  recent(count: number): RunRecord<Task>[] {
    const ids = this.ids();
    const oldestSecond = ids.at(-count)?.slice(0, 15) ?? '';
    return ids
      .filter((id) => id >= oldestSecond)
      .flatMap((id) => this.readIfSound(id) ?? [])
      .sort((a, b) => compareText(b.startedAt, a.startedAt))
      .slice(0, count);
  }

  unreadable(): string[] {
    return this.ids().filter((id) => !this.readIfSound(id) && this.has(id));
  }

  read(id: string): RunRecord<Task> {
    const path = this.path(id, 'run.json');
    const record = readJsonIfPresent<RunRecord<Task>>(path, (one) => one.id && one.task && one.startedAt);
    if (!record) throw new DamagedFile(path, 'is missing');
    return record;
  }

  private readIfSound(id: string): RunRecord<Task> | undefined {
    try {
      return this.read(id);
    } catch (error) {
      if (error instanceof DamagedFile) return undefined;
      throw error;
    }
  }

  write(record: RunRecord<Task>): void {
    replaceAtomically(this.store.scratch, this.path(record.id, 'run.json'), JSON.stringify(record));
  }

  note(id: string, ...events: StepEvent[]): void {
    const lines = events.map((event) => `\n${JSON.stringify({ ...event, at: Date.now() })}`);
    try {
      appendFileSync(this.path(id, OWN_LOG), lines.join(''));
    } catch {
      // News of a step must not replace the step's own result or error.
    }
  }

  /** Packs the logs of a run that is ending, which would otherwise take more room than its day's prices. */
  pack(id: string): void {
    try {
      for (const file of listFolder(this.path(id)).filter((name) => name.endsWith('.jsonl'))) {
        const text = readIfPresent(this.path(id, file)) ?? '';
        if (text.length < WORTH_PACKING) continue;
        const packed = `steps-${randomBytes(4).toString('hex')}.jsonl.gz`;
        replaceAtomically(this.store.scratch, this.path(id, packed), gzipSync(text));
        rmSync(this.path(id, file), { force: true });
      }
    } catch {
      // They read just as well unpacked.
    }
  }

  private eventsIn(id: string, file: string): TimedEvent[] {
    const bytes = readIfPresent(this.path(id, file));
    try {
      return parseEvents((bytes && file.endsWith('.gz') ? gunzipSync(bytes) : bytes)?.toString());
    } catch {
      return []; // run.json has the last word on each step
    }
  }

  /** In the order they were planned. */
  steps({ id, end }: RunRecord<Task>): StepStatus[] {
    const events = listFolder(this.path(id))
      .filter((file) => file.startsWith('steps-'))
      .flatMap((file) => this.eventsIn(id, file))
      .sort((a, b) => a.at - b.at);
    const steps = new Map<string, StepStatus>();
    const starts = new Map<string, number>();
    for (const { step: name, state, attempt, at, detail, error } of events) {
      const before = steps.get(name);
      // An attempt that was given up for lost may still report. A run that plans again starts its steps afresh.
      if (state === 'pending') starts.delete(name);
      else if (before && attempt < before.attempts && before.state !== 'waiting') continue;
      if (attempt > 0 && !starts.has(name)) starts.set(name, at);
      const milliseconds = attempt > 0 ? at - (starts.get(name) ?? at) : undefined;
      steps.set(name, { name, state, attempts: attempt, milliseconds, detail, error });
    }
    for (const step of steps.values()) {
      if (end && !['done', 'failed', 'held'].includes(step.state)) step.state = 'cancelled';
    }
    for (const { name, state, error } of end?.steps ?? []) {
      const known = steps.get(name) ?? { name, attempts: 0 };
      steps.set(name, { ...known, state, error, ...(state !== 'done' && { detail: undefined }) });
    }
    return [...steps.values()];
  }
}
