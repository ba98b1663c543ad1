// What a data version consists of.
import type { Day } from '../../methodology/dates.js';
import type { SourcedMove } from '../../methodology/evidence/vendors.js';
import type { ObjectName } from '../disk/objects.js';
import type { TableName } from './tables.js';

/** A stored table, or a span of its days. store/data/pieces.ts says where it is cut. */
export interface DataFile {
  /** A Parquet file with the columns of store/data/tables.ts. */
  object: ObjectName;
  rows: number;
  /** A hash of the rows themselves, whatever form they were loaded from. */
  digest: string;
  /** The first and last value of the table's dated column. */
  from?: string;
  to?: string;
  /** For `daily` and `trades`, whose files each lie within a year: a JSON object of `DayDigests`. */
  days?: ObjectName;
}

/** A hash of each day's rows, so that a result can depend on just the days it read. */
export type DayDigests = Record<Day, string>;

/** Who gave the closes. No result reads it: it is evidence. */
export interface CloseSources {
  /** For each source, the last day of which it can have given a close. */
  reach: Record<string, Day>;
  /** The moves in doubt of which more is known than that. */
  moves: SourcedMove[];
}

/** One version of the input data. */
export interface DataManifest {
  version: number;
  /** Each table's files in date order. A table with no rows is absent. */
  tables: Partial<Record<TableName, DataFile[]>>;
  /** A JSON list of the `Finding`s of this whole version. */
  findings: ObjectName;
  /** What the load that made this version read, by base name. */
  sources: { file: string; table: TableName; rows: number }[];
  /** Absent before format 3. */
  closes?: CloseSources;
  /** The `StoredRules` that it was made under. Absent before format 3. */
  builtIn?: { digest: string; object: ObjectName };
}
