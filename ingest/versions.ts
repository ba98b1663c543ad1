// Data versions that come from no file.
import { ENGINE } from '../ledger/engine.js';
import { refuseIfNewer } from '../ledger/publishing/holds.js';
import { auditOf, publishVersion } from '../store/data/audit.js';
import { dataVersion } from '../store/data/versions.js';
import { DataDraft } from '../store/data/draft.js';
import type { Store } from '../store/store.js';
import { checkDraft, isChecked } from './checks/findings.js';
import { withLoadContext } from './context.js';

/** Makes a new version equal to an earlier one, unless the latest already is. */
export function revert(store: Store, to: number): { version: number; changed: boolean } {
  for (;;) {
    const [latest, target] = [dataVersion(store), dataVersion(store, to)];
    if (JSON.stringify(latest.tables) === JSON.stringify(target.tables))
      return { version: latest.version, changed: false };
    const version = latest.version + 1;
    // Its findings are the earlier version's, and so is the engine that checked them.
    const cause = { action: `revert to ${to}`, engine: auditOf(store, target)?.engine ?? '', files: [] };
    if (publishVersion(store, { ...target, version, sources: [] }, cause)) return { version, changed: true };
  }
}

/**
 * A new engine calculates on a data version of its own: the same rows, checked again. That way its findings apply,
 * and `--as-of` an earlier version still gives what the earlier engine published. True if it made one.
 */
export async function adoptData(store: Store, run: string): Promise<boolean> {
  for (;;) {
    const latest = dataVersion(store);
    if (isChecked(store, latest)) return false;
    refuseIfNewer(`Data version ${latest.version} was made`, auditOf(store, latest)?.release);
    const made = await withLoadContext(store, { paths: [] }, undefined, async (context) => {
      const draft = new DataDraft(store, context.db, context.scratch, latest);
      const { findings } = await checkDraft(context, store, draft);
      return draft.publish(findings, [], { action: 'upgrade', run, engine: ENGINE, files: [] });
    });
    if (made) return true;
  }
}
