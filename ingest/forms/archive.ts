import { createWriteStream, mkdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { crc32 } from 'node:zlib';
import type { Entry, ZipFile } from 'yauzl';
import { compareText } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';
import { scratchFile, type LoadContext } from '../context.js';
import { isHidden, isLoadable, mayBeOther, type InputFile } from '../files.js';
import { checkUnpacked, LIMITS } from '../limits.js';
import { readHead } from './text.js';

/** Workbooks are zip archives too. */
const OF_A_WORKBOOK = /^(xl\/workbook\.\w+|content\.xml)$/;

/** The library holds an entry to its declared size, but leaves its checksum to us. */
async function unpack(context: LoadContext, zip: ZipFile, entry: Entry): Promise<string> {
  if (entry.isEncrypted()) throw new Refusal('is a zip archive with a password. Unpack it first.');
  // It keeps its name, which says its table or ticker, but never its folder.
  const folder = scratchFile(context);
  mkdirSync(folder);
  const path = join(folder, basename(entry.fileName).replaceAll('\0', '').slice(0, 120));
  let checksum = 0;
  async function* summed(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      checksum = crc32(chunk, checksum);
      await context.checkpoint();
      yield chunk;
    }
  }
  await pipeline(await zip.openReadStreamPromise(entry), summed, createWriteStream(path));
  if (checksum !== entry.crc32)
    throw new Refusal(`is a damaged zip archive: ${entry.fileName} fails its checksum.`);
  return path;
}

async function unpackAll(
  context: LoadContext,
  archive: InputFile,
  zip: ZipFile,
): Promise<InputFile[] | undefined> {
  if (zip.entryCount > LIMITS.archiveFiles)
    throw new Refusal(`holds more than the limit of ${LIMITS.archiveFiles} files.`);
  const entries: Entry[] = [];
  for await (const entry of zip.eachEntry()) entries.push(entry);
  if (entries.some(({ fileName }) => OF_A_WORKBOOK.test(fileName))) return undefined;
  const files = entries.filter(
    ({ fileName }) => !fileName.endsWith('/') && !fileName.split('/').some(isHidden),
  );
  const wanted = files.length === 1 ? files : files.filter(({ fileName }) => isLoadable(basename(fileName)));
  if (wanted.length === 0) throw new Refusal('is a zip archive with no data files.');
  checkUnpacked(
    wanted.reduce((sum, { uncompressedSize }) => sum + uncompressedSize, 0),
    statSync(archive.path).size,
  );
  const members: InputFile[] = [];
  for (const entry of wanted.sort((a, b) => compareText(a.fileName, b.fileName))) {
    members.push({
      path: await unpack(context, zip, entry),
      name: `${archive.name}/${entry.fileName}`,
      inFolder: true,
      optional: files.length > 1 ? mayBeOther(basename(entry.fileName)) : archive.optional,
      wary: archive.wary,
      archive,
    });
  }
  return members;
}

/** The data files of a zip archive, unpacked into the scratch folder. Nothing for any other file. */
export async function membersOf(context: LoadContext, file: InputFile): Promise<InputFile[] | undefined> {
  if (!statSync(file.path).isFile() || !/^504b(0304|0506)/.test(readHead(file.path).toString('hex', 0, 4)))
    return undefined;
  const { default: yauzl } = await import('yauzl');
  let zip: ZipFile | undefined;
  try {
    zip = await yauzl.openPromise(file.path, { autoClose: false });
    return await unpackAll(context, file, zip);
  } catch (error) {
    await context.checkpoint();
    if (error instanceof Refusal || !(error instanceof Error) || 'syscall' in error) throw error;
    // The workbook's reader is more forgiving, and has its own words for damage.
    if (/\.xls.?$/i.test(file.path)) return undefined;
    throw new Refusal(`is a zip archive that is damaged or cut short (${error.message}).`);
  } finally {
    zip?.close();
  }
}
