import type { Database } from '../../store/duckdb/database.js';
import { duckdb } from '../../store/duckdb/instances.js';

/** A query over `rows` with the codes in some columns changed. `name` must be unique while it is in use. */
export async function respelled(
  db: Database,
  name: string,
  rows: string,
  changes: ReadonlyMap<string, ReadonlyMap<string, string>>,
): Promise<string> {
  const replacements: string[] = [];
  for (const [column, codes] of changes) {
    if (codes.size === 0) continue;
    const table = `respelt_${name}_${column}`;
    await db.run(
      `CREATE OR REPLACE TABLE ${table} AS SELECT unnest($typed) AS typed, unnest($known) AS known`,
      {
        typed: duckdb.listValue([...codes.keys()]),
        known: duckdb.listValue([...codes.values()]),
      },
    );
    replacements.push(
      `coalesce((SELECT known FROM ${table} WHERE typed = ${column}), ${column}) AS ${column}`,
    );
  }
  return `SELECT * ${replacements.length > 0 ? `REPLACE (${replacements.join(', ')})` : ''} FROM ${rows}`;
}
