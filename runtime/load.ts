import type { LoadRequest, LoadResult } from '../ingest/load.js';
import type { Store } from '../store/store.js';
import { withTemporal } from './reach.js';
import type { Caller } from './session.js';

/** Loads files in a workflow of their own, or directly. A dry run stores nothing, so it starts no server. */
export function runLoad(store: Store, request: LoadRequest, caller: Caller): Promise<LoadResult> {
  const { inProcess, signal } = caller;
  return withTemporal(store, { ...caller, inProcess: inProcess || request.dryRun }, async (session) => {
    if (session) return (await import('./on-temporal.js')).loadOnTemporal(session, request, signal);
    const { load } = await import('../ingest/load.js');
    return load(store, request, { checkpoint: () => Promise.resolve().then(() => signal.throwIfAborted()) });
  });
}
