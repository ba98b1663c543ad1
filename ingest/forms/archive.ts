// Zip archives. fflate unpacks only from memory and checks no checksum, so an archive of any size is streamed through zlib.
import { isUtf8 } from 'node:buffer';
import { mkdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { crc32, createInflateRaw } from 'node:zlib';
import { compareText } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';
import { scratchFile, type LoadContext } from '../context.js';
import { isHidden, isLoadable, mayBeOther, type InputFile } from '../files.js';
import { checkUnpacked, LIMITS, tooLarge } from '../limits.js';
import { CHUNK_BYTES, HEAD_BYTES, readBytes, scratchCopy, streamOf } from './bytes.js';

/** Workbooks are zip archives too. */
const OF_A_WORKBOOK = /^(xl\/workbook\.\w+|content\.xml)$/;
const [STORED, DEFLATED, BZIP2] = [0, 8, 12];
const OTHER_METHODS: Record<number, string> = {
  9: 'Deflate64',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'xz',
  98: 'PPMd',
};

/** A record of the central directory. The offsets are those of PKWARE's APPNOTE, 4.3 and 4.5.3. */
interface Entry {
  name: string;
  record: Buffer;
  size: number;
  packedSize: number;
  offset: number;
}

const wideAt = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));

async function entriesOf(path: string): Promise<Entry[]> {
  const tail = readBytes(path, Math.max(0, statSync(path).size - HEAD_BYTES));
  const end = tail.lastIndexOf('PK\x05\x06');
  if (end < 0 || end + 22 > tail.length) throw new Error('its list of files is missing');
  const wide =
    end >= 20 && tail.readUInt32LE(end - 20) === 0x07064b50 && readBytes(path, wideAt(tail, end - 12), 56);
  const count = wide ? wideAt(wide, 32) : tail.readUInt16LE(end + 10);
  if (count > LIMITS.archiveFiles)
    throw new Refusal(`holds more than the limit of ${LIMITS.archiveFiles} files.`);
  const entries: Entry[] = [];
  for (let at = wide ? wideAt(wide, 48) : tail.readUInt32LE(end + 16); entries.length < count;) {
    const record = readBytes(path, at, 46);
    if (record.readUInt32LE(0) !== 0x02014b50) throw new Error('its list of files is broken');
    const text = readBytes(path, at + 46, record.readUInt16LE(28));
    let extra = readBytes(path, at + 46 + text.length, record.readUInt16LE(30));
    at += 46 + text.length + extra.length + record.readUInt16LE(32);
    while (extra.length >= 4 && extra.readUInt16LE(0) !== 1)
      extra = extra.subarray(4 + extra.readUInt16LE(2));
    // A figure past 32 bits stands in that extra field, in this order.
    let place = -4;
    const figure = (of: number): number =>
      record.readInt32LE(of) === -1 ? wideAt(extra, (place += 8)) : record.readUInt32LE(of);
    const written = isUtf8(text)
      ? text.toString()
      : (await import('iconv-lite')).default.decode(text, 'cp437');
    const name = written.replaceAll('\\', '/');
    if (/^([a-z]:|\/)/i.test(name)) throw new Error(`absolute path: ${name}`);
    if (name.split('/').includes('..')) throw new Error(`invalid relative path: ${name}`);
    entries.push({ name, record, size: figure(24), packedSize: figure(20), offset: figure(42) });
  }
  return entries;
}

/** The decoder works in memory, and stops where the room that it is given ends. */
async function bunzip(packed: Readable, { name, size, packedSize }: Entry): Promise<Buffer> {
  if (Math.max(size, packedSize) > LIMITS.bzip2Bytes)
    throw tooLarge(LIMITS.bzip2Bytes, 'bzip2. Unpack it, or zip it again with Deflate');
  type Decoder = { decode(packed: Buffer, into: { writeByte(byte: number): void }): void };
  const bytes = Buffer.alloc(size);
  let at = 0;
  (createRequire(import.meta.url)('seek-bzip') as Decoder).decode(await buffer(packed), {
    writeByte(byte) {
      if (at === size) throw new Error(`${name} is larger than it declares`);
      bytes[at++] = byte;
    },
  });
  return bytes.subarray(0, at);
}

/** An entry is held to the size that it declares, so that the limits hold. */
async function unpack(context: LoadContext, path: string, entry: Entry): Promise<string> {
  const { name, record, size, packedSize, offset } = entry;
  if (record.readUInt16LE(8) & 1) throw new Refusal('is a zip archive with a password. Unpack it first.');
  const method = record.readUInt16LE(10);
  if (![STORED, DEFLATED, BZIP2].includes(method))
    throw new Refusal(
      `is a zip archive packed with ${OTHER_METHODS[method] ?? `method ${method}`}. Unpack it, or zip it again with Deflate.`,
    );
  const header = readBytes(path, offset, 30);
  const start = offset + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
  const packed = packedSize > 0 ? streamOf(path, start, start + packedSize - 1) : Readable.from([]);
  const chunks =
    method === STORED
      ? packed
      : method === BZIP2
        ? Readable.from([await bunzip(packed, entry)])
        : pipeline(packed, createInflateRaw({ chunkSize: CHUNK_BYTES }), () => undefined);
  // It keeps its name, which says its table or ticker, but never its folder.
  const folder = scratchFile(context);
  mkdirSync(folder);
  let checksum = 0;
  const inspect = (chunk: Buffer, soFar: number): void => {
    if (soFar > size) throw new Error(`${name} is larger than it declares`);
    checksum = crc32(chunk, checksum);
  };
  const copy = await scratchCopy(
    context,
    chunks,
    inspect,
    join(folder, basename(name).replaceAll('\0', '').slice(0, 120)),
  );
  if (checksum !== record.readUInt32LE(16))
    throw new Refusal(`is a damaged zip archive: ${name} fails its checksum.`);
  return copy;
}

/** The data files of a zip archive, unpacked into the scratch folder. Nothing for any other file. */
export async function membersOf(context: LoadContext, archive: InputFile): Promise<InputFile[] | undefined> {
  const { path } = archive;
  if (!statSync(path).isFile() || !/^504b(0304|0506)/.test(readBytes(path, 0, 4).toString('hex')))
    return undefined;
  try {
    const entries = await entriesOf(path);
    if (entries.some(({ name }) => OF_A_WORKBOOK.test(name))) return undefined;
    const files = entries.filter(({ name }) => !name.endsWith('/') && !name.split('/').some(isHidden));
    const wanted = files.length === 1 ? files : files.filter(({ name }) => isLoadable(basename(name)));
    if (wanted.length === 0) throw new Refusal('is a zip archive with no data files.');
    checkUnpacked(
      wanted.reduce((sum, { size }) => sum + size, 0),
      statSync(path).size,
    );
    const members: InputFile[] = [];
    for (const entry of wanted.sort((a, b) => compareText(a.name, b.name))) {
      const name = `${archive.name}/${entry.name}`;
      const optional = files.length > 1 ? mayBeOther(basename(entry.name)) : archive.optional;
      members.push({ path: await unpack(context, path, entry), name, inFolder: true, optional, archive });
    }
    return members;
  } catch (error) {
    await context.checkpoint();
    if (error instanceof Refusal || !(error instanceof Error) || 'syscall' in error) throw error;
    // The workbook's reader has its own words for damage.
    if (/\.xls.?$/i.test(path)) return undefined;
    throw new Refusal(`is a zip archive that is damaged or cut short (${error.message}).`);
  }
}
