import { existsSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import {
  DamagedFile,
  listFolder,
  readIfPresent,
  replaceAtomically,
  replaceAllAtomically,
  sha256,
  syncFolder,
} from './files.js';

/** `<sha256 of the bytes>.<extension>` */
export type ObjectName = string;

/** An object that is not on disk yet. */
export interface HeldObject {
  name: ObjectName;
  bytes: Buffer;
}

/** Keeps an object that is wanted again from `bmv prune`. False if it is absent or another user's. */
function touch(path: string): boolean {
  try {
    utimesSync(path, new Date(), new Date());
    return true;
  } catch {
    return false;
  }
}

/** Immutable files named by their hash. Every read checks it. */
export class Objects {
  private readonly held = new Map<ObjectName, Buffer>();

  constructor(
    private readonly folder: string,
    private readonly scratch: string,
  ) {}

  path(name: ObjectName): string {
    return join(this.folder, name);
  }

  /** Also restores a damaged copy of the same content. */
  put(bytes: Uint8Array, extension: string): ObjectName {
    const name = `${sha256(bytes)}.${extension}`;
    if (!this.isStored(name, bytes)) replaceAtomically(this.scratch, this.path(name), bytes);
    return name;
  }

  putJson(value: unknown): ObjectName {
    return this.put(gzipSync(JSON.stringify(value), { level: 1 }), 'json.gz');
  }

  /**
   * For a result. This process can read it at once, but `write` must come before any manifest names it.
   * Small ones, such as levels, are written every day and are worth the tighter packing.
   */
  hold(json: string): HeldObject {
    const bytes = gzipSync(json, { level: json.length < 32_768 ? 6 : 1 });
    const name = `${sha256(bytes)}.json.gz`;
    this.held.set(name, bytes);
    return { name, bytes };
  }

  async write(objects: readonly HeldObject[]): Promise<void> {
    try {
      const lacking = objects.filter(({ name, bytes }) => !this.isStored(name, bytes));
      await replaceAllAtomically(
        this.scratch,
        lacking.map(({ name, bytes }) => ({ target: this.path(name), content: bytes })),
      );
    } finally {
      for (const { name } of objects) this.held.delete(name);
    }
  }

  /** Makes the names durable, so that a manifest written next cannot outlive them in a power cut. */
  sync(): void {
    if (existsSync(this.folder)) syncFolder(this.folder);
  }

  read(name: ObjectName): Buffer {
    const bytes = this.held.get(name) ?? readIfPresent(this.path(name));
    if (!bytes) throw new DamagedFile(this.path(name), 'is missing');
    if (!name.startsWith(`${sha256(bytes)}.`))
      throw new DamagedFile(this.path(name), 'does not match its hash');
    return bytes;
  }

  readJson<T>(name: ObjectName): T {
    return JSON.parse(gunzipSync(this.read(name)).toString()) as T;
  }

  /** For DuckDB, which reads the file itself. */
  checkedPath(name: ObjectName): string {
    this.read(name);
    return this.path(name);
  }

  names(): ObjectName[] {
    return listFolder(this.folder).filter((name) => /^[0-9a-f]{64}\./.test(name));
  }

  private isStored(name: ObjectName, bytes: Uint8Array): boolean {
    const path = this.path(name);
    return existsSync(path) && touch(path) && Boolean(readIfPresent(path)?.equals(bytes));
  }
}
