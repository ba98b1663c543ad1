// Starting and ending DuckDB takes longer than many a step's queries, so an emptied instance waits a moment for the next.
import { createRequire } from 'node:module';
import type { DuckDBInstance } from '@duckdb/node-api';

// An import would have Node read the package's 150 CommonJS files twice, which every command would wait for.
export const duckdb = createRequire(import.meta.url)('@duckdb/node-api') as typeof import('@duckdb/node-api');

const KEPT_FOR = 5000;

type Options = Record<string, string>;

const idle = new Map<DuckDBInstance, { options: string; expiry: NodeJS.Timeout }>();

/** An instance that no one else is using. */
export function takeInstance(options: Options): Promise<DuckDBInstance> {
  for (const [instance, kept] of idle) {
    if (kept.options !== JSON.stringify(options)) continue;
    clearTimeout(kept.expiry);
    idle.delete(instance);
    return Promise.resolve(instance);
  }
  return duckdb.DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    // What one use has read must not outlive it.
    enable_external_file_cache: 'false',
    ...(process.env.BMV_THREADS && { threads: process.env.BMV_THREADS }),
    ...options,
  });
}

export function keepInstance(options: Options, instance: DuckDBInstance): void {
  const expiry = setTimeout(() => {
    idle.delete(instance);
    instance.closeSync();
  }, KEPT_FOR).unref();
  idle.set(instance, { options: JSON.stringify(options), expiry });
}
