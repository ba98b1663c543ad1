import { sep } from 'node:path';
import type { DuckDBConnection, DuckDBValue } from '@duckdb/node-api';
import { keepInstance, takeInstance } from './instances.js';

export { duckdb } from './instances.js';

export type Parameters = Record<string, DuckDBValue>;

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;
export const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** Every character but a backslash, negated. */
const BACKSLASH = '[!]-\x7f\x01-[]';

/** DuckDB reads `*`, `?` and `[` in a path as a pattern, and splits a pattern at backslashes on any system. */
export function quotePath(path: string): string {
  const pattern = path.replace(/[*?[]/g, '[$&]');
  return quoteText(pattern === path || sep === '\\' ? pattern : pattern.replaceAll('\\', BACKSLASH));
}

/** A column as text. A narrow decimal gives the same text sooner: 12% off the load of ten years of `daily`. */
export function textOf(column: string, type: string): string {
  const scale = /^DECIMAL\(2\d,(\d+)\)$/.exec(type)?.[1];
  return scale
    ? `coalesce(try_cast(${column} AS DECIMAL(18,${scale}))::VARCHAR, ${column}::VARCHAR)`
    : `${column}::VARCHAR`;
}

/** Temporary tables and variables go with the connection. This fails after a spill, or once the settings are locked. */
const EMPTY_AGAIN = `ATTACH ':memory:' AS spare; USE spare; DETACH memory; ATTACH ':memory:' AS memory; USE memory; DETACH spare;
  SET temp_directory = ''; RESET disabled_optimizers`;

export interface DatabaseSettings {
  /** DuckDB's own settings, by its names. */
  options?: Record<string, string>;
  /** The folder for what does not fit in memory. Without one nothing is spilled, where DuckDB would use the working folder. */
  spillTo?: string;
}

/** A private, in-memory DuckDB. Stored data stays in Parquet files, so processes never lock each other out. */
export class Database {
  private constructor(readonly connection: DuckDBConnection) {}

  /** Opens an empty database for the length of `work`. */
  static async with<T>(
    work: (db: Database) => Promise<T>,
    { options = {}, spillTo = '' }: DatabaseSettings = {},
  ): Promise<T> {
    const instance = await takeInstance(options);
    const db = new Database(await instance.connect());
    let clean = false;
    try {
      await db.run(`SET temp_directory = ${quoteText(spillTo)}`);
      const result = await work(db);
      clean = await db.run(EMPTY_AGAIN).then(
        () => true,
        () => false,
      );
      return result;
    } finally {
      db.connection.closeSync();
      if (clean) keepInstance(options, instance);
      else instance.closeSync();
    }
  }

  async run(sql: string, parameters?: Parameters): Promise<void> {
    await this.connection.run(sql, parameters);
  }

  /** Decimals, big integers and dates come back as text, never as doubles. */
  async rows<Row>(sql: string, parameters?: Parameters): Promise<Row[]> {
    const reader = await this.connection.runAndReadAll(sql, parameters);
    return reader.getRowObjectsJson() as Row[];
  }

  /** The rows in order, handed over as one JSON text: 8% off a replay with nothing changed. Select numbers as text. */
  async jsonRows<Row>(sql: string): Promise<Row[]> {
    const [row] = await this.rows<{ json: string | null }>(
      `SELECT '[' || string_agg(row, ',' ORDER BY place) || ']' AS json
       FROM (SELECT row_number() OVER () AS place, to_json(cells) AS row FROM (${sql}\n) AS cells)`,
    );
    return JSON.parse(row?.json ?? '[]') as Row[];
  }
}
