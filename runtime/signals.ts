/** Rejects with the signal's reason as soon as it aborts. The work itself goes on. */
export function unlessAborted<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason as Error);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
  });
}

/** For tidying up, which must not hang on a server that is away. Undefined if it fails or takes too long. */
export const within = <T>(milliseconds: number, work: Promise<T>): Promise<T | undefined> =>
  unlessAborted(work, AbortSignal.timeout(milliseconds)).catch(() => undefined);
