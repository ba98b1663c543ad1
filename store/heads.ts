// How far each sequence has come, noted apart from it: a folder cannot tell that its own last file is lost.
import { join } from 'node:path';
import { sha256, readJsonIfPresent, replaceAtomically } from './files.js';
import type { Store } from './store.js';

export interface Head {
  sequence: readonly string[];
  number: number;
}

export const HEADS = 'heads';

export const headPath = ({ root }: Store, sequence: readonly string[]): string =>
  join(root, HEADS, `${sha256(sequence.join('/')).slice(0, 16)}.json`);

export const readHead = (path: string): Head | undefined =>
  readJsonIfPresent<Head>(
    path,
    ({ sequence, number }) => Array.isArray(sequence) && Number.isInteger(number),
  );

/** Never goes back, so that a loss stays visible when work goes on. */
export function noteHead(store: Store, sequence: readonly string[], number: number): void {
  const path = headPath(store, sequence);
  try {
    if (number > (readHead(path)?.number ?? 0))
      replaceAtomically(store.scratch, path, JSON.stringify({ sequence, number }));
  } catch {
    // The manifest is published, and must not be reported as failed. A head that lags raises no false alarm.
  }
}
