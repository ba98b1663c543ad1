// The number that says which releases can use a store.
import { join } from 'node:path';
import { Refusal } from '../../methodology/errors.js';
import { DamagedFile, readIfPresent, replaceAtomically, syncFolder, type Folders } from './files.js';
import { noteAllHeads } from './heads.js';

export const FORMAT = 3;
export const FORMAT_FILE = 'bmv-store.json';
export const formatText = (format: number): string => `${JSON.stringify({ format })}\n`;

/** The store's format, which must be one that this release reads. */
export function checkFormat({ root }: Folders): number {
  const path = join(root, FORMAT_FILE);
  const text = readIfPresent(path)?.toString();
  if (text === undefined) {
    throw new Refusal(
      `There is no store in ${root}. Start one with "bmv load", or name another with --store.`,
    );
  }
  const format = Number(/\d+/.exec(text)?.[0]);
  if (text !== formatText(format) || format < 1) throw new DamagedFile(path, 'is unreadable');
  if (format > FORMAT) {
    throw new Refusal(
      `The store in ${root} has format ${format}; this release reads up to ${FORMAT}. Upgrade bmv-indices.`,
    );
  }
  return format;
}

/** Comes before every manifest that is written. Reading alone leaves an older store to the release that wrote it. */
export function markFormat(store: Folders): void {
  if (checkFormat(store) === FORMAT) return;
  noteAllHeads(store);
  replaceAtomically(store.scratch, join(store.root, FORMAT_FILE), formatText(FORMAT));
  syncFolder(store.root);
}
