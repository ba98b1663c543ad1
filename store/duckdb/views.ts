import type { Day } from '../../methodology/dates.js';
import { namedQuery } from '../assets.js';
import { quoteName, quotePath, quoteText, type Database } from './database.js';
import type { DataFile, DataManifest } from '../data/manifest.js';
import type { Store } from '../store.js';
import { TABLE_NAMES, TABLES, type TableName } from '../data/tables.js';

/** A query over Parquet files of a table, with the columns that they lack empty. */
export function filesQuery(table: TableName, paths: readonly string[]): string {
  const { columns, added } = TABLES[table];
  const nulls = Object.entries(columns).map(([name, type]) => `NULL::${type} AS ${quoteName(name)}`);
  const empty = `SELECT ${nulls.join(', ')} WHERE false`;
  if (paths.length === 0) return empty;
  const files = `read_parquet([${paths.map(quotePath).join(', ')}], hive_partitioning = false, union_by_name = ${Boolean(added)})`;
  return added ? `SELECT * FROM (${empty} UNION ALL BY NAME FROM ${files})` : `SELECT * FROM ${files}`;
}

/** A query over a table's stored files, each checked against its hash. */
export const tableQuery = (store: Store, table: TableName, files: readonly DataFile[] = []): string =>
  filesQuery(
    table,
    files.map(({ object }) => store.objects.checkedPath(object)),
  );

/** Creates a view of each input table of a data version, and `facts` over `daily` and `trades` up to `through`. */
export async function createInputViews(
  db: Database,
  store: Store,
  tables: DataManifest['tables'],
  names: readonly TableName[] = TABLE_NAMES,
  through?: Day,
): Promise<void> {
  const cut = (name: TableName): string =>
    through && (name === 'daily' || name === 'trades') ? ` WHERE date <= ${quoteText(through)}` : '';
  const views = names.map(
    (name) =>
      `CREATE OR REPLACE VIEW ${name} AS FROM (${tableQuery(store, name, tables[name])})${cut(name)};`,
  );
  if (names.includes('daily') && names.includes('trades')) {
    const both = tables.daily && tables.trades;
    const facts = both ? namedQuery('facts') : `FROM ${tables.trades ? 'trades' : 'daily'}`;
    views.push(`CREATE OR REPLACE VIEW facts AS ${facts};`);
  }
  await db.run(views.join('\n'));
}
