const MAGIC = 0x184d2204;
const STORED = 0x80000000;

/** Unpacks one LZ4 frame, pandas' default for Arrow files, into at most `limit` bytes. Arrow's library brings no codec. */
export function unpackLz4(packed: Uint8Array, limit: number): Uint8Array {
  const input = Buffer.from(packed.buffer, packed.byteOffset, packed.length);
  if (input.readUInt32LE(0) !== MAGIC) throw new Error('a compressed buffer is damaged');
  const flags = input.readUInt8(4);
  let at = 7 + (flags & 0x08 ? 8 : 0) + (flags & 0x01 ? 4 : 0);
  let output = new Uint8Array(0);
  let size = 0;

  const reserve = (count: number): void => {
    if (size + count > limit) throw new Error('it unpacks to more than the limit');
    if (size + count <= output.length) return;
    const larger = new Uint8Array(Math.min(limit, 2 * (size + count)));
    larger.set(output);
    output = larger;
  };
  const copyLiterals = (count: number): void => {
    if (at + count > input.length) throw new Error('a compressed buffer is cut short');
    reserve(count);
    output.set(input.subarray(at, (at += count)), size);
    size += count;
  };
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15 ? 255 : 0; more === 255; length += more) more = input.readUInt8(at++);
    return length;
  };

  for (let block = input.readUInt32LE(at); block !== 0; block = input.readUInt32LE(at)) {
    at += 4;
    const end = at + (block % STORED);
    if (block >= STORED) copyLiterals(end - at);
    while (at < end) {
      const token = input.readUInt8(at++);
      copyLiterals(lengthFrom(token >> 4));
      if (at >= end) break;
      const distance = input.readUInt16LE(at);
      at += 2;
      const count = lengthFrom(token & 15) + 4;
      if (distance === 0 || distance > size) throw new Error('a compressed buffer is damaged');
      reserve(count);
      // Byte by byte, since a match may overlap its own output.
      for (const stop = size + count; size < stop; size++) output[size] = output[size - distance] ?? 0;
    }
    if (flags & 0x10) at += 4;
  }
  return output.slice(0, size);
}
