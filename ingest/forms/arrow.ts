import { randomUUID } from 'node:crypto';
import {
  compressionRegistry,
  CompressionType,
  DataType,
  Precision,
  RecordBatchReader,
  Type,
  type Field,
  type RecordBatch,
  type Vector,
} from 'apache-arrow';
import { Decimal } from '../../methodology/decimal.js';
import { Refusal } from '../../methodology/errors.js';
import { errorCode } from '../../store/disk/files.js';
import { isReadError, type LoadContext } from '../context.js';
import { LIMITS, readWithin } from '../limits.js';
import { bounded, zoneOf } from './arrow-schema.js';
import { unpackLz4, unpackZstd } from './codecs.js';
import { cellNames, type Sheet } from './sheet.js';
import { instantText, namedSheet } from './structured.js';

const ROWS_PER_STEP = 50_000;
const MOST_DIGITS = 76;
const BINARY = [Type.Binary, Type.LargeBinary, Type.FixedSizeBinary, Type.BinaryView];
const PLAIN = [Type.Null, Type.Bool, Type.Int, Type.Utf8, Type.LargeUtf8, Type.Utf8View];
const MICROSECONDS = [1e6, 1e3, 1, 1e-3];

/** The shortest decimal that a 32-bit float stands for. */
function singleText(value: number): string {
  const digits = [6, 7, 8].find((count) => Math.fround(Number(value.toPrecision(count))) === value);
  return String(Number(value.toPrecision(digits ?? 9)));
}

function timeText(microseconds: number): string {
  if (microseconds < 0 || microseconds > 86_400e6) return `${microseconds} microseconds`;
  const fraction = String(Math.floor(microseconds % 1e6)).padStart(6, '0');
  return `${new Date(Math.floor(microseconds / 1e3)).toISOString().slice(11, 19)}.${fraction}`;
}

/** A decimal of any width, from its 32-bit words: the lowest first, in two's complement. */
function decimalText(words: Uint32Array, scale: number): string {
  const bits = [...words].reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n);
  return new Decimal(`${BigInt.asIntN(words.length * 32, bits)}e${-scale}`).toFixed();
}

const UTF8 = new TextDecoder('utf-8', { fatal: true });

/** Nothing for a type that is no cell of a table, or that would pass for a number that it is not. */
function writerFor(type: DataType): ((value: never) => string) | undefined {
  if (DataType.isDictionary(type)) return writerFor(type.dictionary as DataType);
  if (DataType.isDate(type)) return (ms: number) => new Date(ms).toISOString().slice(0, 10);
  if (DataType.isTimestamp(type)) {
    return (ms: number) => {
      const day = new Date(Math.floor(ms)).toISOString().slice(0, 10);
      return `${day} ${timeText(Math.round((ms - Date.parse(day)) * 1e3))}${type.timezone ? 'Z' : ''}`;
    };
  }
  // pandas holds a time of day as a duration.
  if (DataType.isTime(type) || DataType.isDuration(type))
    return (time: bigint) => timeText(Number(time) * (MICROSECONDS[type.unit] ?? 1));
  if (DataType.isDecimal(type))
    return Math.abs(type.scale) > MOST_DIGITS
      ? undefined
      : (words: Uint32Array) => decimalText(words, type.scale);
  if (DataType.isFloat(type))
    return { [Precision.HALF]: undefined, [Precision.SINGLE]: singleText, [Precision.DOUBLE]: String }[
      type.precision
    ];
  if (BINARY.includes(type.typeId)) return (bytes: Uint8Array) => UTF8.decode(bytes);
  return PLAIN.includes(type.typeId) ? String : undefined;
}

compressionRegistry.set(CompressionType.LZ4_FRAME, {
  decode: (packed) => unpackLz4(packed, LIMITS.arrowBufferBytes),
});

compressionRegistry.set(CompressionType.ZSTD, {
  decode: (packed) => unpackZstd(packed, LIMITS.arrowBufferBytes),
});

function* batchesOf(bytes: Buffer): Iterable<RecordBatch> {
  const reader = bounded(bytes, () => RecordBatchReader.from(bytes).open());
  // Unlike a file, a stream has no index, so only its end mark shows that no batch is missing.
  if (!reader.isFile() && bytes.readUInt32LE(bytes.length - 4) !== 0) throw new Error('it is cut short');
  const next = (): RecordBatch | null => bounded(bytes, () => reader.next().value as RecordBatch | null);
  for (let batch = next(); batch; batch = next()) {
    if (batch.numRows > bytes.length * LIMITS.packingRatio)
      throw new Error('it declares rows it does not hold');
    for (let start = 0; start === 0 || start < batch.numRows; start += ROWS_PER_STEP) {
      yield batch.slice(start, start + ROWS_PER_STEP);
    }
  }
}

/** DuckDB's Node client has no Arrow reader, so the columns reach it as text. */
export async function arrowSheet(context: LoadContext, path: string): Promise<Sheet> {
  const bytes = readWithin(path, LIMITS.arrowBytes, 'Arrow. Write Parquet');
  const { db } = context;
  const table = `arrow_${randomUUID().replaceAll('-', '')}`;
  let fields: Field<DataType>[] | undefined;
  try {
    for (const batch of batchesOf(bytes)) {
      fields ??= batch.schema.fields;
      await db.run(
        `CREATE TABLE IF NOT EXISTS ${table} (${cellNames(fields.length).join(' VARCHAR, ')} VARCHAR)`,
      );
      const columns = fields.map((_, i) => batch.getChildAt(i) as Vector<DataType>);
      const writers = columns.map(({ type }) => writerFor(type));
      const appender = await db.connection.createAppender(table);
      for (let row = 0; row < batch.numRows; row++) {
        const cells = columns.map((column, i) =>
          column.isValid(row) ? writers[i]?.(column.get(row) as never) : '',
        );
        for (const cell of cells) {
          if (cell) appender.appendVarchar(cell);
          else appender.appendNull();
        }
        appender.endRow();
      }
      appender.closeSync();
      await context.checkpoint();
    }
  } catch (error) {
    await context.checkpoint();
    if (errorCode(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw new Refusal('is a damaged Arrow file.');
    if (!isReadError(error) && !(error instanceof TypeError || error instanceof RangeError)) throw error;
    throw new Refusal(`cannot be read as Arrow (${error.message}). Write it again, or as Parquet.`);
  }
  if (!fields) throw new Refusal('is an Arrow file with no table.');
  const columns = fields.map((field, i) => ({
    name: field.name,
    unreadable: writerFor(field.type) ? undefined : Type[field.type.typeId],
    text: zoneOf(field) ? instantText(`${table}.c${i}::TIMESTAMPTZ`, zoneOf(field)) : `${table}.c${i}`,
  }));
  return namedSheet(context, 'row', columns, `(SELECT rowid + 1 AS line, * FROM ${table}) AS ${table}`);
}
