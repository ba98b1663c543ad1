import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { StepControl } from '../ledger/job.js';
import { cached } from '../methodology/collections.js';
import { Refusal } from '../methodology/errors.js';
import { namedQuery } from '../store/assets.js';
import { Database } from '../store/duckdb/database.js';
import type { Store } from '../store/store.js';
import { LIMITS } from './limits.js';
import type { LoadRequest } from './request.js';

/** What the steps of one load share. */
export interface LoadContext {
  db: Database;
  request: LoadRequest;
  scratch: string;
  /** Runs the macros of `sql/<name>.sql`, the first time they are asked for. */
  define(name: string): Promise<void>;
  /** Throws once the load is cancelled. */
  checkpoint(progress?: string): Promise<void>;
}

const WATCH_MS = 200;

export const scratchFile = ({ scratch }: LoadContext): string => join(scratch, randomUUID());

export function withLoadContext<T>(
  store: Store,
  request: LoadRequest,
  control: StepControl | undefined,
  work: (context: LoadContext) => Promise<T>,
): Promise<T> {
  return store.withScratch((scratch) =>
    Database.with(
      async (db) => {
        let doing = 'loading';
        let cancelled: { reason: unknown } | undefined;
        const checkpoint = async (progress = doing): Promise<void> => {
          if (cancelled) throw cancelled.reason;
          await control?.checkpoint((doing = progress));
        };
        // One query can run for minutes, so heartbeats and cancellation cannot wait for its end.
        const watch = setInterval(() => {
          checkpoint().catch((reason: unknown) => {
            cancelled = { reason };
            if (running) db.connection.interrupt();
          });
        }, WATCH_MS);
        let running = true;
        try {
          const defined = new Map<string, Promise<void>>();
          const define = (name: string): Promise<void> =>
            cached(defined, name, () => db.run(namedQuery(name)));
          await db.run(`SET VARIABLE vwap20 = ${request.close === 'vwap20'}`);
          await define('load/macros');
          return await work({ db, request, scratch, define, checkpoint });
        } catch (error) {
          if (cancelled) throw cancelled.reason;
          if (!(error instanceof Error && error.message.startsWith('Out of Memory'))) throw error;
          throw new Refusal(
            `The load needs more than its limit of ${LIMITS.databaseMemory} of memory while ${doing}. Load fewer or smaller files at a time.`,
          );
        } finally {
          running = false;
          clearInterval(watch);
        }
      },
      { options: { memory_limit: LIMITS.databaseMemory }, spillTo: join(scratch, 'spill') },
    ),
  );
}

/** DuckDB could not make sense of a file, as opposed to running out of disk or memory or being stopped. */
export const isReadError = (error: unknown): error is Error =>
  error instanceof Error &&
  !('syscall' in error) &&
  !/^(IO Error(?!: Could not read enough bytes)|Out of Memory|INTERRUPT)/i.test(error.message) &&
  error.name === 'Error';
