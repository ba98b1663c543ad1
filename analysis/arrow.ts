import * as arrow from 'apache-arrow';
import { Refusal } from '../methodology/errors.js';
import { textOf, type SqlValue, type TypedTable } from './typed-table.js';

const DECIMAL_LIMIT = 10n ** 38n;

/** A decimal's digits as a 128-bit integer, lowest word first. No double is involved. */
function decimalWords(text: string, scale: number): Uint32Array {
  const [whole = '', fraction = ''] = text.split('.');
  const digits = BigInt(whole + fraction.padEnd(scale, '0'));
  if (fraction.length > scale || digits >= DECIMAL_LIMIT || digits <= -DECIMAL_LIMIT)
    throw new Refusal(`${text} does not fit an Arrow decimal. Cast it to VARCHAR.`);
  return Uint32Array.from([0n, 32n, 64n, 96n], (shift) => Number(BigInt.asUintN(32, digits >> shift)));
}

/** The Arrow type of a DuckDB one, and how a value's text becomes it. Any other type stays text. */
function encodingOf(type: string): [arrow.DataType, (text: string) => unknown] {
  // A sum of integers is a HUGEINT.
  const [, precision, scale] =
    /^DECIMAL\((\d+),(\d+)\)$/.exec(/^(U?HUGE|UBIG)INT$/.test(type) ? 'DECIMAL(38,0)' : type) ?? [];
  if (precision)
    return [
      new arrow.Decimal(Number(scale), Number(precision), 128),
      (text) => decimalWords(text, Number(scale)),
    ];
  if (/^(U?TINYINT|U?SMALLINT|INTEGER)$/.test(type)) return [new arrow.Int32(), Number];
  if (type === 'BIGINT' || type === 'UINTEGER') return [new arrow.Int64(), BigInt];
  if (type === 'DOUBLE' || type === 'FLOAT') return [new arrow.Float64(), Number];
  if (type === 'BOOLEAN') return [new arrow.Bool(), (text) => text === 'true'];
  if (type === 'DATE') return [new arrow.DateDay(), dateOf];
  return [new arrow.Utf8(), String];
}

function dateOf(text: string): Date {
  const date = new Date(`${text}T00:00:00Z`);
  if (Number.isNaN(date.getTime()))
    throw new Refusal(`${text} does not fit an Arrow date. Cast it to VARCHAR.`);
  return date;
}

function vectorOf(duckType: string, values: readonly (SqlValue | undefined)[]): arrow.Vector {
  const [type, encode] = encodingOf(duckType);
  const builder = arrow.makeBuilder({ type, nullValues: [null] });
  for (const text of values.map(textOf)) builder.append(text === null ? null : encode(text));
  return builder.finish().toVector();
}

/** Built from lists, since an object would put columns whose names are numbers first. */
export function toArrow({ columns, rows }: TypedTable): arrow.Table {
  const vectors = columns.map(({ type }, i) =>
    vectorOf(
      type,
      rows.map((row) => row[i]),
    ),
  );
  const fields = vectors.map(
    ({ type }, i) => new arrow.Field(columns[i]?.name ?? '', type as arrow.DataType, true),
  );
  const children = vectors.flatMap(({ data }) => data as arrow.Data<arrow.DataType>[]);
  const data = arrow.makeData({
    type: new arrow.Struct(fields),
    length: rows.length,
    nullCount: 0,
    children,
  });
  return new arrow.Table(new arrow.RecordBatch(new arrow.Schema(fields), data));
}

export const toArrowFile = (table: TypedTable): Uint8Array => arrow.tableToIPC(toArrow(table), 'file');
