import { expect, test } from 'vitest';
import { Database } from '../../store/duckdb/database.js';

const LEFT_BEHIND = `SELECT
  (SELECT count(*) FROM information_schema.tables)::INTEGER AS tables,
  (SELECT count(*) FROM duckdb_functions() WHERE function_name = 'twice')::INTEGER AS macros,
  getvariable('kept') AS variable,
  current_database() AS name,
  current_setting('disabled_optimizers') AS optimizers,
  current_setting('enable_external_access') AS files,
  current_setting('temp_directory') AS spill`;
const NOTHING = {
  tables: 0,
  macros: 0,
  variable: null,
  name: 'memory',
  optimizers: '',
  files: true,
  spill: '',
};

test.each([
  'CREATE TABLE a AS SELECT 1; CREATE TEMP TABLE b AS SELECT 1; CREATE VIEW c AS FROM a',
  "CREATE MACRO twice(x) AS 2 * x; SET VARIABLE kept = 1; SET disabled_optimizers = 'join_order'",
  'CREATE TABLE a AS SELECT 1; SET enable_external_access = false; SET lock_configuration = true',
])('a database keeps nothing of the one before: %s', async (sql) => {
  await Database.with((db) => db.run(sql), { spillTo: 'elsewhere' });
  expect(await Database.with((db) => db.rows(LEFT_BEHIND))).toEqual([NOTHING]);
});

test('two databases that are open together share nothing', async () => {
  await Database.with(async (db) => {
    await db.run('CREATE TABLE a AS SELECT 1');
    expect(await Database.with((other) => other.rows(LEFT_BEHIND))).toEqual([NOTHING]);
  });
});
