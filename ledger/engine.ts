// The engine's identity: a hash of everything that calculates, so that no change to it can pass unnoticed.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { assetPath } from '../store/assets.js';

/** Files and folders of the built package. The rules in data/ are left out: each result records the hash of its own. */
const CALCULATING = [
  'dist/methodology',
  'dist/activities',
  'dist/ingest/checks',
  'dist/ledger',
  'dist/store',
  'sql/checks',
  'sql/facts.sql',
  'sql/liquidity',
  'sql/market',
];
/** The libraries that do our arithmetic. */
const LIBRARIES = ['@duckdb/node-api', 'date-fns', 'decimal.js'];

function filesOf(root: string, name: string): string[] {
  if (statSync(join(root, name)).isFile()) return [name];
  return readdirSync(join(root, name), { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.(js|sql)$/.test(file))
    .map((file) => `${name}/${file.replaceAll(sep, '/')}`)
    .sort();
}

/** The identity of the package that is built in `root`. */
export function engineOf(root: string): string {
  const hash = createHash('sha256');
  for (const file of CALCULATING.flatMap((name) => filesOf(root, name))) {
    // A checkout on Windows may have other line ends.
    hash.update(`${file}\0${readFileSync(join(root, file), 'utf8').replaceAll('\r\n', '\n')}\0`);
  }
  const require = createRequire(import.meta.url);
  for (const name of LIBRARIES) hash.update((require(`${name}/package.json`) as { version: string }).version);
  return hash.digest('hex').slice(0, 16);
}

/** Taken as the code is loaded, so that a worker whose files are upgraded under it does not pass for the new release. */
export const ENGINE = engineOf(assetPath(''));
