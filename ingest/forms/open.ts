import { statSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { Refusal } from '../../methodology/errors.js';
import { errorCode } from '../../store/disk/files.js';
import type { LoadContext } from '../context.js';
import { checkUnpacked } from '../limits.js';
import { CHUNK_BYTES, readBytes, scratchCopy, streamOf } from './bytes.js';
import { delimitedSheet } from './delimited.js';
import type { Sheet } from './sheet.js';
import { parquetSheet } from './structured.js';
import { decodeHead } from './text.js';

/** Unpacked here and not by DuckDB, to hold the limits and to notice a file that is cut short. */
async function gunzip(context: LoadContext, path: string): Promise<string> {
  const unpacked = pipeline(streamOf(path), createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
  try {
    return await scratchCopy(context, unpacked, (_, size) => checkUnpacked(size, unpacked.bytesWritten));
  } catch (error) {
    if (errorCode(error)?.startsWith('Z_')) throw new Refusal('is a gzip file that is damaged or cut short.');
    throw error;
  }
}

const startsWith = (head: Buffer, mark: string): boolean => head.toString('latin1', 0, mark.length) === mark;

/** Archives that we do not unpack, by their first bytes. */
const OTHER_ARCHIVES: [mark: RegExp, name: string][] = [
  [/^425a683.314159/, 'bzip2'],
  [/^fd377a585a00/, 'xz'],
  [/^28b52ffd/, 'Zstandard'],
  [/^377abcaf271c/, '7-Zip'],
  [/^526172211a07/, 'RAR'],
  [/^.{514}7573746172(00|20)/, 'tar'],
];

/** The sheets of a file. Its content decides the form, since extensions are often wrong. */
export async function openSheets(context: LoadContext, given: string): Promise<Sheet[]> {
  // A pipe can be read only once.
  let path = statSync(given).isFile() ? given : await scratchCopy(context, streamOf(given));
  let head = readBytes(path);
  if (startsWith(head, '\x1f\x8b')) head = readBytes((path = await gunzip(context, path)));

  if (startsWith(head, 'PAR1')) return [await parquetSheet(context, path)];
  if (startsWith(head, 'PK\x03\x04')) return (await import('./workbook.js')).workbookSheets(context, path);
  if (startsWith(head, 'ARROW1') || startsWith(head, '\xff\xff\xff\xff')) {
    return [await (await import('./arrow.js')).arrowSheet(context, path)];
  }
  if (startsWith(head, '\xd0\xcf\x11\xe0')) {
    throw new Refusal('is an old or password-protected Excel file. Save it as plain .xlsx or CSV.');
  }
  const [, archive] = OTHER_ARCHIVES.find(([mark]) => mark.test(head.toString('hex', 0, 300))) ?? [];
  if (archive) throw new Refusal(`is packed with ${archive}. Unpack it, or use gzip or zip.`);
  if (startsWith(head, '%PDF')) throw new Refusal('is a PDF, not a table.');
  const text = await decodeHead(head, context.request.encoding);
  if (text.trim() === '') throw new Refusal('is empty. A table with no rows still needs its header.');
  if (/^\s*(\{\s*["}]|\[\s*[{[\]])/.test(text))
    return [await (await import('./json.js')).jsonSheet(context, path, text)];
  if (/^\s*<(!doctype|!--|html|head|body|meta|style|div|table|\?xml)/i.test(text))
    throw new Refusal(
      'is an HTML page or XML, whatever its name says. If it holds a table, open it in Excel and save it as .xlsx or CSV.',
    );
  return [delimitedSheet(context, path, text)];
}
