// The outbox: a folder of files for each close, which others collect by its manifest.
// A revision is first recorded whole, in one rename. Anyone can then put its files out, and its manifest last.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { isDay, type Day } from '../../methodology/dates.js';
import {
  createAtomically,
  DamagedFile,
  errorCode,
  readIfPresent,
  readJsonIfPresent,
  replaceAtomically,
  sha256,
  syncFolder,
} from '../disk/files.js';
import type { Store } from '../store.js';
import { ifSound } from '../upkeep/lost.js';

export const OUTBOX = 'outbox';
const RECORDS = 'outbox-records';
const MANIFEST = 'manifest.json';
/** In a revision's record: its manifest, the text of its files, and the copy of the manifest that is moved to the outbox. */
const [KEPT, TEXTS, WAITING] = ['revision.json', 'tables.json.gz', 'waiting'];

export interface OutboxManifest {
  date: Day;
  revision: number;
  /** Nothing is held, stale or missing. */
  complete: boolean;
  dataVersion: number;
  /** Those that the day's closes were about. */
  indices: string[];
  held: string[];
  suspect: string[];
  stale: string[];
  missing: { index: string; table: string; reason: string }[];
  warnings: { index: string; message: string }[];
  files: { path: string; sha256: string; table: string }[];
}

/** Each table as CSV, by its name. */
export type TableTexts = Record<string, string>;

/** For each index, hashes of what its rows were last checked against. They only save time. */
export type Bases = Record<string, { past: string; ahead: number }>;

export const outboxPath = (store: Store, day: Day, file = MANIFEST): string =>
  join(store.root, OUTBOX, day, file);
const recordPath = (store: Store, day: Day, revision: number, file = ''): string =>
  join(store.root, RECORDS, day, String(revision).padStart(6, '0'), file);
const basesPath = (store: Store, day: Day): string => join(store.root, RECORDS, day, 'checked.json');

export const manifestText = (manifest: OutboxManifest): string => `${JSON.stringify(manifest, null, 2)}\n`;

/** Also those that have been collected. */
export const outboxDays = (store: Store): Day[] => store.list(RECORDS).filter(isDay);

export const revisionsOf = (store: Store, day: Day): number[] =>
  store
    .list(RECORDS, day)
    .filter((name) => /^\d{6}$/.test(name))
    .map(Number);

export const readManifest = (path: string): OutboxManifest | undefined =>
  readJsonIfPresent<OutboxManifest>(
    path,
    ({ revision, files, indices }) => revision > 0 && Array.isArray(files) && Array.isArray(indices),
  );

export function recordedRevision(store: Store, day: Day, revision: number): OutboxManifest {
  const path = recordPath(store, day, revision, KEPT);
  const manifest = readManifest(path);
  if (!manifest) throw new DamagedFile(path, 'is missing');
  return manifest;
}

export function lastRevision(store: Store, day: Day): OutboxManifest | undefined {
  const revision = revisionsOf(store, day).at(-1);
  return revision ? recordedRevision(store, day, revision) : undefined;
}

/** Recorded, but its manifest is not out yet. */
export const isWaiting = (store: Store, day: Day, revision: number): boolean =>
  existsSync(recordPath(store, day, revision, WAITING));

export function textsOf(store: Store, { date, revision, files }: OutboxManifest): TableTexts {
  const path = recordPath(store, date, revision, TEXTS);
  const packed = readIfPresent(path);
  if (!packed) throw new DamagedFile(path, 'is missing');
  try {
    const texts = JSON.parse(gunzipSync(packed).toString()) as TableTexts;
    if (files.every((file) => sha256(texts[file.table] ?? '') === file.sha256)) return texts;
  } catch {
    // Reported below.
  }
  throw new DamagedFile(path, 'does not match its hash');
}

/**
 * Records what follows `previous`, in which a table that is as it was keeps its file. Undefined if another process got
 * there first: read its revision and decide again.
 */
export function recordRevision(
  store: Store,
  previous: OutboxManifest | undefined,
  { date, ...said }: Omit<OutboxManifest, 'revision' | 'files'>,
  texts: TableTexts,
): OutboxManifest | undefined {
  // With the records lost, the outbox still knows which numbers are used.
  const before = previous ?? readManifest(outboxPath(store, date));
  if (!previous && revisionsOf(store, date).length > 0) return undefined;
  const revision = (before?.revision ?? 0) + 1;
  const files = Object.entries(texts).map(([table, text]) => {
    const file = { path: `${table}-r${revision}.csv`, sha256: sha256(text), table };
    return previous?.files.find((old) => old.table === table && old.sha256 === file.sha256) ?? file;
  });
  const manifest = { date, revision, ...said, files };
  const target = recordPath(store, date, revision);
  for (const folder of [store.scratch, dirname(target)]) mkdirSync(folder, { recursive: true });
  const work = mkdtempSync(join(store.scratch, 'outbox-'));
  // A temporary folder is for its owner alone, so the record is made inside it.
  const staged = join(work, 'record');
  try {
    mkdirSync(staged);
    writeFileSync(join(staged, TEXTS), gzipSync(JSON.stringify(texts)), { flush: true });
    for (const name of [KEPT, WAITING])
      writeFileSync(join(staged, name), manifestText(manifest), { flush: true });
    syncFolder(staged);
    // No folder can be renamed over one that has files, which settles a race.
    renameSync(staged, target);
  } catch (error) {
    if (existsSync(target)) return undefined;
    throw error;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  syncFolder(dirname(target));
  return manifest;
}

/** A file that is there as it should be is not touched. */
function putFiles(store: Store, manifest: OutboxManifest): void {
  let texts: TableTexts | undefined;
  for (const { path, sha256: hash, table } of manifest.files) {
    const target = outboxPath(store, manifest.date, path);
    const found = readIfPresent(target);
    if (found && sha256(found) === hash) continue;
    texts ??= textsOf(store, manifest);
    (found ? replaceAtomically : createAtomically)(store.scratch, target, texts[table] ?? '');
  }
}

/**
 * Puts out the day's last revision if it is waiting, or with `restore` if any of it is gone or damaged. A waiting manifest
 * can be moved only once, and the earlier ones are removed first, so a slow worker cannot put an old one over a new one.
 */
export function putOut(store: Store, day: Day, restore = false): void {
  const earlier = revisionsOf(store, day);
  const revision = earlier.pop();
  if (!revision || !(restore || isWaiting(store, day, revision))) return;
  const manifest = recordedRevision(store, day, revision);
  const [waiting, target] = [recordPath(store, day, revision, WAITING), outboxPath(store, day)];
  putFiles(store, manifest);
  if (restore && readIfPresent(target)?.toString() !== manifestText(manifest))
    createAtomically(store.scratch, waiting, manifestText(manifest));
  if (revisionsOf(store, day).at(-1) !== revision) return putOut(store, day);
  for (const old of earlier) rmSync(recordPath(store, day, old, WAITING), { force: true });
  mkdirSync(dirname(target), { recursive: true });
  try {
    renameSync(waiting, target);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
  }
  syncFolder(dirname(target));
}

export function basesOf(store: Store, { date, revision }: OutboxManifest): Bases {
  const noted = ifSound(() => readJsonIfPresent<{ revision: number; bases: Bases }>(basesPath(store, date)));
  return noted?.revision === revision ? noted.bases : {};
}

export const noteBases = (store: Store, { date, revision }: OutboxManifest, bases: Bases): void =>
  replaceAtomically(store.scratch, basesPath(store, date), JSON.stringify({ revision, bases }));
