import { hasShippedRules, keepShippedRules } from '../store/built-in/of-version.js';
import { DamagedFile } from '../store/disk/files.js';
import type { ObjectName } from '../store/disk/objects.js';
import { DataDraft } from '../store/data/draft.js';
import type { Store } from '../store/store.js';
import { applyTo } from './merge/apply.js';
import { allFindings } from './checks/findings.js';
import type { LoadContext } from './context.js';
import type { ParsedFile } from './read/file.js';

function isSound(store: Store, object: ObjectName | undefined): boolean {
  try {
    if (object) store.objects.read(object);
    return true;
  } catch (error) {
    if (error instanceof DamagedFile) return false;
    throw error;
  }
}

/** Whether any file of the latest data version is missing or altered. */
export function isDamaged(store: Store): boolean {
  const latest = store.data.latest();
  const files = Object.values(latest?.tables ?? {}).flat();
  return ![
    latest?.findings,
    latest?.builtIn?.object,
    ...files.flatMap(({ object, days }) => [object, days]),
  ].every((name) => isSound(store, name));
}

/** The same rows give the same bytes, so files that hold all of a damaged table or year can write it again. */
export async function repair(
  store: Store,
  context: LoadContext,
  files: readonly ParsedFile[],
): Promise<void> {
  const latest = store.data.latest();
  if (!latest) return;
  if (hasShippedRules(latest)) keepShippedRules(store);
  const { securities } = latest.tables;
  const tables = securities?.every(({ object }) => isSound(store, object)) ? { securities } : {};
  const fresh = new DataDraft(store, context.db, context.scratch, { ...latest, tables });
  await applyTo(fresh, context, files);
  fresh.restore(latest);
  if (isSound(store, latest.findings)) return;
  store.objects.putJson(
    await allFindings(context, store, new DataDraft(store, context.db, context.scratch, latest)),
  );
}
