// The rows behind a changed hash: each load between two data versions, compared with the one before in SQL.
import { unique } from '../../methodology/collections.js';
import { LONG_AGO } from '../../methodology/dates.js';
import { namedQuery } from '../../store/assets.js';
import { dataVersion } from '../../store/data/versions.js';
import { Database, quoteName, quoteText } from '../../store/duckdb/database.js';
import type { DataFile } from '../../store/data/manifest.js';
import type { Store } from '../../store/store.js';
import { TABLE_NAMES, TABLES, type TableName } from '../../store/data/tables.js';
import { tableQuery } from '../../store/duckdb/views.js';
import type { Suspect } from '../../ledger/reading/trace.js';

type Cells = Record<string, string | null>;

export interface ChangedRow {
  change: 'added' | 'removed' | 'changed';
  key: Cells;
  values: { column: string; before: string | null; after: string | null }[];
}

/** What one load did to the rows of one table that the result rests on. */
export interface ChangedInput {
  table: TableName;
  dataVersion: number;
  files: string[];
  /** The results that read the rows listed. */
  readBy: string[];
  rowCount: number;
  /** At most 100. */
  rows: ChangedRow[];
}

const MOST_ROWS = 100;

/** The names under which results record having read a table. */
const sourcesOf = (table: TableName): string[] =>
  table === 'events' ? ['events', 'dividends'] : [table === 'trades' ? 'daily' : table];

function comparable(store: Store, table: TableName, files: readonly DataFile[]): string {
  const { columns, dated } = TABLES[table];
  // One day can bring two spin-offs.
  const order = [...TABLES[table].order, ...(table === 'events' ? ['other'] : [])];
  const json = (names: string[]): string =>
    `json_object(${names.map((name) => `${quoteText(name)}, ${quoteName(name)}::VARCHAR`).join(', ')})::VARCHAR`;
  const known = table === 'shares' ? 'least(date, announced)' : dated && quoteName(dated);
  const day = dated === 'month' ? `month || '-01'` : (known ?? quoteText(LONG_AGO));
  const source =
    table === 'events' ? `if(type = 'dividend', 'dividends', 'events')` : quoteText(sourcesOf(table).join());
  return `SELECT (${day})::DATE AS day, ${source} AS source, ${'series' in columns ? 'series' : `''`} AS series,
    ${json(order)} AS key, ${json(Object.keys(columns).filter((name) => !order.includes(name)))} AS cells
    FROM (${tableQuery(store, table, files)})`;
}

interface Found {
  key: string;
  old_cells: string | null;
  new_cells: string | null;
  readers: string[];
  total: number;
}

function changedRow({ key, old_cells, new_cells }: Found): ChangedRow {
  const [before = {}, after = {}] = [old_cells, new_cells].map((cells) => JSON.parse(cells ?? '{}') as Cells);
  return {
    change: old_cells && new_cells ? 'changed' : new_cells ? 'added' : 'removed',
    key: JSON.parse(key) as Cells,
    values: Object.keys({ ...before, ...after })
      .map((column) => ({ column, before: before[column] ?? null, after: after[column] ?? null }))
      .filter((value) => value.before !== value.after),
  };
}

/** The loads after one data version and up to another that changed rows which the suspects cover. */
export function changedInputs(
  store: Store,
  suspects: readonly Suspect[],
  versions: { after: number; upTo: number },
  notable: readonly string[] = [],
): Promise<ChangedInput[]> {
  return Database.with(async (db) => {
    const inputs: ChangedInput[] = [];
    const stored = store.data.numbers();
    for (const [i, version] of stored.entries()) {
      if (version <= versions.after || version > versions.upTo) continue;
      const [before, after] = [dataVersion(store, stored[i - 1] ?? version), dataVersion(store, version)];
      for (const table of TABLE_NAMES) {
        const spans = suspects.filter(({ source }) => sourcesOf(table).includes(source));
        const only = (files: DataFile[] = [], others: DataFile[] = []): DataFile[] =>
          files.filter((file) => !others.some(({ digest }) => digest === file.digest));
        const [was, now] = [before.tables[table], after.tables[table]];
        const [gone, come] = [only(was, now), only(now, was)];
        if (spans.length === 0 || gone.length + come.length === 0) continue;
        await db.run(`CREATE OR REPLACE VIEW old_rows AS ${comparable(store, table, gone)}`);
        await db.run(`CREATE OR REPLACE VIEW new_rows AS ${comparable(store, table, come)}`);
        const found = await db.rows<Found>(namedQuery('diff/changed-rows'), {
          spans: JSON.stringify(spans),
          notable: JSON.stringify(notable),
          most: MOST_ROWS,
        });
        if (!found[0]) continue;
        // Loading securities can respell the series of other tables.
        const own = after.sources.filter((source) => source.table === table);
        inputs.push({
          table,
          dataVersion: version,
          files: unique((own.length > 0 ? own : after.sources).map(({ file }) => file)),
          readBy: unique(found.flatMap(({ readers }) => readers)).sort(),
          rowCount: found[0].total,
          rows: found.map(changedRow),
        });
      }
    }
    return inputs;
  });
}
