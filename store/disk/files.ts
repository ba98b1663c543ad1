import { createHash, hash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { Refusal } from '../../methodology/errors.js';

/** A stored file is missing or no longer matches its hash. */
export class DamagedFile extends Refusal {
  override name = 'DamagedFile';

  constructor(
    readonly path: string,
    readonly problem: string,
  ) {
    super(`The stored file ${path} ${problem} and was not used. Run "bmv verify" to see how to restore it.`);
  }
}

/** A store's folder, and the one in it for files being written. */
export interface Folders {
  root: string;
  scratch: string;
}

export const sha256 = (content: string | Uint8Array): string => hash('sha256', content);

export async function hashOfFile(path: string): Promise<string> {
  const hasher = createHash('sha256');
  await pipeline(fs.createReadStream(path, { highWaterMark: 1 << 20 }), hasher);
  return hasher.digest('hex');
}

export const errorCode = (error: unknown): string | undefined =>
  (error as NodeJS.ErrnoException | null)?.code;

export function readIfPresent(path: string): Buffer | undefined {
  try {
    return fs.readFileSync(path);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** A small record. One that does not parse, or that `isSound` rejects, is damaged. */
export function readJsonIfPresent<T>(
  path: string,
  isSound: (record: T) => unknown = () => true,
): T | undefined {
  const text = readIfPresent(path)?.toString();
  if (text === undefined) return undefined;
  try {
    const record = JSON.parse(text) as T;
    if (record !== null && isSound(record)) return record;
  } catch {
    // Reported below.
  }
  throw new DamagedFile(path, 'is unreadable');
}

/** The names in a folder, sorted; none if it does not exist. */
export const listFolder = (path: string): string[] =>
  fs.existsSync(path) ? fs.readdirSync(path).sort() : [];

export function syncFolder(path: string): void {
  // Windows cannot open a folder, and journals renames itself.
  if (process.platform === 'win32') return;
  const folder = fs.openSync(path, 'r');
  try {
    fs.fsyncSync(folder);
  } finally {
    fs.closeSync(folder);
  }
}

/** Writes the content in full to `scratch` first, so that the target never holds a part of it. */
function withStaged<T>(
  scratch: string,
  target: string,
  content: string | Uint8Array,
  place: (staged: string) => T,
): T {
  fs.mkdirSync(scratch, { recursive: true });
  fs.mkdirSync(dirname(target), { recursive: true });
  const staged = join(scratch, randomUUID());
  try {
    fs.writeFileSync(staged, content, { flush: true });
    return place(staged);
  } finally {
    fs.rmSync(staged, { force: true });
  }
}

export function replaceAtomically(scratch: string, target: string, content: string | Uint8Array): void {
  withStaged(scratch, target, content, (staged) => fs.renameSync(staged, target));
}

const FLUSHED_AT_ONCE = 64;

async function writeAndFlush(path: string, content: Uint8Array): Promise<void> {
  const file = fs.openSync(path, 'w');
  try {
    fs.writeFileSync(file, content);
    await promisify(fs.fsync)(file);
  } finally {
    fs.closeSync(file);
  }
}

/** The same for many targets. Flushing them together takes a tenth off a replay of all indices. */
export async function replaceAllAtomically(
  scratch: string,
  files: readonly { target: string; content: Uint8Array }[],
): Promise<void> {
  for (const folder of new Set(files.flatMap(({ target }) => [scratch, dirname(target)])))
    fs.mkdirSync(folder, { recursive: true });
  for (let start = 0; start < files.length; start += FLUSHED_AT_ONCE) {
    const group = files
      .slice(start, start + FLUSHED_AT_ONCE)
      .map((file) => ({ ...file, staged: join(scratch, randomUUID()) }));
    try {
      const writes = await Promise.allSettled(
        group.map(({ staged, content }) => writeAndFlush(staged, content)),
      );
      for (const write of writes) if (write.status === 'rejected') throw write.reason;
      for (const { staged, target } of group) fs.renameSync(staged, target);
    } catch (error) {
      for (const { staged } of group) fs.rmSync(staged, { force: true });
      throw error;
    }
  }
}

/** False if the target exists. A hard link settles a race between processes without a lock to go stale. */
export function createAtomically(scratch: string, target: string, content: string | Uint8Array): boolean {
  return withStaged(scratch, target, content, (staged) => {
    try {
      fs.linkSync(staged, target);
    } catch (error) {
      if (errorCode(error) === 'EEXIST') return false;
      throw error;
    }
    syncFolder(dirname(target));
    return true;
  });
}
