import { join } from 'node:path';
import { readJsonIfPresent, replaceAtomically, sha256 } from '../disk/files.js';
import type { Store } from '../store.js';

/** A file of the inbox as it was last seen. Release 0.1.0 kept only the first four fields. */
export interface Receipt {
  /** Its path within the inbox. */
  name: string;
  size: number;
  /** When its content or status last changed. */
  modified: number;
  sha256: string;
  /** The hash of what a gzipped file holds. */
  content?: string;
  /** Differs when the file is written anew, but not when its owner or permissions change. */
  writing?: string;
  /** Differs when the whole inbox is a copy. */
  folder?: string;
  /** The name under which its content was loaded, if that is another. */
  copyOf?: string;
  /** The data version that has its rows, and the hash of that version's manifest. */
  data?: { version: number; hash: string };
}

export const RECEIPTS = 'receipts';

export const readReceipt = (path: string): Receipt | undefined =>
  readJsonIfPresent<Receipt>(path, ({ name, sha256 }) => name && sha256);

/** False in a backup that got the receipt but not the data, even if another load has since taken that number. */
export const isBacked = (store: Store, { data }: Receipt): boolean =>
  !data || (store.data.has(data.version) && store.data.sealed(data.version).hash === data.hash);

/** Loading an old file again would undo the corrections loaded since, so each one loaded gets a receipt. */
export const allReceipts = (store: Store): Receipt[] =>
  store.list(RECEIPTS).flatMap((file) => readReceipt(join(store.root, RECEIPTS, file)) ?? []);

/** One for each name and content, so that a name which is used every day forgets no earlier file. */
export function keepReceipt(store: Store, receipt: Receipt): void {
  const file = `${sha256(`${receipt.name}\0${receipt.sha256}`)}.json`;
  replaceAtomically(store.scratch, join(store.root, RECEIPTS, file), JSON.stringify(receipt));
}
