// Who made each data version, when, and from what. It lies outside the hashed content, which holds no times.
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { packageVersion } from '../assets.js';
import { keepShippedRules } from '../built-in/of-version.js';
import { DamagedFile, readIfPresent, replaceAtomically, sha256 } from '../disk/files.js';
import type { DataManifest } from './manifest.js';
import type { Store } from '../store.js';
import { knownLedgers, newestVersionCalculated, refuseIfDataLost } from '../upkeep/lost.js';

/** What the maker of a data version knows of it. */
export interface Cause {
  /** `load`, or `revert to 3`. */
  action: string;
  /** The scheduled run that loaded it, if one did. */
  run?: string;
  engine: string;
  /** A pipe has no hash, since it can be read only once. */
  files: { path: string; sha256: string | null }[];
}

export interface AuditRecord extends Cause {
  at: string;
  user: string;
  release: string;
}

export function currentUser(): string {
  try {
    return `${userInfo().username}@${hostname()}`;
  } catch {
    // A container may run under an id that has no name.
    return `${process.getuid?.()}@${hostname()}`;
  }
}

/** Named after the manifest, so that the record of a load that crashed or lost a race describes no version. */
export const auditPath = (store: Store, manifest: DataManifest): string =>
  join(store.root, 'audit', `${manifest.version}-${sha256(JSON.stringify(manifest)).slice(0, 16)}.json`);

/** False if another process published that version first. The record goes first, so no version is without one. */
export function publishVersion(store: Store, rows: DataManifest, cause: Cause): boolean {
  const record: AuditRecord = {
    at: new Date().toISOString(),
    user: currentUser(),
    release: packageVersion(),
    ...cause,
  };
  store.data.refuseIfNewestLost(newestVersionCalculated(knownLedgers(store)));
  if (!store.data.isFree(rows.version)) {
    refuseIfDataLost(store);
    return false;
  }
  const manifest = { ...rows, builtIn: rows.builtIn ?? keepShippedRules(store) };
  replaceAtomically(store.scratch, auditPath(store, manifest), JSON.stringify(record));
  return store.data.publish(manifest.version, manifest);
}

/** Undefined for a version made by release 0.1.0. */
export function auditOf(store: Store, manifest: DataManifest): AuditRecord | undefined {
  const path = auditPath(store, manifest);
  const text = readIfPresent(path)?.toString();
  try {
    return text === undefined ? undefined : (JSON.parse(text) as AuditRecord);
  } catch {
    throw new DamagedFile(path, 'is unreadable');
  }
}
