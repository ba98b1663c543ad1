import { namedQuery } from './assets.js';
import type { DataFile, DataManifest } from './data.js';
import { quoteName, quotePath, type Database } from './database.js';
import type { Store } from './store.js';
import { TABLE_NAMES, TABLES, type TableName } from './tables.js';

/** A query over a table's files, each checked against its hash; empty but typed if there are none. */
export function tableQuery(store: Store, table: TableName, files: readonly DataFile[] = []): string {
  if (files.length > 0) {
    const paths = files.map(({ object }) => quotePath(store.objects.checkedPath(object)));
    return `SELECT * FROM read_parquet([${paths.join(', ')}], hive_partitioning = false)`;
  }
  const columns = Object.entries(TABLES[table].columns).map(
    ([name, type]) => `NULL::${type} AS ${quoteName(name)}`,
  );
  return `SELECT ${columns.join(', ')} WHERE false`;
}

/** Creates a view of each input table of a data version, and `facts` over `daily` and `trades`. */
export async function createInputViews(
  db: Database,
  store: Store,
  tables: DataManifest['tables'],
  names: readonly TableName[] = TABLE_NAMES,
): Promise<void> {
  const views = names.map(
    (name) => `CREATE OR REPLACE VIEW ${name} AS ${tableQuery(store, name, tables[name])};`,
  );
  if (names.includes('daily') && names.includes('trades')) {
    const both = tables.daily && tables.trades;
    const facts = both ? namedQuery('facts') : `FROM ${tables.trades ? 'trades' : 'daily'}`;
    views.push(`CREATE OR REPLACE VIEW facts AS ${facts};`);
  }
  await db.run(views.join('\n'));
}
