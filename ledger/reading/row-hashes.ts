// The hashes of a data version's rows, which tell whether a result that read them is stale.
import { execFileSync } from 'node:child_process';
import { LRUCache } from 'lru-cache';
import { assetPath } from '../../store/assets.js';
import type { Store } from '../../store/store.js';
import { type DigestsByDay, SpanDigests } from '../inputs/digests.js';

/** Without it, each call of the library on a store with a later load would read the market again. */
const known = new LRUCache<string, SpanDigests>({ max: 32 });

const keyOf = (store: Store, version: number): string => store.root + store.data.sealed(version).hash;

function remember(store: Store, version: number, days: DigestsByDay): SpanDigests {
  const digests = new SpanDigests((source) => days[source] ?? []);
  known.set(keyOf(store, version), digests);
  return digests;
}

export async function digestsByDay(store: Store, version: number): Promise<DigestsByDay> {
  const { loadMarket } = await import('../inputs/market-data.js');
  return (await loadMarket(store, version)).digests.everyDay();
}

/** Saves `rowHashes` a process for each version. The newest comes last, so that its market is the one that stays loaded. */
export async function prepareRowHashes(store: Store, versions: Iterable<number>): Promise<void> {
  for (const version of [...new Set(versions)].sort((a, b) => a - b))
    if (!known.has(keyOf(store, version))) remember(store, version, await digestsByDay(store, version));
}

/** The library answers at once and DuckDB does not, so a version that is not prepared is read in a process of its own. */
export function rowHashes(store: Store, version: number): SpanDigests {
  const prepared = known.get(keyOf(store, version));
  if (prepared) return prepared;
  const args = [assetPath('dist/ledger/reading/print-row-hashes.js'), store.root, String(version)];
  const json = execFileSync(process.execPath, args, { encoding: 'utf8', maxBuffer: Infinity });
  return remember(store, version, JSON.parse(json) as DigestsByDay);
}
