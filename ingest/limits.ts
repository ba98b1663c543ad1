import { readFileSync, statSync } from 'node:fs';
import { Refusal } from '../methodology/errors.js';

const MB = 1024 * 1024;

/** Each is far above real use. docs/inputs.md states them. */
export const LIMITS = {
  lineLength: 100_000,
  columns: 500,
  /** Rows above the header. */
  titleRows: 50,
  unpackedBytes: 64 * 1024 * MB,
  /** Past `graceBytes`, packed data may grow by `packingRatio` at most. Market data grows about fivefold. */
  graceBytes: 16 * MB,
  packingRatio: 200,
  /** Workbooks, JSON documents and Arrow files are held in memory. */
  workbookBytes: 128 * MB,
  jsonBytes: 64 * MB,
  bzip2Bytes: 64 * MB,
  archiveFiles: 10_000,
  arrowBytes: 512 * MB,
  arrowBufferBytes: 128 * MB,
  /** A sheet that Excel saves whole has half as many. */
  emptyLines: 2_100_000,
  jsonDepth: 100,
  /** Different dates, words or series in one column. */
  distinctValues: 200_000,
  /** DuckDB spills to the store's scratch folder beyond this. */
  databaseMemory: '512MB',
};

const megabytes = (bytes: number): string => `${Math.round(bytes / MB)} MB`;

export const tooLarge = (limit: number, form: string): Refusal =>
  new Refusal(`is past the limit of ${megabytes(limit)} for ${form}.`);

/** The whole of a file that is within the limit of its form. */
export function readWithin(path: string, limit: number, form: string): Buffer {
  if (statSync(path).size > limit) throw tooLarge(limit, form);
  return readFileSync(path);
}

export const lineTooLong = (line: number): Refusal =>
  new Refusal(`line ${line} is longer than the limit of ${LIMITS.lineLength} characters.`);

export function checkUnpacked(size: number, packedSize: number): void {
  if (size > LIMITS.unpackedBytes) {
    throw new Refusal(`unpacks to more than the limit of ${megabytes(LIMITS.unpackedBytes)}. Split it.`);
  }
  if (size > Math.max(LIMITS.graceBytes, packedSize * LIMITS.packingRatio)) {
    throw new Refusal(`unpacks to more than the limit of ${LIMITS.packingRatio} times its size.`);
  }
}
