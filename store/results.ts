import { join } from 'node:path';
import type { Day } from '../methodology/dates.js';
import type { Evidenced } from '../methodology/evidence/terms.js';
import type { Coverage } from '../methodology/results.js';
import type { Notice } from '../notices/notice.js';
import { replaceAtomically } from './disk/files.js';
import type { ObjectName } from './disk/objects.js';
import { Sequence } from './disk/sequence.js';
import type { Store } from './store.js';
import { upgradeLedger, upgradeResult } from './upgrade/records.js';

/** One result in a ledger: a review, a month-end, a period of levels or a year of watchlists. */
export interface Entry extends Evidenced {
  name: string;
  /** Goes up when the result changes. */
  version: number;
  /** For a review, its price and effective dates; otherwise the days it covers. */
  from: Day;
  to: Day;
  /** A `StoredResult`. */
  object: ObjectName;
  /** The hash of the result alone. */
  content: string;
  /** The data version it was first calculated from. */
  dataVersion: number;
  /** What its last calculation read, and one hash over the state of all that. While the hash holds, the result does. */
  reads: string[];
  key: string;
  /** What every reader of the result must be told, such as a rule that is inferred. */
  notices?: Notice[];
  /** For an official list and its levels: the members that are left out. */
  coverage?: Coverage;
  /** The engine that last calculated it. */
  engine?: string;
}

/** All results of one kind for one index, as one step left them. Earlier ledgers keep the earlier versions. */
export interface Ledger {
  dataVersion: number;
  /** Goes up when a published figure changes, but not when later ones are added. */
  version: number;
  /** The identity of the engine that wrote it. Release 0.1.0 left none. */
  engine?: string;
  release?: string;
  /** The effect above which a result is suspect, if it is not the default. */
  suspectAbove?: number;
  /** The what-if rulebook. */
  rules?: ObjectName;
  estimateBursatilidad?: boolean;
  entries: Entry[];
  /** The last version of each result that was withdrawn, so that no number is used twice. */
  retired?: Record<string, number>;
}

export interface StoredResult<Result> {
  /** Absent before format 3. */
  format?: number;
  /** The hash of each thing it was calculated from. */
  inputs: Record<string, string>;
  result: Result;
}

export const LEDGER_KINDS = ['reviews', 'levels', 'watchlists'] as const;
export type LedgerKind = (typeof LEDGER_KINDS)[number];

class Ledgers extends Sequence<Ledger> {
  override read(number: number): Ledger {
    return upgradeLedger(super.read(number));
  }
}

export const indexLedger = (store: Store, scope: string, index: string, kind: LedgerKind): Sequence<Ledger> =>
  new Ledgers(store, ['results', scope, 'indices', index, kind]);

/** One a year, so that years are measured side by side. */
export const monthEndLedger = (store: Store, scope: string, year: number): Sequence<Ledger> =>
  store.sequence('results', scope, 'month-ends', String(year));

export const kindOfLedger = ({ name }: Sequence<Ledger>): LedgerKind | 'month-ends' =>
  name[2] === 'indices' ? (name[4] as LedgerKind) : 'month-ends';

export const publishedScopes = (store: Store): string[] => store.list('results');
export const publishedIndices = (store: Store, scope: string): string[] =>
  store.list('results', scope, 'indices');
export const publishedYears = (store: Store, scope: string): number[] =>
  store.list('results', scope, 'month-ends').map(Number);

export function everyLedger(store: Store, scopes = publishedScopes(store)): Sequence<Ledger>[] {
  return scopes.flatMap((scope) => [
    ...publishedYears(store, scope).map((year) => monthEndLedger(store, scope, year)),
    ...publishedIndices(store, scope).flatMap((index) =>
      LEDGER_KINDS.map((kind) => indexLedger(store, scope, index, kind)),
    ),
  ]);
}

export function readStored<Result>(store: Store, { object }: Entry): StoredResult<Result> {
  const stored = store.objects.readJson<StoredResult<Result>>(object);
  if (!stored.format) upgradeResult(stored.result);
  return stored;
}
export const readResult = <Result>(store: Store, entry: Entry): Result =>
  readStored<Result>(store, entry).result;

/** Pro-forma files are deliveries made from the results, so a later close may write one again. */
export function writeProForma(store: Store, date: Day, name: string, csv: string): string {
  const path = join(store.root, 'pro-forma', date, `${name}.csv`);
  replaceAtomically(store.scratch, path, csv);
  return path;
}
