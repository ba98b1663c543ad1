import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  createAtomically,
  DamagedFile,
  readIfPresent,
  readJsonIfPresent,
  replaceAtomically,
} from '../disk/files.js';
import type { Store } from '../store.js';

/** The process that keeps the store's dev server. */
export interface Keeper {
  /** Its id as a `Presence`. */
  process: string;
  /** The loopback port on which it counts the server's users. */
  port: number;
}

/** What the dev server keeps in a store. None of it is part of any version. */
export class ServerState {
  readonly folder: string;
  readonly database: string;
  readonly log: string;
  private readonly started: string;
  private readonly pid: string;

  constructor(private readonly store: Store) {
    this.folder = join(realpathSync(store.root), 'server');
    this.database = join(this.folder, 'temporal.db');
    this.log = join(this.folder, 'temporal.log');
    this.started = join(this.folder, 'started');
    this.pid = join(this.folder, 'pid');
    mkdirSync(this.folder, { recursive: true });
  }

  private keeperPath(term: number): string {
    return join(this.folder, 'keepers', String(term));
  }

  private terms(): number[] {
    return this.store.list('server', 'keepers').map(Number).filter(Number.isInteger);
  }

  /** Keepers follow each other in numbered terms, so a dead one's lock never has to be broken. */
  lastKeeper(): { term: number; keeper?: Keeper } {
    const term = Math.max(0, ...this.terms());
    const text = readIfPresent(this.keeperPath(term))?.toString();
    return { term, keeper: text ? (JSON.parse(text) as Keeper) : undefined };
  }

  /** False if another process took this term or a later one. */
  claim(term: number, keeper: Keeper): boolean {
    if (!createAtomically(this.store.scratch, this.keeperPath(term), JSON.stringify(keeper))) return false;
    const terms = this.terms();
    if (terms.some((other) => other > term)) return false;
    for (const other of terms) if (other < term) rmSync(this.keeperPath(other), { force: true });
    return true;
  }

  /** A server killed in its first start leaves a database with half its tables, which never opens again. */
  discardUnfinishedDatabase(): void {
    if (existsSync(this.started) && existsSync(this.database)) return;
    rmSync(this.started, { force: true });
    for (const end of ['', '-wal', '-shm', '-journal']) rmSync(this.database + end, { force: true });
  }

  markStarted(): void {
    if (!existsSync(this.started)) writeFileSync(this.started, '', { flush: true });
  }

  serverPid(): number | undefined {
    return Number(readIfPresent(this.pid)?.toString()) || undefined;
  }

  setServerPid(pid: number | undefined): void {
    if (pid) writeFileSync(this.pid, String(pid));
    else rmSync(this.pid, { force: true });
  }
}

const identityPath = (store: Store): string => join(store.root, 'runs', '.store-id');

export function existingIdentity(store: Store): string | undefined {
  const identity = readIfPresent(identityPath(store))?.toString();
  if (identity === '') throw new DamagedFile(identityPath(store), 'is empty');
  return identity;
}

/** Tells this store from others on one cluster, wherever each worker mounts it. A copy has the same. */
export function storeIdentity(store: Store): string {
  if (!existingIdentity(store)) createAtomically(store.scratch, identityPath(store), randomUUID());
  return existingIdentity(store) as string;
}

/** Tells a store from its copies. A folder keeps its inode when it is renamed or mounted elsewhere, and no copy does. */
export function storePlace(store: Store): string {
  storeIdentity(store);
  return String(statSync(join(store.root, 'runs'), { bigint: true }).ino);
}

/** When this store, or this copy of it, got its identity, in epoch milliseconds. */
export function identityMadeAt(store: Store): number {
  const { birthtimeMs, ctimeMs } = statSync(identityPath(store));
  return birthtimeMs || ctimeMs;
}

/** The schedules that Temporal keeps for this store, noted so that `bmv status --check` needs no server. */
export interface AppliedSchedules {
  taskQueue: string;
  timeZone: string;
  schedules: Record<string, { indices?: string[] } | undefined>;
}

const schedulesPath = (store: Store): string => join(store.root, 'runs', '.schedules.json');

export const appliedSchedules = (store: Store): AppliedSchedules | undefined =>
  readJsonIfPresent<AppliedSchedules>(
    schedulesPath(store),
    ({ timeZone, schedules }) => timeZone && schedules,
  );

export const noteSchedules = (store: Store, applied: AppliedSchedules): void =>
  replaceAtomically(store.scratch, schedulesPath(store), JSON.stringify(applied));
