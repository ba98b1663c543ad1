// What a result was calculated from. Ledgers store each read under a name, which only this file takes apart.
import type { Day, Month } from '../../methodology/dates.js';
import type { RowKind } from '../../methodology/market/read-log.js';

/** One thing that a calculation read. The result stands for as long as the hash of each is unchanged. */
export type Read =
  | { kind: 'engine' }
  /** The built-in policies and holidays, which all indices share. */
  | { kind: 'policies' }
  | { kind: 'rules'; index: string }
  | { kind: 'month-end'; month: Month }
  | { kind: 'review'; index: string; review: Month }
  /** The reviews in force from the close of one day to another. */
  | { kind: 'reviews'; index: string; from: Day; to: Day }
  | { kind: 'rows'; source: RowKind; from: Day; to: Day };

/** What a step hands a calculation besides: a review's dates, or the hash of a result that it builds on. */
export const DEPENDENCIES = ['dates', 'snapshot', 'previous', 'underlying', 'effects', 'doubts'] as const;
export type Dependency = (typeof DEPENDENCIES)[number];

export const isDependency = (name: string): name is Dependency => DEPENDENCIES.includes(name as Dependency);

export function nameOfRead(read: Read): string {
  switch (read.kind) {
    case 'engine':
    case 'policies':
      return read.kind;
    case 'rules':
      return `rules ${read.index}`;
    case 'month-end':
      return `month-end ${read.month}`;
    case 'review':
      return `review ${read.index} ${read.review}`;
    case 'reviews':
      return `reviews ${read.index} ${read.from} ${read.to}`;
    case 'rows':
      return `${read.source} ${read.from} ${read.to}`;
  }
}

export function readNamed(name: string): Read {
  const [kind = '', first = '', second = '', third = ''] = name.split(' ');
  switch (kind) {
    case 'engine':
    case 'policies':
      return { kind };
    case 'rules':
      return { kind, index: first };
    case 'month-end':
      return { kind, month: first };
    case 'review':
      return { kind, index: first, review: second };
    case 'reviews':
      return { kind, index: first, from: second, to: third };
    default:
      return { kind: 'rows', source: kind as RowKind, from: first, to: second };
  }
}

/** The reads of one kind among a ledger entry's, or among the inputs of a stored result. */
export const readsOfKind = <Kind extends Read['kind']>(kind: Kind, names: Iterable<string>) =>
  [...names]
    .filter((name) => !isDependency(name))
    .map(readNamed)
    .filter((read): read is Extract<Read, { kind: Kind }> => read.kind === kind);
