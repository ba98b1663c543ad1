// How far each sequence has come, noted apart from it: a folder cannot tell that its own last file is lost.
import { existsSync, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { DamagedFile, sha256, readJsonIfPresent, replaceAtomically, type Folders } from './files.js';

export interface Head {
  sequence: readonly string[];
  number: number;
}

export const HEADS = 'heads';

export const headPath = ({ root }: Folders, sequence: readonly string[]): string =>
  join(root, HEADS, `${sha256(sequence.join('/')).slice(0, 16)}.json`);

export const readHead = (path: string): Head | undefined =>
  readJsonIfPresent<Head>(
    path,
    ({ sequence, number }) => Array.isArray(sequence) && Number.isInteger(number),
  );

/** 0 without a head. One that is unreadable is left for `verify` to report. */
export function headNumber(store: Folders, sequence: readonly string[]): number {
  try {
    return readHead(headPath(store, sequence))?.number ?? 0;
  } catch (error) {
    if (error instanceof DamagedFile) return 0;
    throw error;
  }
}

/** Never goes back, so that a loss stays visible when work goes on. */
export function noteHead(store: Folders, sequence: readonly string[], number: number): void {
  const path = headPath(store, sequence);
  try {
    if (number > (readHead(path)?.number ?? 0))
      replaceAtomically(store.scratch, path, JSON.stringify({ sequence, number }));
  } catch {
    // The manifest is published, and must not be reported as failed. A head that lags raises no false alarm.
  }
}

/** For a store of format 1, which has none. */
export function noteAllHeads(store: Folders): void {
  for (const top of ['data', 'results'].filter((name) => existsSync(join(store.root, name)))) {
    const files = readdirSync(join(store.root, top), { recursive: true, encoding: 'utf8' });
    for (const file of files
      .filter((name) => /\d{6}\.json$/.test(name))
      .sort()
      .reverse()) {
      const path = file.split(sep);
      noteHead(store, [top, ...path.slice(0, -1)], parseInt(path.at(-1) ?? '', 10));
    }
  }
}
