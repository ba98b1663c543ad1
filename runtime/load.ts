import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { LoadRequest, LoadResult } from '../ingest/load.js';
import type { Store } from '../store/store.js';
import { withTemporal } from './reach.js';
import type { Caller } from './session.js';

/** Temporal's payloads end at 2 MB, and it complains of a quarter of that. */
const MOST_PATH_BYTES = 100_000;

/** Loads files in a workflow of their own, or directly. A dry run stores nothing, so it starts no server. */
export function runLoad(store: Store, request: LoadRequest, caller: Caller): Promise<LoadResult> {
  const { inProcess, signal } = caller;
  return withTemporal(store, { ...caller, inProcess: inProcess || request.dryRun }, async (session) => {
    if (session) {
      const { loadOnTemporal } = await import('./on-temporal.js');
      const paths = JSON.stringify(request.paths);
      if (Buffer.byteLength(paths) <= MOST_PATH_BYTES) return loadOnTemporal(session, request, signal);
      return store.withScratch((folder) => {
        const pathList = join(folder, 'paths.json');
        writeFileSync(pathList, paths);
        return loadOnTemporal(session, { ...request, paths: [], pathList }, signal);
      });
    }
    const { load } = await import('../ingest/load.js');
    return load(store, request, { checkpoint: () => Promise.resolve().then(() => signal.throwIfAborted()) });
  });
}
