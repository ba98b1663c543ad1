import { existsSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import {
  DamagedFile,
  listFolder,
  readIfPresent,
  replaceAtomically,
  replaceInBackground,
  sha256,
  syncFolder,
} from './files.js';

/** `<sha256 of the bytes>.<extension>` */
export type ObjectName = string;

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
  private readonly writing = new Map<ObjectName, Buffer>();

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
    const path = this.path(name);
    if (!touch(path) || !readIfPresent(path)?.equals(bytes)) replaceAtomically(this.scratch, path, bytes);
    return name;
  }

  putJson(value: unknown): ObjectName {
    return this.put(gzipSync(JSON.stringify(value), { level: 1 }), 'json.gz');
  }

  /**
   * For a result, which is written while the next is calculated: `written` must come before any manifest names it.
   * Small ones, such as levels, are written every day and are worth the tighter packing.
   */
  putJsonText(json: string): { name: ObjectName; written: Promise<void> } {
    const bytes = gzipSync(
      json,
      json.length < 32_768 ? { level: 6, memLevel: 5, windowBits: 13 } : { level: 1 },
    );
    const name = `${sha256(bytes)}.json.gz`;
    if (existsSync(this.path(name)) || !existsSync(this.folder) || !existsSync(this.scratch))
      return { name: this.put(bytes, 'json.gz'), written: Promise.resolve() };
    this.writing.set(name, bytes);
    const written = replaceInBackground(this.scratch, this.path(name), bytes).finally(() =>
      this.writing.delete(name),
    );
    return { name, written };
  }

  /** Makes the names durable, so that a manifest written next cannot outlive them in a power cut. */
  sync(): void {
    if (existsSync(this.folder)) syncFolder(this.folder);
  }

  read(name: ObjectName): Buffer {
    const bytes = this.writing.get(name) ?? readIfPresent(this.path(name));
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
}
