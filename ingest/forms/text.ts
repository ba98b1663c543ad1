import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { Refusal } from '../../methodology/errors.js';
import { scratchFile, type LoadContext } from '../context.js';
import { LIMITS, lineTooLong } from '../limits.js';
import { HEAD_BYTES, readBytes, streamOf } from './bytes.js';

const LEGACY = 'windows-1252';
/** What UTF-8 and other code pages look like when read as Windows-1252, and Spanish never does. */
const GARBLED = /Ã[¡-¿‘“‰šœ]|ï»¿|\ufffd|[¡-ÿŒ-ƒ]{4}|[a-z][¢¤¡‚‡Ž][a-z]/;

function unicodeForm(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  if (start === 'fffe0000') return 'utf-32le';
  if (start === '0000feff') return 'utf-32be';
  // Without a mark, the zero bytes of Latin letters give UTF-16 away.
  if (/^(fffe|..00..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00..00)/.test(start)) return 'utf-16be';
  const wholeLines = head.length < HEAD_BYTES ? head : head.subarray(0, head.lastIndexOf('\n') + 1);
  return isUtf8(wholeLines) ? 'utf-8' : undefined;
}

/** Judged by its start. */
export const isUtf8Text = (path: string): boolean => unicodeForm(readBytes(path)) === 'utf-8';

/** A file may show only far down that it is not UTF-8. */
async function encodingOf(path: string): Promise<string | undefined> {
  const form = unicodeForm(readBytes(path));
  if (form !== 'utf-8') return form;
  let rest = Buffer.alloc(0);
  for await (const chunk of streamOf(path) as AsyncIterable<Buffer>) {
    // The last character may go on in the next chunk.
    const bytes = Buffer.concat([rest, chunk]);
    const cut = Math.max(
      bytes.length - 4,
      bytes.findLastIndex((byte) => byte >> 6 !== 2),
      0,
    );
    if (!isUtf8(bytes.subarray(0, cut))) return undefined;
    rest = bytes.subarray(cut);
  }
  return isUtf8(rest) ? form : undefined;
}

async function decoderFor(encoding: string): Promise<(chunk?: Buffer) => string> {
  if (encoding === 'utf-8') {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return (chunk) => decoder.decode(chunk, { stream: chunk !== undefined });
  }
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding))
    throw new Refusal(`cannot be read with --encoding ${String(encoding)}, which is unknown.`);
  const decoder = iconv.getDecoder(encoding);
  return (chunk) => (chunk ? decoder.write(chunk) : (decoder.end() ?? ''));
}

const withPlainLineEnds = (text: string): string => text.replace(/\r\r?\n|\r/g, '\n');

export async function decodeHead(head: Buffer, legacy = LEGACY): Promise<string> {
  const encoding = unicodeForm(head) ?? legacy;
  const text = encoding === 'utf-8' ? new TextDecoder().decode(head) : (await decoderFor(encoding))(head);
  return withPlainLineEnds(text);
}

export async function decodeWhole(bytes: Buffer, legacy = LEGACY): Promise<string> {
  const encoding =
    isUtf8(bytes) && !bytes.includes(0)
      ? 'utf-8'
      : unicodeForm(bytes.subarray(0, 4))?.replace('utf-8', legacy);
  return (await decoderFor(encoding ?? legacy))(bytes);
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

/** A copy of the lines past `after` in UTF-8, with one kind of line end. It is made in blocks, not by row. */
export async function tidyText(context: LoadContext, path: string, after: number): Promise<TidyText> {
  const encoding = (await encodingOf(path)) ?? context.request.encoding ?? LEGACY;
  const decode = await decoderFor(encoding);
  const tidy: TidyText = { path: scratchFile(context), lastLine: 0 };
  let emptyLines = 0;
  const finish = (lines: string): string => {
    let text = withPlainLineEnds(lines);
    const first = tidy.lastLine + 1;
    tidy.lastLine += countLines(text, first);
    emptyLines += text.match(/(?<=^|\n)[ \t,;|]*\n/g)?.length ?? 0;
    if (emptyLines > LIMITS.emptyLines)
      throw new Refusal(`has more than the limit of ${LIMITS.emptyLines} empty lines.`);
    const garbled = encoding === LEGACY && !context.request.encoding ? GARBLED.exec(text) : null;
    if (garbled) {
      const line = first + text.slice(0, garbled.index).split('\n').length - 1;
      throw new Refusal(
        `line ${line} is neither UTF-8 nor Windows-1252, or the file mixes them. Save it as UTF-8, or name its code page with --encoding.`,
      );
    }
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
      await context.checkpoint();
    }
    rest += decode();
    if (rest) yield finish(`${rest}\n`);
  }
  await writeFile(tidy.path, pieces());
  return tidy;
}
