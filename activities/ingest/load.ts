import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Refusal } from '../../methodology/errors.js';
import { Database, quoteName, quotePath } from '../../store/database.js';
import { DataDraft, isMarketTable } from '../../store/publish-data.js';
import type { Store } from '../../store/store.js';
import { TABLE_NAMES, TABLES, type TableName } from '../../store/tables.js';
import type { StepControl } from '../contract.js';

export interface LoadRequest {
  paths: string[];
  table?: TableName;
  dryRun?: boolean;
  replace?: boolean;
}

export interface LoadResult {
  version: number;
  changed: boolean;
  files: { file: string; table: TableName; rows: number }[];
  warnings: string[];
}

export const loadableFiles = (folder: string): string[] =>
  readdirSync(folder)
    .filter((name) => /\.(csv|csv\.gz|parquet)$/.test(name))
    .sort()
    .map((name) => join(folder, name));

const DEFAULTS: Record<string, string> = {
  country: "'MX'",
  currency: "'MXN'",
  value: 'close::DECIMAL(28,8) * volume::BIGINT',
  cross_volume: '0',
  cross_value: '0',
  regular: 'false',
  open: 'false',
  variant: "'pr'",
};

/** Reads clean files only; checks and other forms follow. */
export async function load(store: Store, request: LoadRequest, control?: StepControl): Promise<LoadResult> {
  const paths = request.paths.flatMap((path) =>
    statSync(path).isDirectory() ? loadableFiles(path) : [path],
  );
  return store.withScratch((scratch) =>
    Database.with(async (db) => {
      const draft = new DataDraft(store, db, scratch, store.data.latest());
      const files: LoadResult['files'] = [];
      for (const path of paths) {
        await control?.checkpoint(path);
        const table = request.table ?? TABLE_NAMES.find((name) => basename(path).startsWith(name));
        if (!table) throw new Refusal(`Name the table of ${path} with --table.`);
        const reader = path.endsWith('.parquet')
          ? quotePath(path)
          : `read_csv(${quotePath(path)}, all_varchar = true)`;
        await db.run(`CREATE OR REPLACE TABLE raw AS SELECT COLUMNS(*)::VARCHAR FROM ${reader}`);
        if (table === 'trades') {
          await db.run(`CREATE OR REPLACE TABLE raw AS SELECT date, series, arg_max(price, (time, price)) AS close,
            sum(volume::BIGINT) AS volume, sum(price::DECIMAL(28,8) * volume::BIGINT) AS value,
            sum(volume::BIGINT) FILTER ("cross"::BOOLEAN) AS cross_volume,
            sum(price::DECIMAL(28,8) * volume::BIGINT) FILTER ("cross"::BOOLEAN) AS cross_value FROM raw GROUP BY ALL`);
        }
        const given = (await db.rows<{ column_name: string }>('DESCRIBE raw')).map((row) => row.column_name);
        const cells = Object.entries(TABLES[table].columns).map(([name, type]) => {
          const raw = given.includes(name) ? `raw.${quoteName(name)}` : 'NULL';
          const cell = /^(float|weight|withholding)$/.test(name)
            ? `if(${raw} LIKE '%\\%' ESCAPE '\\', rtrim(${raw}, '%')::${type} * 0.01, ${raw}::${type})`
            : raw;
          return `coalesce(${cell}::${type}, ${(table !== 'events' || name === 'regular') && DEFAULTS[name] ? DEFAULTS[name] : 'NULL'})::${type} AS ${quoteName(name)}`;
        });
        const key = TABLES[table].order.map(quoteName).join(', ');
        await db.run(`CREATE OR REPLACE TABLE merged AS WITH given AS (SELECT ${cells.join(', ')} FROM raw)
          FROM given UNION ALL FROM (${draft.query(table)}) ANTI JOIN given USING (${key})`);
        const years = isMarketTable(table)
          ? await db.rows<{ year: number }>('SELECT DISTINCT year(date)::INTEGER AS year FROM merged')
          : [];
        await draft.write(
          table,
          'merged',
          years.map(({ year }) => year),
        );
        const [count] = await db.rows<{ rows: number }>('SELECT count(*)::INTEGER AS rows FROM raw');
        files.push({ file: basename(path), table, rows: count?.rows ?? 0 });
      }
      const changed = draft.changed.size > 0;
      if (changed && !request.dryRun) draft.publish([], files);
      return { version: store.data.lastNumber(), changed, files, warnings: [] };
    }),
  );
}
