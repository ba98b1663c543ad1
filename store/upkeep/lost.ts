// Manifests and ledgers that the store once had.
import { join } from 'node:path';
import { Refusal } from '../../methodology/errors.js';
import { DamagedFile } from '../disk/files.js';
import { HEADS, readHead } from '../disk/heads.js';
import type { Sequence } from '../disk/sequence.js';
import { everyLedger, type Ledger } from '../results.js';
import type { Store } from '../store.js';

/** A file that is there but damaged is for `verify` to report. */
export function ifSound<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DamagedFile) return undefined;
    throw error;
  }
}

/** Also those whose whole folder is gone, which only their heads remember. */
export function knownLedgers(store: Store): Sequence<Ledger>[] {
  const noted = store
    .list(HEADS)
    .flatMap((file) => ifSound(() => readHead(join(store.root, HEADS, file)))?.sequence.join('/') ?? []);
  const names = new Set([...everyLedger(store).map(({ name }) => name.join('/')), ...noted]);
  names.delete('data');
  return [...names].map((name) => store.sequence<Ledger>(...name.split('/')));
}

/** Shows a lost data version even where `heads/` is lost with it, or lags as it can in a backup. */
export const newestVersionCalculated = (ledgers: readonly Sequence<Ledger>[]): number =>
  Math.max(0, ...ledgers.map((ledger) => ifSound(() => ledger.latest())?.dataVersion ?? 0));

/** The paths of all that are neither restored nor given up. It reads each sequence's newest file and no object. */
export function lostManifests(store: Store): string[] {
  const ledgers = knownLedgers(store);
  return [
    ...store.data.lost(newestVersionCalculated(ledgers)).map((number) => store.data.path(number)),
    ...ledgers.flatMap((ledger) => ledger.lost().map((number) => ledger.path(number))),
  ];
}

/** Loads and runs build on the latest data version, which must not be the one before a lost one unless a `revert` says so. */
export function refuseIfDataLost(store: Store): void {
  store.data.refuseIfNewestLost();
  const [highest, last] = [store.data.highestNumber(), store.data.lastNumber()];
  if (highest <= last) return;
  const advice =
    last > 0
      ? `Run "bmv revert ${last}" to go on from version ${last}, then load again what came after it.`
      : 'No other is left, so load the files into a new store.';
  throw new Refusal(`Data version ${highest} was given up. ${advice}`);
}
