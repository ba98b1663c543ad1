// An emptied DuckDB waits a moment for its next use: 13% off a small market's replay in a process that has run one.
import { createRequire } from 'node:module';
import type { DuckDBInstance } from '@duckdb/node-api';
import { LRUCache } from 'lru-cache';

// An import would have Node read the package's 150 CommonJS files twice: 6% of a replay with nothing changed.
export const duckdb = createRequire(import.meta.url)('@duckdb/node-api') as typeof import('@duckdb/node-api');

type Options = Record<string, string>;

/** Their options, as JSON. One that is taken is left open. */
const idle = new LRUCache<DuckDBInstance, string>({
  ttl: 5000,
  ttlAutopurge: true,
  dispose: (_, instance, reason) => reason === 'expire' && instance.closeSync(),
});

/** An instance that no one else is using. */
export async function takeInstance(options: Options): Promise<DuckDBInstance> {
  for (const [instance, kept] of idle)
    if (kept === JSON.stringify(options) && idle.delete(instance)) return instance;
  return duckdb.DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    // What one use has read must not outlive it.
    enable_external_file_cache: 'false',
    ...(process.env.BMV_THREADS && { threads: process.env.BMV_THREADS }),
    ...options,
  });
}

export const keepInstance = (options: Options, instance: DuckDBInstance): void =>
  void idle.set(instance, JSON.stringify(options));
