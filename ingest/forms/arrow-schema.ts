import { runInNewContext } from 'node:vm';
import { DataType, RecordBatchReader, type Field } from 'apache-arrow';
import { Refusal } from '../../methodology/errors.js';

/** Each column's time zone by its name, or nothing for one that holds local times. */
export type Zones = ReadonlyMap<string, string | undefined>;

const PATIENCE_MS = 3000;

/** Arrow's library trusts the counts in a file, and a damaged one can keep it in a loop for ever. */
export const bounded = <T>(bytes: Buffer, step: () => T): T =>
  runInNewContext('step()', { step }, { timeout: PATIENCE_MS + Math.ceil(bytes.length / 1000) }) as T;

export const zoneOf = ({ type }: Field<DataType>): string | undefined =>
  (DataType.isTimestamp(type) && type.timezone) || undefined;

export function zonesInSchema(bytes: Buffer): Zones {
  try {
    const { fields } = bounded(bytes, () => RecordBatchReader.from(bytes).open().schema);
    return new Map(fields.map((field: Field<DataType>) => [field.name, zoneOf(field)]));
  } catch {
    throw new Refusal('is damaged: the time zones of its timestamps cannot be read.');
  }
}
