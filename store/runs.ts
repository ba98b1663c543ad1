// The journal of runs. It lives in the store, so that `bmv status` needs no server.
import { randomBytes } from 'node:crypto';
import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { compareText } from '../methodology/dates.js';
import { DamagedFile, listFolder, readIfPresent, replaceAtomically } from './files.js';
import type { Store } from './store.js';

export type StepState =
  'pending' | 'running' | 'waiting' | 'retrying' | 'done' | 'failed' | 'blocked' | 'cancelled';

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

  /** Newest first. */
  recent(count: number): RunRecord<Task>[] {
    const ids = this.ids();
    const oldestSecond = ids.at(-count)?.slice(0, 15) ?? '';
    return ids
      .filter((id) => id >= oldestSecond)
      .map((id) => this.read(id))
      .sort((a, b) => compareText(b.startedAt, a.startedAt))
      .slice(0, count);
  }

  read(id: string): RunRecord<Task> {
    const text = readIfPresent(this.path(id, 'run.json'))?.toString() ?? '';
    try {
      return JSON.parse(text) as RunRecord<Task>;
    } catch {
      throw new DamagedFile(this.path(id, 'run.json'), 'is unreadable');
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

  /** In the order they were planned. */
  steps({ id, end }: RunRecord<Task>): StepStatus[] {
    const events = listFolder(this.path(id))
      .filter((file) => file.endsWith('.jsonl'))
      .flatMap((file) => parseEvents(readIfPresent(this.path(id, file))?.toString()))
      .sort((a, b) => a.at - b.at);
    const steps = new Map<string, StepStatus>();
    const starts = new Map<string, number>();
    for (const { step: name, state, attempt, at, detail, error } of events) {
      const before = steps.get(name);
      // An attempt that was given up for lost may still report.
      if (before && attempt < before.attempts && before.state !== 'waiting') continue;
      if (attempt > 0 && !starts.has(name)) starts.set(name, at);
      const milliseconds = attempt > 0 ? at - (starts.get(name) ?? at) : undefined;
      steps.set(name, { name, state, attempts: attempt, milliseconds, detail, error });
    }
    for (const step of steps.values()) {
      if (end && step.state !== 'done' && step.state !== 'failed') step.state = 'cancelled';
    }
    for (const { name, state, error } of end?.steps ?? []) {
      const known = steps.get(name) ?? { name, attempts: 0 };
      steps.set(name, { ...known, state, error, ...(state !== 'done' && { detail: undefined }) });
    }
    return [...steps.values()];
  }
}
