import { closeSync, createReadStream, createWriteStream, openSync, readSync, type ReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { scratchFile, type LoadContext } from '../context.js';

export const HEAD_BYTES = 256 * 1024;
export const CHUNK_BYTES = 1 << 20;

export function readBytes(path: string, start = 0, length = HEAD_BYTES): Buffer {
  const file = openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(file, bytes, 0, length, start));
  } finally {
    closeSync(file);
  }
}

/** `end` is the last byte. */
export const streamOf = (path: string, start?: number, end?: number): ReadStream =>
  createReadStream(path, { start, end, highWaterMark: CHUNK_BYTES });

/** Writes a stream to the scratch folder. `inspect` sees each chunk first, with the size so far. */
export async function scratchCopy(
  context: LoadContext,
  chunks: AsyncIterable<Buffer>,
  inspect?: (chunk: Buffer, size: number) => void,
  target = scratchFile(context),
): Promise<string> {
  async function* watched(): AsyncIterable<Buffer> {
    let size = 0;
    for await (const chunk of chunks) {
      inspect?.(chunk, (size += chunk.length));
      await context.checkpoint();
      yield chunk;
    }
  }
  await pipeline(watched, createWriteStream(target));
  return target;
}
