import type { Day } from '../methodology/dates.js';
import { Refusal } from '../methodology/errors.js';
import type { Finding } from '../methodology/findings.js';
import type { ObjectName } from './objects.js';
import type { Store } from './store.js';
import type { TableName } from './tables.js';

export interface DataFile {
  /** A Parquet file with the columns of store/tables.ts. */
  object: ObjectName;
  rows: number;
  /** A hash of the rows themselves, whatever form they were loaded from. */
  digest: string;
  /** The first and last value of the table's dated column. */
  from?: string;
  to?: string;
  /** For `daily` and `trades`, whose files hold a year each: a JSON object of `DayDigests`. */
  days?: ObjectName;
}

/** A hash of each day's rows, so that a result can depend on just the days it read. */
export type DayDigests = Record<Day, string>;

/** One version of the input data. */
export interface DataManifest {
  version: number;
  /** Each table's files in date order. A table with no rows is absent. */
  tables: Partial<Record<TableName, DataFile[]>>;
  /** A JSON list of the `Finding`s of this whole version. */
  findings: ObjectName;
  /** What the load that made this version read, by base name. */
  sources: { file: string; table: TableName; rows: number }[];
}

/** The given data version, or the latest. */
export function dataVersion(store: Store, version?: number): DataManifest {
  const last = store.data.lastNumber();
  if (last === 0) throw new Refusal(`No data is loaded in ${store.root}. Start with "bmv load".`);
  if (version !== undefined && (version < 1 || version > last)) {
    throw new Refusal(`There is no data version ${version}; the store has 1 to ${last}.`);
  }
  return store.data.read(version ?? last);
}

/** The last day with `daily` or `trades` rows. */
export function lastLoadedDay({ tables }: DataManifest): Day | undefined {
  return [tables.daily?.at(-1)?.to, tables.trades?.at(-1)?.to].filter(Boolean).sort().at(-1);
}

export const dataFindings = (store: Store, data: DataManifest): Finding[] =>
  store.objects.readJson(data.findings);
