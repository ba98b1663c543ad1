import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createAtomically, readIfPresent } from './files.js';
import type { Store } from './store.js';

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

/** Tells this store from others on one cluster, wherever each worker mounts it. */
export function storeIdentity(store: Store): string {
  const path = join(store.root, 'runs', '.store-id');
  if (!existsSync(path)) createAtomically(store.scratch, path, randomUUID());
  return readFileSync(path, 'utf8');
}
