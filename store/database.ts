import { createRequire } from 'node:module';
import { sep } from 'node:path';
import type { DuckDBConnection, DuckDBInstance, DuckDBValue } from '@duckdb/node-api';

// An import would have Node read the package's 150 CommonJS files twice, which every command would wait for.
export const duckdb = createRequire(import.meta.url)('@duckdb/node-api') as typeof import('@duckdb/node-api');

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

/** A column as text. The text is the same either way, but DuckDB is much quicker at writing a narrow decimal. */
export function textOf(column: string, type: string): string {
  const scale = /^DECIMAL\(2\d,(\d+)\)$/.exec(type)?.[1];
  return scale
    ? `coalesce(try_cast(${column} AS DECIMAL(18,${scale}))::VARCHAR, ${column}::VARCHAR)`
    : `${column}::VARCHAR`;
}

/** A private, in-memory DuckDB. Stored data stays in Parquet files, so processes never lock each other out. */
export class Database {
  private constructor(
    private readonly instance: DuckDBInstance,
    readonly connection: DuckDBConnection,
  ) {}

  static async open(settings: Record<string, string> = {}): Promise<Database> {
    const instance = await duckdb.DuckDBInstance.create(':memory:', {
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      // The default would spill into the user's working folder.
      temp_directory: '',
      ...(process.env.BMV_THREADS && { threads: process.env.BMV_THREADS }),
      ...settings,
    });
    return new Database(instance, await instance.connect());
  }

  /** Opens a database for the length of `work`. */
  static async with<T>(work: (db: Database) => Promise<T>, settings?: Record<string, string>): Promise<T> {
    const db = await Database.open(settings);
    try {
      return await work(db);
    } finally {
      db.close();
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

  /** Every cell as text or null. Quicker than `rows` for a large result, which crosses over as one JSON value. */
  async textRows<Row>(sql: string): Promise<Row[]> {
    const [row] = await this.rows<{ json: string | null }>(
      `SELECT to_json(list(cells))::VARCHAR AS json FROM (SELECT COLUMNS(*)::VARCHAR FROM (${sql}\n)) AS cells`,
    );
    return JSON.parse(row?.json ?? '[]') as Row[];
  }

  close(): void {
    this.connection.closeSync();
    this.instance.closeSync();
  }
}
