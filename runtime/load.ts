import type { LoadRequest, LoadResult } from '../ingest/load.js';
import type { Store } from '../store/store.js';
import { reachTemporal } from './reach.js';

export interface LoadRunOptions {
  inProcess?: boolean;
  signal: AbortSignal;
  notify: (message: string) => void;
}

/** Loads files in a workflow of their own, or directly. A dry run stores nothing, so it starts no server. */
export async function runLoad(
  store: Store,
  request: LoadRequest,
  { inProcess, signal, notify }: LoadRunOptions,
): Promise<LoadResult> {
  const session = inProcess || request.dryRun ? undefined : await reachTemporal(store, notify, signal);
  if (!session) {
    const { load } = await import('../ingest/load.js');
    return load(store, request, { checkpoint: () => Promise.resolve().then(() => signal.throwIfAborted()) });
  }
  try {
    return await (await import('./on-temporal.js')).loadOnTemporal(session, request, signal);
  } finally {
    await session.close();
  }
}
