// Removes what no version needs. Age keeps it safe beside a worker, whose new files no manifest names yet.
import { randomUUID } from 'node:crypto';
import { lstatSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Refusal } from '../../methodology/errors.js';
import { findPresence, PRESENCES } from '../running/presence.js';
import { Journal } from '../running/journal.js';
import type { Store } from '../store.js';
import { StoreWalk, recordsIn } from './verify.js';

const DAY = 86_400_000;
/** Far longer than a step takes from writing a file to publishing it. */
const GRACE = DAY;

export interface Pruned {
  what: string;
  count: number;
  bytes: number;
}

/** Of a file, or of a folder with all that is in it. A path that is gone counts as just changed. */
function measure(path: string): { bytes: number; changed: number } {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return { bytes: stats?.size ?? 0, changed: stats?.mtimeMs ?? Infinity };
  try {
    return readdirSync(path)
      .map((name) => measure(join(path, name)))
      .reduce((all, one) => ({ bytes: all.bytes + one.bytes, changed: Math.max(all.changed, one.changed) }), {
        bytes: 0,
        changed: stats.mtimeMs,
      });
  } catch {
    return { bytes: 0, changed: Infinity };
  }
}

/** A step that wants an old object again touches it. Moving it aside first shows whether one just did. */
function removeIfUntouched(store: Store, path: string, since: number): boolean {
  const aside = join(store.scratch, randomUUID());
  mkdirSync(store.scratch, { recursive: true });
  renameSync(path, aside);
  const untouched = measure(aside).changed < since;
  if (untouched) rmSync(aside, { recursive: true, force: true });
  else renameSync(aside, path);
  return untouched;
}

export function pruneStore(store: Store, keepDays: number, dryRun = false): Pruned[] {
  const now = Date.now();
  const walk = new StoreWalk(store);
  walk.readManifests();
  walk.readRecords();
  if (walk.problems.size > 0)
    throw new Refusal(
      'Nothing was removed, because a damaged store cannot say what it needs. Run "bmv verify".',
    );

  function sweep(what: string, paths: string[], age = GRACE): Pruned {
    const removed = paths
      .map((path) => ({ path, ...measure(path) }))
      .filter(
        ({ path, changed }) => changed < now - age && (dryRun || removeIfUntouched(store, path, now - age)),
      );
    return { what, count: removed.length, bytes: removed.reduce((sum, { bytes }) => sum + bytes, 0) };
  }
  const within = (...folder: string[]): string[] =>
    store.list(...folder).map((name) => join(store.root, ...folder, name));

  const journal = new Journal<{ rules?: string }>(store);
  const over = journal
    .recent(Infinity)
    .filter(({ end, owner }) => end ?? (owner && !findPresence(store, owner)));
  const journals = sweep(
    'journals of old runs',
    over.map(({ id }) => join(store.root, 'runs', id)),
    Math.max(GRACE, keepDays * DAY),
  );
  // A rerun needs its what-if rulebook.
  const rulebooks = journal.recent(Infinity).map(({ task }) => task.rules);
  const needed = new Set([...walk.objects, ...rulebooks]);
  const unneeded = store.objects.names().filter((name) => !needed.has(name));
  return [
    sweep('unfinished files', within('tmp')),
    sweep(
      'objects of no version',
      unneeded.map((name) => store.objects.path(name)),
    ),
    sweep(
      'audit records of no version',
      recordsIn(store, 'audit').filter((path) => !walk.audits.has(path)),
    ),
    sweep('traces of dead processes', within(...PRESENCES)),
    journals,
  ];
}
