import type { Store } from '../store/store.js';
import type { Session } from './session.js';

/** Undefined if no dev server can be had. A cluster that is configured but away is an error instead. */
export async function reachTemporal(
  store: Store,
  notify: (message: string) => void,
  signal: AbortSignal,
): Promise<Session | undefined> {
  const { openSession } = await import('./session.js');
  const { NoServer } = await import('./dev-server/binary.js');
  try {
    return await openSession(store, { notify, signal, meanwhile: () => import('./on-temporal.js') });
  } catch (error) {
    if (!(error instanceof NoServer) || process.env.BMV_REQUIRE_TEMPORAL) throw error;
    notify(`${error.message} Running in-process instead, which gives the same results.`);
    return undefined;
  }
}
