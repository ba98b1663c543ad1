// How a dated table is cut into files, so that a day's load stores that day and a reader opens few files.
import { groupBy } from '../../methodology/collections.js';
import type { DataFile } from './manifest.js';

/** Up to this many rows, writing them all again costs about as much as a file of their own. */
const FEW_ROWS = 1500;

type Span = Pick<DataFile, 'from' | 'to'>;

/** The rows of one day. */
export interface Part {
  /** Null in a table without dates. */
  dated: string | null;
  rows: number;
  digest: string;
}

export const rowsIn = (parts: readonly Part[]): number => parts.reduce((sum, { rows }) => sum + rows, 0);

/** Cuts days where the stored files begin and end, so that a file whose days are as before can be kept. */
export function cutAlong(stored: readonly Span[], parts: readonly Part[]): Part[][] {
  const together = stored.length <= 1 && rowsIn(parts) <= FEW_ROWS;
  const boundariesBefore = ({ dated }: Part): number =>
    together || dated === null
      ? 0
      : stored.filter(({ from = '' }) => from <= dated).length +
        stored.filter(({ to = '' }) => to < dated).length;
  return [...groupBy(parts, boundariesBefore).values()];
}

/** Files in date order, grouped as they are to be joined: those of a month that is over, and of a year that is. */
export function toJoin<File extends Span>(files: readonly File[]): File[][] {
  const last = files.at(-1)?.to ?? '';
  const periodOf = ({ from = '' }: File): string =>
    [from.slice(0, 4), from.slice(0, 7)].find((period) => !last.startsWith(period)) ?? from;
  return [...groupBy(files, periodOf).values()].filter(({ length }) => length > 1);
}
