// Copies of parts of a large text file. DuckDB reads only whole files, and numbers the rows of each on one thread.
// A piece for each core takes about 20% off the benchmark's trades with no times.
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { parse } from 'csv-parse/sync';
import type { LoadContext } from '../context.js';
import { LIMITS } from '../limits.js';
import { readBytes, scratchCopy, streamOf } from './bytes.js';
import type { Numbering } from './sheet.js';

/** Below this, a file is read soon enough as it is. */
const LARGE_BYTES = 1 << 20;
const MOST_PIECES = 8;
const FOOTER_LINES = 20;

/** The notes below the last row of data, and the byte at which they start. */
async function findFooter(
  context: LoadContext,
  path: string,
  delimiter: string,
  numbering: Numbering,
): Promise<{ notes: string[]; end: number }> {
  const { size } = statSync(path);
  // As Latin-1, so that a character is a byte.
  const lines = readBytes(path, size - LIMITS.lineLength, LIMITS.lineLength)
    .toString('latin1')
    .split(/(?<=\n)/)
    .slice(1)
    .slice(-FOOTER_LINES);
  await context.define('load/careful-macros');
  const notes: string[] = [];
  let [start, end] = [size, size];
  for (const line of lines.reverse()) {
    start -= line.length;
    if (numbering !== 'lines' && /^\r?\n$/.test(line)) continue;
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

export async function linesOfFile(path: string): Promise<number> {
  let [ends, last] = [0, '\n'];
  for await (const text of streamOf(path).setEncoding('latin1') as AsyncIterable<string>) {
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) ends++;
    last = text.slice(-1);
  }
  return last === '\n' ? ends : ends + 1;
}

/**
 * The file without its footer, in order. If its rows are to be numbered, it comes as a piece for each core.
 * A cut inside a quoted cell leaves that quote open, which the reader refuses.
 */
export async function piecesOf(
  context: LoadContext,
  path: string,
  delimiter: string,
  numbering: Numbering,
): Promise<{ paths: string[]; notes: string[] }> {
  const { size } = statSync(path);
  if (size < LARGE_BYTES) return { paths: [path], notes: [] };
  const { notes, end } = await findFooter(context, path, delimiter, numbering);
  const count = numbering === 'none' ? 1 : Math.min(MOST_PIECES, availableParallelism());
  const starts = [0];
  for (let piece = 1; piece < count; piece++) {
    const near = Math.floor((end * piece) / count);
    const start = near + readBytes(path, near, LIMITS.lineLength).indexOf('\n') + 1;
    if (start > near && start < end) starts.push(start);
  }
  if (starts.length === 1 && end === size) return { paths: [path], notes };
  const copies = starts.map((start, i) =>
    scratchCopy(context, streamOf(path, start, (starts[i + 1] ?? end) - 1)),
  );
  // None may still be writing when a failure clears the scratch folder.
  await Promise.allSettled(copies);
  return { paths: await Promise.all(copies), notes };
}
