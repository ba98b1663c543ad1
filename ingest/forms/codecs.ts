// The codecs of Arrow files. Arrow's library brings none, and theirs know no limit.
import { Decompress } from 'fzstd';
import { decompressFrameSync } from 'lz4-napi';

const pastLimit = (): Error => new Error('it unpacks to more than the limit');

/** The most that an LZ4 frame can unpack to, from the sizes of its blocks. */
function lz4Bound(frame: Buffer): number {
  const flags = frame.readUInt8(4);
  const largestBlock = 4 ** (4 + ((frame.readUInt8(5) >> 4) & 7));
  const checksum = flags & 0x10 ? 4 : 0;
  let at = 7 + (flags & 0x08 ? 8 : 0) + (flags & 0x01 ? 4 : 0);
  let bound = 0;
  for (let block = frame.readUInt32LE(at); block !== 0; block = frame.readUInt32LE(at)) {
    const size = block & 0x7fffffff;
    bound += Math.min(largestBlock, size * 255);
    at += 4 + size + checksum;
  }
  return bound;
}

export function unpackLz4(packed: Uint8Array, limit: number): Uint8Array {
  const frame = Buffer.from(packed.buffer, packed.byteOffset, packed.length);
  if (lz4Bound(frame) > limit) throw pastLimit();
  return new Uint8Array(decompressFrameSync(frame));
}

export function unpackZstd(packed: Uint8Array, limit: number): Uint8Array {
  const blocks: Uint8Array[] = [];
  let size = 0;
  const stream = new Decompress((block) => {
    if ((size += block.length) > limit) throw pastLimit();
    blocks.push(block);
  });
  stream.push(packed, true);
  return new Uint8Array(Buffer.concat(blocks));
}
