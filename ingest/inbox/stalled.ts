// Tells an upload that has stalled from a whole file that is bad. The first is worth waiting for.
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Receipt } from '../../store/running/inbox.js';

const TAIL_BYTES = 4096;

/** By the name of a file that is not in lines: whether its tail is that of a whole one. */
const ENDINGS: [RegExp, (tail: string) => boolean][] = [
  [/\.(parquet|pq)$/i, (tail) => tail.endsWith('PAR1')],
  [/\.(arrows?|feather|ipc)$/i, (tail) => tail.endsWith('ARROW1') || tail.endsWith('\0\0\0\0')],
  [/\.(zip|xlsx)$/i, (tail) => tail.includes('PK\x05\x06')],
  [/\.(nd)?jsonl?$/i, (tail) => /[\]}]\s*$/.test(tail)],
];

/** Many whole files lack a last line end, so the last row must also look like the start of the one before. */
function endsMidRow(text: string): boolean {
  const rows = text.split(/\r\n?|\n/).map((line) =>
    line
      .replace(/\d/g, '9')
      .replace(/\p{L}/gu, 'a')
      .split(/[,;\t|]/),
  );
  const [last = [], before] = rows.reverse();
  if (!before) return true;
  if (last.join() === '') return false;
  const [cell = '', above = ''] = [last.at(-1), before.at(-1)];
  return (
    last.length < before.length || (last.length === before.length && cell !== above && above.startsWith(cell))
  );
}

async function tailOf(path: string, size: number): Promise<string> {
  const file = await open(path);
  try {
    const from = Math.max(0, size - TAIL_BYTES);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(TAIL_BYTES), 0, TAIL_BYTES, from);
    return buffer.toString('latin1', 0, bytesRead);
  } finally {
    await file.close();
  }
}

async function endsAbruptly(folder: string, { name, size, content }: Receipt): Promise<boolean> {
  // Only a gzip file that unpacks to its end has the hash of its content.
  if (/\.gz$/i.test(name)) return content === undefined;
  const tail = await tailOf(join(folder, name), size);
  const isWhole = ENDINGS.find(([pattern]) => pattern.test(name))?.[1];
  return isWhole ? !isWhole(tail) : endsMidRow(tail.replaceAll('\0', ''));
}

/** The name of the first of these files that ends as no whole one does. */
export async function firstStalled(folder: string, files: readonly Receipt[]): Promise<string | undefined> {
  for (const file of files) if (await endsAbruptly(folder, file)) return file.name;
  return undefined;
}
