import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createAtomically, listFolder } from './disk/files.js';
import { checkFormat, FORMAT, FORMAT_FILE, formatText } from './disk/format.js';
import type { DataManifest } from './data/manifest.js';
import { Objects } from './disk/objects.js';
import { Sequence } from './disk/sequence.js';

/** A folder of versioned inputs and results. docs/store.md describes the layout. */
export class Store {
  readonly root: string;
  readonly objects: Objects;
  /** Manifest n is data version n. */
  readonly data: Sequence<DataManifest>;
  /** Files being written. Nothing in it is part of any version. */
  readonly scratch: string;

  private constructor(root: string) {
    this.root = resolve(root);
    this.scratch = join(this.root, 'tmp');
    this.objects = new Objects(join(this.root, 'objects'), this.scratch);
    this.data = this.sequence('data');
  }

  static exists(root: string): boolean {
    return existsSync(join(root, FORMAT_FILE));
  }

  static open(root: string): Store {
    const store = new Store(root);
    checkFormat(store);
    return store;
  }

  static openOrCreate(root: string): Store {
    const store = new Store(root);
    if (!Store.exists(root))
      createAtomically(store.scratch, join(store.root, FORMAT_FILE), formatText(FORMAT));
    return Store.open(root);
  }

  sequence<T>(...path: string[]): Sequence<T> {
    return new Sequence<T>(this, path);
  }

  list(...path: string[]): string[] {
    return listFolder(join(this.root, ...path)).filter((name) => !name.startsWith('.'));
  }

  /** Runs `work` with a private folder on the store's own disk, removed afterwards. */
  async withScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
    mkdirSync(this.scratch, { recursive: true });
    const folder = mkdtempSync(join(this.scratch, 'work-'));
    try {
      return await work(folder);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}
