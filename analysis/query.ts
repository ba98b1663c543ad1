// A user's SQL runs on copies in memory, after files and settings have been shut off.
import type { Published } from '../ledger/reading/published.js';
import { Refusal, UsageError } from '../methodology/errors.js';
import { Database, duckdb } from '../store/duckdb/database.js';
import type { TypedTable } from './typed-table.js';
import { createViews, VIEW_NAMES } from './views.js';

const READ_ONLY = 'Only a query that reads is allowed: SELECT, FROM, WITH, DESCRIBE, SUMMARIZE or SHOW.';

/** Only a query with such a word can reach a view that it does not name. Declaring all the views takes most of a small query's time. */
const OF_THE_CATALOGUE = /show|describe|query|information_schema|duckdb_|pragma|sqlite_|pg_/i;

async function run(db: Database, sql: string, parameters: readonly string[]): Promise<TypedTable> {
  const statements = await db.connection.extractStatements(sql);
  if (statements.count > 1)
    throw new UsageError('Give one query at a time. A PIVOT needs its values listed with IN.');
  const statement = await statements.prepare(0);
  if (statement.statementType !== duckdb.StatementType.SELECT) throw new UsageError(READ_ONLY);
  if (parameters.length > 0) statement.bind([...parameters]);
  const reader = await statement.runAndReadAll();
  const types = reader.columnTypes();
  return {
    columns: reader.deduplicatedColumnNames().map((name, i) => ({ name, type: String(types[i]) })),
    rows: reader.getRowsJson(),
  };
}

/** `parameters` fill `$1`, `$2` and so on. */
export async function queryViews(
  published: Published,
  sql: string,
  parameters: readonly string[] = [],
): Promise<TypedTable> {
  if (!/\w/.test(sql.replace(/--.*/g, ''))) throw new UsageError('The query is empty.');
  const words = new Set(sql.toLowerCase().match(/\w+/g));
  return Database.with(async (db) => {
    await createViews(
      db,
      published,
      VIEW_NAMES.filter((view) => words.has(view)),
      OF_THE_CATALOGUE.test(sql),
      sql,
    );
    await db.run(`SET TimeZone = 'UTC'; SET enable_external_access = false; SET lock_configuration = true`);
    try {
      return await run(db, sql, parameters);
    } catch (error) {
      if (error instanceof Refusal) throw error;
      const message = (error as Error).message.replace(/^Failed to extract statements: /, '');
      if (message.startsWith('Permission Error'))
        throw new UsageError('A query can read the views, and no file.');
      const hint = /^Catalog Error: Table/.test(message) ? `\nThe views are: ${VIEW_NAMES.join(', ')}.` : '';
      throw new Refusal(message + hint);
    }
  });
}
