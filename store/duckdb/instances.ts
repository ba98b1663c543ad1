import { createRequire } from 'node:module';

// An import would have Node read the package's 150 CommonJS files twice: 6% of a replay with nothing changed.
export const duckdb = createRequire(import.meta.url)('@duckdb/node-api') as typeof import('@duckdb/node-api');
