// Pro-forma files are made from the results for others to collect. A record of each day's says what they rest on.
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { isDay, type Day } from '../../methodology/dates.js';
import { readIfPresent, readJsonIfPresent, replaceAtomically, sha256 } from '../disk/files.js';
import type { Store } from '../store.js';

export const DELIVERIES = 'deliveries';
const PRO_FORMA = 'pro-forma';

export interface DeliveredFile {
  /** Of the file's text. */
  hash: string;
  /** A hash of what it was made from. Release 0.1.0 kept none. */
  basis?: string;
}

export interface Delivery {
  /** By name, such as `ipc-2019-03`. */
  files: Record<string, DeliveredFile>;
  /** Indices that were held at that day's close, and whose files are still owed. */
  withheld: string[];
}

export const proFormaName = (day: Day, name: string): string => `${PRO_FORMA}/${day}/${name}.csv`;
const recordPath = (store: Store, day: Day): string => join(store.root, DELIVERIES, `${day}.json`);

export const readDelivery = (path: string): Delivery | undefined =>
  readJsonIfPresent<Delivery>(path, ({ files, withheld }) => files && Array.isArray(withheld));

export const deliveryDays = (store: Store): Day[] =>
  [...new Set([...store.list(PRO_FORMA), ...store.list(DELIVERIES).map((file) => file.slice(0, 10))])]
    .filter(isDay)
    .sort();

/** Also the files that have been collected since. One that is there counts as it is, whatever the record says. */
export function deliveryOf(store: Store, day: Day): Delivery {
  const { files = {}, withheld = [] } = readDelivery(recordPath(store, day)) ?? {};
  for (const file of store.list(PRO_FORMA, day).filter((name) => /-\d{4}-\d\d\.csv$/.test(name))) {
    const name = file.slice(0, -'.csv'.length);
    const text = readIfPresent(join(store.root, proFormaName(day, name)));
    if (text && files[name]?.hash !== sha256(text)) files[name] = { hash: sha256(text) };
  }
  return { files, withheld };
}

export const recordDelivery = (store: Store, day: Day, delivery: Delivery): void =>
  replaceAtomically(store.scratch, recordPath(store, day), JSON.stringify(delivery));

/** For a file that the results no longer call for. */
export function withdrawProForma(store: Store, day: Day, name: string): void {
  const path = join(store.root, proFormaName(day, name));
  if (existsSync(path)) renameSync(path, `${path}.withdrawn`);
}
