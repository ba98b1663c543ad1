import type { LoadRequest, LoadResult } from '../ingest/request.js';
import { Refusal } from '../methodology/errors.js';
import type { Store } from '../store/store.js';
import type { Failure } from './contract.js';
import { describeFailure } from './journal.js';

/** A refusal is returned, not thrown, so that its list of bad rows arrives whole. */
export async function loadFiles(
  store: Store,
  request: LoadRequest,
  signal: AbortSignal,
): Promise<LoadResult | Failure> {
  const { load } = await import('../ingest/load.js');
  try {
    return await load(store, request, {
      checkpoint: () => Promise.resolve().then(() => signal.throwIfAborted()),
    });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { ...describeFailure(error), message: error.message };
  }
}
