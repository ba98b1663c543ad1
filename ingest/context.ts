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
/** Bytes that are not UTF-8 can trip an assertion in DuckDB's CSV reader, which must end that one query and no more. */
const OPTIONS = { memory_limit: LIMITS.databaseMemory, disable_database_invalidation: 'true' };

export const scratchFile = ({ scratch }: LoadContext): string => join(scratch, randomUUID());

/** Creates a table of rows that are held in memory. `types` gives each column's. */
export const createTable = (
  { db }: Pick<LoadContext, 'db'>,
  name: string,
  types: Record<string, string>,
  rows: readonly object[],
): Promise<void> =>
  db.run(
    `CREATE OR REPLACE TABLE ${name} AS SELECT unnest(from_json($rows, '${JSON.stringify([types])}'), recursive := true)`,
    {
      rows: JSON.stringify(rows),
    },
  );

/** The first column of a query. */
export const valuesOf = async <T = string>({ db }: Pick<LoadContext, 'db'>, query: string): Promise<T[]> =>
  (await db.rows<Record<string, T>>(query)).map((row) => Object.values(row)[0] as T);

export function withLoadContext<T>(
  store: Store,
  request: LoadRequest,
  control: StepControl | undefined,
  work: (context: LoadContext) => Promise<T>,
): Promise<T> {
  async function run(db: Database, scratch: string): Promise<T> {
    let doing = 'loading';
    let cancelled: { reason: unknown } | undefined;
    let running = true;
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
    const defined = new Map<string, Promise<void>>();
    const define = (name: string): Promise<void> => cached(defined, name, () => db.run(namedQuery(name)));
    try {
      await db.run(`SET VARIABLE vwap20 = ${request.close === 'vwap20'}; ${namedQuery('load/macros')}`);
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
  }
  return store.withScratch((scratch) =>
    Database.with((db) => run(db, scratch), { options: OPTIONS, spillTo: join(scratch, 'spill') }),
  );
}

/** DuckDB could not make sense of a file, as opposed to running out of disk or memory or being stopped. */
export const isReadError = (error: unknown): error is Error =>
  error instanceof Error &&
  !('syscall' in error) &&
  !/^(IO Error(?!: Could not read enough bytes)|Out of Memory|INTERRUPT)/i.test(error.message) &&
  error.name === 'Error';
