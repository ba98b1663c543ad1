import type { Store } from '../store/store.js';
import type { Caller, Session } from './session.js';

/** Works without a session if no dev server can be had. A cluster that is configured but away is an error instead. */
export async function withTemporal<T>(
  store: Store,
  { inProcess, signal, notify }: Caller,
  work: (session?: Session) => Promise<T>,
): Promise<T> {
  if (inProcess) return work();
  const { openSession } = await import('./session.js');
  const { NoServer } = await import('./dev-server/binary.js');
  const meanwhile = () => import('./on-temporal.js');
  const session = await openSession(store, { notify, signal, meanwhile }).catch((error: unknown) => {
    if (!(error instanceof NoServer) || process.env.BMV_REQUIRE_TEMPORAL) throw error;
    return void notify(`${error.message} Running in-process instead, which gives the same results.`);
  });
  return work(session).finally(() => session?.close());
}
