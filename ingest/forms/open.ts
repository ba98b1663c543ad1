import { createReadStream, createWriteStream, statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { Refusal } from '../../methodology/errors.js';
import { errorCode } from '../../store/files.js';
import { scratchFile, type LoadContext } from '../context.js';
import { LIMITS, megabytes } from '../limits.js';
import { delimitedSheet } from './delimited.js';
import type { Sheet } from './sheet.js';
import { jsonLinesSheet, parquetSheet } from './structured.js';
import { decodeHead, readHead } from './text.js';

const CHUNK = 1 << 20;

/** Unpacked here and not by DuckDB, to hold the limits and to notice a file that is cut short. */
async function gunzip(context: LoadContext, path: string): Promise<string> {
  const target = scratchFile(context);
  const unpack = createGunzip({ chunkSize: CHUNK });
  async function* limited(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > LIMITS.unpackedBytes) {
        throw new Refusal(`unpacks to more than the limit of ${megabytes(LIMITS.unpackedBytes)}. Split it.`);
      }
      if (size > Math.max(LIMITS.graceBytes, unpack.bytesWritten * LIMITS.packingRatio)) {
        throw new Refusal(`unpacks to more than the limit of ${LIMITS.packingRatio} times its size.`);
      }
      await context.checkpoint();
      yield chunk;
    }
  }
  try {
    await pipeline(
      createReadStream(path, { highWaterMark: CHUNK }),
      unpack,
      limited,
      createWriteStream(target),
    );
  } catch (error) {
    if (errorCode(error)?.startsWith('Z_')) throw new Refusal('is a gzip file that is damaged or cut short.');
    throw error;
  }
  return target;
}

const startsWith = (head: Buffer, mark: string): boolean => head.toString('latin1', 0, mark.length) === mark;

/** The sheets of a file. Its content decides the form, since extensions are often wrong. */
export async function openSheets(context: LoadContext, given: string): Promise<Sheet[]> {
  let path = given;
  // A pipe can be read only once.
  if (!statSync(path).isFile()) {
    await pipeline(createReadStream(given), createWriteStream((path = scratchFile(context))));
  }
  let head = readHead(path);
  if (startsWith(head, '\x1f\x8b')) head = readHead((path = await gunzip(context, path)));

  if (startsWith(head, 'PAR1')) return [await parquetSheet(context, path)];
  if (startsWith(head, 'PK\x03\x04')) return (await import('./workbook.js')).workbookSheets(context, path);
  if (startsWith(head, 'ARROW1') || startsWith(head, '\xff\xff\xff\xff')) {
    return [await (await import('./arrow.js')).arrowSheet(context, path)];
  }
  if (startsWith(head, '\xd0\xcf\x11\xe0')) {
    throw new Refusal('is an old or password-protected Excel file. Save it as plain .xlsx or CSV.');
  }
  const text = await decodeHead(head, context.request.encoding);
  if (text.trim() === '') throw new Refusal('is empty. A table with no rows still needs its header.');
  if (/^\s*\{\s*["}]/.test(text)) return [await jsonLinesSheet(context, path)];
  if (/^\s*\[\s*[{[\]]/.test(text))
    throw new Refusal('is a JSON array. Write JSON Lines, one object a line.');
  if (/^\s*<(!doctype|html|\?xml)/i.test(text)) throw new Refusal('is a web page or XML, not a table.');
  return [delimitedSheet(path, text)];
}
