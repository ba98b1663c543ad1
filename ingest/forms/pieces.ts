// Copies of parts of a large text file. DuckDB reads only whole files, and numbers the rows of each on one thread.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { parse } from 'csv-parse/sync';
import { scratchFile, type LoadContext } from '../context.js';
import { LIMITS } from '../limits.js';

/** Below this, a file is read soon enough as it is. */
const LARGE_BYTES = 1 << 20;
const BLOCK_BYTES = 4 << 20;
const MOST_PIECES = 8;
const FOOTER_LINES = 20;

/** As Latin-1, so that a character is a byte. */
function textAt(path: string, start: number, length: number): string {
  const file = openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(length);
    return bytes.toString('latin1', 0, readSync(file, bytes, 0, length, start));
  } finally {
    closeSync(file);
  }
}

/** The notes below the last row of data, and the byte at which they start. */
async function findFooter(
  context: LoadContext,
  path: string,
  size: number,
  delimiter: string,
): Promise<{ notes: string[]; end: number }> {
  const lines = textAt(path, size - LIMITS.lineLength, LIMITS.lineLength)
    .split(/(?<=\n)/)
    .slice(1)
    .slice(-FOOTER_LINES);
  await context.define('load/careful-macros');
  const notes: string[] = [];
  let [start, end] = [size, size];
  for (const line of lines.reverse()) {
    start -= line.length;
    if (/^\r?\n$/.test(line)) continue;
    // A quote may belong to a cell that began on an earlier line.
    if (line.split('"').length % 2 === 0) break;
    const [cells = []] = parse(Buffer.from(line, 'latin1'), {
      delimiter,
      relax_quotes: true,
      relax_column_count: true,
      to: 1,
    });
    const whole = cells.join('\t');
    const [found] = await context.db.rows<{ role: string }>('SELECT role_of($whole) AS role', { whole });
    if (found?.role === 'data') break;
    if (found?.role === 'note') notes.unshift(whole);
    end = start;
  }
  return { notes, end };
}

async function copyRange(context: LoadContext, path: string, start: number, end: number): Promise<string> {
  const copy = scratchFile(context);
  const block = Buffer.alloc(BLOCK_BYTES);
  const from = await open(path);
  try {
    const to = await open(copy, 'w');
    try {
      for (let at = start; at < end;) {
        const { bytesRead } = await from.read(block, 0, Math.min(BLOCK_BYTES, end - at), at);
        if (bytesRead === 0) throw new Error('it shrank while it was read');
        await to.writeFile(block.subarray(0, bytesRead));
        at += bytesRead;
        await context.checkpoint();
      }
    } finally {
      await to.close();
    }
  } finally {
    await from.close();
  }
  return copy;
}

/**
 * The file without its footer, in order. If its rows are to be `numbered`, it comes as a piece for each core.
 * A cut inside a quoted cell leaves that quote open, which the reader refuses.
 */
export async function piecesOf(
  context: LoadContext,
  path: string,
  delimiter: string,
  numbered: boolean,
): Promise<{ paths: string[]; notes: string[] }> {
  const { size } = statSync(path);
  if (size < LARGE_BYTES) return { paths: [path], notes: [] };
  const { notes, end } = await findFooter(context, path, size, delimiter);
  const count = numbered ? Math.min(MOST_PIECES, availableParallelism()) : 1;
  const starts = [0];
  for (let piece = 1; piece < count; piece++) {
    const near = Math.floor((end * piece) / count);
    const lineEnd = textAt(path, near, LIMITS.lineLength).indexOf('\n');
    if (lineEnd >= 0) starts.push(near + lineEnd + 1);
  }
  if (starts.length === 1 && end === size) return { paths: [path], notes };
  const copies = starts.map((start, i) => copyRange(context, path, start, starts[i + 1] ?? end));
  // None may still be writing when a failure clears the scratch folder.
  await Promise.allSettled(copies);
  return { paths: await Promise.all(copies), notes };
}
