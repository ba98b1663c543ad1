import { randomBytes } from 'node:crypto';
import { readlinkSync, rmSync, statSync, utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { packageVersion } from '../assets.js';
import { errorCode, readIfPresent, replaceAtomically } from '../disk/files.js';
import type { Store } from '../store.js';

const TOUCH_EVERY = 5000;
/** Generous, because a busy process touches late and the clocks of two machines differ. */
const GONE_AFTER = 120_000;

/** A process at work on the store, on this machine or another that mounts it. */
export interface Presence {
  id: string;
  role: 'command' | 'worker' | 'server';
  machine: string;
  pid: number;
  /** For a worker: the server, namespace and task queue that it serves. */
  serves?: string;
  release?: string;
}

/** Only 0.1.0 did not say. */
export const releaseOf = ({ release = '0.1.0' }: Presence): string => release;

/** Our own, which count however long this process was suspended. */
const own = new Set<string>();

export const PRESENCES = ['server', 'processes'];
const pathOf = (store: Store, id: string): string => join(store.root, ...PRESENCES, id);

/** Where a process id means something. Two containers may share a host name and not their ids. */
export function thisMachine(): string {
  try {
    return `${hostname()} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return hostname();
  }
}

export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A killed process stays listed until its parent collects it, which a container may never do.
    return !/\) Z /.test(readIfPresent(`/proc/${pid}/stat`)?.toString() ?? '');
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** The process with this id, if it is still there. */
export function findPresence(store: Store, id: string): Presence | undefined {
  const touched = statSync(pathOf(store, id), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const fresh = own.has(id) || Date.now() - touched < GONE_AFTER;
  const text = fresh && readIfPresent(pathOf(store, id))?.toString();
  if (!text) return undefined;
  const presence = JSON.parse(text) as Presence;
  return presence.machine !== thisMachine() || isRunning(presence.pid) ? presence : undefined;
}

export const liveWorkers = (store: Store): Presence[] =>
  store
    .list(...PRESENCES)
    .flatMap((id) => findPresence(store, id) ?? [])
    .filter(({ role }) => role === 'worker');

/** Shows this process as present until it leaves or dies. */
export function announce(store: Store, role: Presence['role'], serves?: string) {
  const id = `${role}-${randomBytes(4).toString('hex')}`;
  const path = pathOf(store, id);
  const release = packageVersion();
  const presence: Presence = { id, role, machine: thisMachine(), pid: process.pid, serves, release };
  replaceAtomically(store.scratch, path, JSON.stringify(presence));
  own.add(id);
  const timer = setInterval(() => {
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // A share that is away for a moment is touched next time.
    }
  }, TOUCH_EVERY).unref();
  const leave = (): void => {
    clearInterval(timer);
    own.delete(id);
    rmSync(path, { force: true });
  };
  return { id, leave };
}
