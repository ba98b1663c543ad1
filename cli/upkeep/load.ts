import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { whole } from '../../analysis/units.js';
import type { LoadRequest, LoadResult } from '../../ingest/load.js';
import { runLoad } from '../../runtime/load.js';
import { Store } from '../../store/store.js';
import type { Format } from '../options.js';
import { print, tell, warn } from '../output.js';
import { interruptible } from '../runs/interrupt.js';

export type LoadOptions = Omit<LoadRequest, 'paths' | 'pathList' | 'columns' | 'aliases'> & {
  alias?: LoadRequest['aliases'];
  column?: LoadRequest['columns'];
  format: Format;
  inProcess?: boolean;
};

/** Ctrl-C stops it through its checkpoints, so that it clears up. */
export async function loadFiles(
  store: Store,
  request: LoadRequest,
  inProcess?: boolean,
): Promise<LoadResult> {
  const result = await interruptible((signal) =>
    runLoad(store, request, { inProcess, signal, notify: tell }),
  );
  result.warnings.forEach(warn);
  return result;
}

function outcome({ version, changed }: LoadResult, dryRun = false): string {
  if (!changed)
    return version > 0
      ? `Nothing new: the data is still version ${version}.`
      : 'Nothing was loaded: the files have no rows of your own.';
  return dryRun
    ? `Dry run: nothing was stored. Loading would make data version ${version + 1}.`
    : `Loaded as data version ${version}.`;
}

export async function loadCommand(folder: string, paths: string[], options: LoadOptions): Promise<void> {
  const { format, column, alias, inProcess, ...settings } = options;
  const request = { ...settings, columns: column, aliases: alias, paths: paths.map((path) => resolve(path)) };
  // A dry run must not even start a store.
  const standIn = request.dryRun && !Store.exists(folder) ? mkdtempSync(join(tmpdir(), 'bmv-')) : undefined;
  try {
    const result = await loadFiles(Store.openOrCreate(standIn ?? folder), request, inProcess);
    print(format, {
      json: result,
      rows: result.files,
      columns: [{ key: 'file' }, { key: 'table' }, { key: 'rows', readable: whole }],
      footer: [outcome(result, request.dryRun)],
    });
  } finally {
    if (standIn) rmSync(standIn, { recursive: true, force: true });
  }
}
