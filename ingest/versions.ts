// Data versions that come from no file.
import { ENGINE } from '../ledger/engine.js';
import { refuseIfNewer } from '../ledger/publishing/holds.js';
import { auditOf, publishVersion } from '../store/data/audit.js';
import { dataVersion } from '../store/data/versions.js';
import { DataDraft } from '../store/data/draft.js';
import type { DataManifest } from '../store/data/manifest.js';
import type { Store } from '../store/store.js';
import { refuseIfDataLost } from '../store/upkeep/lost.js';
import { checkDraft, isChecked } from './checks/findings.js';
import { withLoadContext } from './context.js';

/** Its rows, and the vendors' files that speak for them. */
const contentOf = ({ tables, closes }: DataManifest): string =>
  JSON.stringify([tables, closes?.moves.filter(({ shownBy }) => shownBy.length > 0) ?? []]);

/** Makes a new version equal to an earlier one, unless the latest already is. Its number follows any that was given up. */
export function revert(store: Store, to: number): { version: number; changed: boolean } {
  for (;;) {
    const version = store.data.highestNumber() + 1;
    const [latest, target] = [dataVersion(store), dataVersion(store, to)];
    if (latest.version >= version - 1 && contentOf(latest) === contentOf(target))
      return { version: latest.version, changed: false };
    // Its findings are the earlier version's, and so are the engine and the rules that checked them.
    const cause = { action: `revert to ${to}`, engine: auditOf(store, target)?.engine ?? '', files: [] };
    if (publishVersion(store, { ...target, version, sources: [] }, cause)) return { version, changed: true };
  }
}

/**
 * A new engine, or new built-in rules, calculate on a data version of their own: the same rows, checked again. That way
 * their findings apply, and `--as-of` an earlier version still gives what was published then. True if it made one.
 */
export async function adoptData(store: Store, run: string): Promise<boolean> {
  for (;;) {
    refuseIfDataLost(store);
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
