import { join } from 'node:path';
import { readIfPresent, replaceAtomically, sha256 } from './files.js';
import type { Store } from './store.js';

/** A file of the inbox as it was when loaded. */
export interface Receipt {
  /** Its path within the inbox. */
  name: string;
  size: number;
  modified: number;
  sha256: string;
}

/** Loading an old file again would undo the corrections loaded since, so each one loaded gets a receipt. */
export class Receipts {
  constructor(private readonly store: Store) {}

  private path(name: string): string {
    return join(this.store.root, 'receipts', `${sha256(name)}.json`);
  }

  find(name: string): Receipt | undefined {
    const text = readIfPresent(this.path(name))?.toString();
    return text === undefined ? undefined : (JSON.parse(text) as Receipt);
  }

  keep(receipt: Receipt): void {
    replaceAtomically(this.store.scratch, this.path(receipt.name), JSON.stringify(receipt));
  }
}
