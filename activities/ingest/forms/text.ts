import { isUtf8 } from 'node:buffer';
import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { Refusal } from '../../../methodology/errors.js';
import { errorCode } from '../../../store/files.js';
import { LIMITS, lineTooLong } from '../limits.js';
import { scratchFile, type Session } from '../session.js';

const HEAD_BYTES = 256 * 1024;
const LEGACY = 'windows-1252';

export function readHead(path: string): Buffer {
  const file = openSync(path, 'r');
  try {
    const head = Buffer.alloc(HEAD_BYTES);
    return head.subarray(0, readSync(file, head));
  } finally {
    closeSync(file);
  }
}

function encodingOf(head: Buffer): string {
  const start = head.toString('hex', 0, 4);
  if (start === 'fffe0000') return 'utf-32le';
  if (start === '0000feff') return 'utf-32be';
  // Without a mark, the zero bytes of Latin letters give UTF-16 away.
  if (/^(fffe|..00..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00..00)/.test(start)) return 'utf-16be';
  const wholeLines = head.length < HEAD_BYTES ? head : head.subarray(0, head.lastIndexOf('\n') + 1);
  return isUtf8(wholeLines) ? 'utf-8' : LEGACY;
}

async function decoderFor(encoding: string): Promise<(chunk?: Buffer) => string> {
  if (encoding === 'utf-8') {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return (chunk) => decoder.decode(chunk, { stream: chunk !== undefined });
  }
  const decoder = (await import('iconv-lite')).default.getDecoder(encoding);
  return (chunk) => (chunk ? decoder.write(chunk) : (decoder.end() ?? ''));
}

const withPlainLineEnds = (text: string): string => text.replace(/\r\r?\n|\r/g, '\n');

export async function decodeHead(head: Buffer): Promise<string> {
  const encoding = encodingOf(head);
  const text = encoding === 'utf-8' ? new TextDecoder().decode(head) : (await decoderFor(encoding))(head);
  return withPlainLineEnds(text);
}

/** The number of lines in `text`, which begins at line `first`. Refuses one past the limit. */
export function countLines(text: string, first: number): number {
  let count = 0;
  for (let start = 0; start < text.length; count++) {
    const end = text.indexOf('\n', start) + 1 || text.length + 1;
    if (end - start - 1 > LIMITS.lineLength) throw lineTooLong(first + count);
    start = end;
  }
  return count;
}

export interface TidyText {
  path: string;
  lastLine: number;
}

async function tidyAs(session: Session, path: string, after: number, encoding: string): Promise<TidyText> {
  const decode = await decoderFor(encoding);
  const tidy: TidyText = { path: scratchFile(session), lastLine: 0 };
  const finish = (lines: string): string => {
    let text = withPlainLineEnds(lines);
    const first = tidy.lastLine + 1;
    tidy.lastLine += countLines(text, first);
    for (let line = first; line <= after && text; line++) text = text.slice(text.indexOf('\n') + 1);
    // DuckDB passes over empty lines, which would put its rows out of step with the file's lines.
    return text.replace(/(?<=^|\n)\n/g, ' \n');
  };
  async function* pieces(): AsyncIterable<string> {
    let rest = '';
    for await (const chunk of createReadStream(path, { highWaterMark: HEAD_BYTES })) {
      const text = rest + decode(chunk as Buffer);
      // Carriage returns at the very end may be half of a line end.
      const end = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r', text.length - 3)) + 1;
      const cut = end + (/^\r?\n/.exec(text.slice(end))?.[0].length ?? 0);
      yield finish(text.slice(0, cut));
      rest = text.slice(cut);
      if (rest.length > LIMITS.lineLength) throw lineTooLong(tidy.lastLine + 1);
      await session.checkpoint();
    }
    rest += decode();
    if (rest) yield finish(`${rest}\n`);
  }
  await writeFile(tidy.path, pieces());
  return tidy;
}

/** A copy of the lines past `after` in UTF-8, with one kind of line end. It is made in blocks, not by row. */
export async function tidyText(session: Session, path: string, after: number): Promise<TidyText> {
  const head = readHead(path);
  let encoding = encodingOf(head);
  if (encoding !== LEGACY) {
    try {
      return await tidyAs(session, path, after, encoding);
    } catch (error) {
      if (errorCode(error) !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
      encoding = LEGACY;
    }
  }
  if (/^\xef\xbb\xbf|\xc3[\x81\x89\x8d\x91\x93\x9a\xa1\xa9\xad\xb1\xb3\xba]/.test(head.toString('latin1'))) {
    throw new Refusal('mixes UTF-8 with another encoding. Save it again as UTF-8.');
  }
  return tidyAs(session, path, after, encoding);
}
