import { Refusal } from '../../methodology/errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** npm and some shells pass on a signal that the terminal has already sent. */
const ECHO_WITHIN = 500;

/** Runs `work` with a signal that aborts on Ctrl-C. A second Ctrl-C ends the process at once, which is safe too. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let first: number | undefined;
  const interrupt = (): void => {
    first ??= Date.now();
    if (Date.now() - first > ECHO_WITHIN) process.exit(1);
    controller.abort(new Refusal('Interrupted.'));
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
