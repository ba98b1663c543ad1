import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { load, type LoadRequest, type LoadResult } from '../activities/ingest/load.js';
import { Refusal } from '../methodology/errors.js';
import { Store } from '../store/store.js';
import type { Format } from './options.js';
import { print, warn } from './output.js';

export type LoadOptions = Omit<LoadRequest, 'paths' | 'columns'> & {
  column?: LoadRequest['columns'];
  format: Format;
};

/** Runs the load in this process. Ctrl-C stops it through its checkpoints, so that it clears up. */
async function runLoad(store: Store, request: LoadRequest): Promise<LoadResult> {
  let stopped = false;
  const stop = (): void => void (stopped = true);
  process.once('SIGINT', stop).once('SIGTERM', stop);
  try {
    return await load(store, request, {
      checkpoint: () =>
        stopped ? Promise.reject(new Refusal('Stopped. Nothing was loaded.')) : Promise.resolve(),
    });
  } finally {
    process.off('SIGINT', stop).off('SIGTERM', stop);
  }
}

function outcome({ version, changed }: LoadResult, dryRun = false): string {
  if (!changed)
    return version > 0 ? `Nothing new: the data is still version ${version}.` : 'The files have no rows.';
  return dryRun
    ? `Dry run: nothing was stored. Loading would make data version ${version + 1}.`
    : `Loaded as data version ${version}.`;
}

export async function loadCommand(folder: string, paths: string[], options: LoadOptions): Promise<void> {
  const { format, column, ...settings } = options;
  const request = { ...settings, columns: column, paths: paths.map((path) => resolve(path)) };
  // A dry run must not even start a store.
  const standIn = request.dryRun && !Store.exists(folder) ? mkdtempSync(join(tmpdir(), 'bmv-')) : undefined;
  try {
    const result = await runLoad(Store.openOrCreate(standIn ?? folder), request);
    result.warnings.forEach(warn);
    print(format, {
      json: result,
      rows: result.files,
      columns: [
        { key: 'file' },
        { key: 'table' },
        { key: 'rows', readable: (rows) => rows.replace(/\B(?=(\d{3})+$)/g, ',') },
      ],
      footer: [outcome(result, request.dryRun)],
    });
  } finally {
    if (standIn) rmSync(standIn, { recursive: true, force: true });
  }
}
