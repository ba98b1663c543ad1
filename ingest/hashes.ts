import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import type { InputFile } from './files.js';

/** The SHA-256 of each file, by its path. A pipe has none, since it can be read only once. */
export type FileHashes = ReadonlyMap<string, Promise<string>>;

async function hashOf(path: string, buffer: Buffer, signal: AbortSignal): Promise<string> {
  signal.throwIfAborted();
  const hash = createHash('sha256');
  const file = await open(path);
  try {
    for (;;) {
      const { bytesRead } = await file.read(buffer);
      if (bytesRead === 0) return hash.digest('hex');
      signal.throwIfAborted();
      hash.update(buffer.subarray(0, bytesRead));
    }
  } finally {
    await file.close();
  }
}

/** Hashes the files, one after another, while `work` reads them. What it has not waited for is given up. */
export async function withHashes<T>(
  files: readonly InputFile[],
  work: (hashes: FileHashes) => Promise<T>,
): Promise<T> {
  const stop = new AbortController();
  const buffer = Buffer.alloc(1 << 20);
  const hashes = new Map<string, Promise<string>>();
  let queue: Promise<unknown> = Promise.resolve();
  for (const { path } of files.filter((file) => statSync(file.path).isFile())) {
    const hash = queue.then(() => hashOf(path, buffer, stop.signal));
    hashes.set(path, hash);
    queue = hash.catch(() => undefined);
  }
  try {
    return await work(hashes);
  } finally {
    stop.abort();
    await queue;
  }
}
