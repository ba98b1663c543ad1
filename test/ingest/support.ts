import { cpSync, existsSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect } from 'vitest';
import { load, type LoadRequest } from '../../ingest/load.js';
import { Refusal } from '../../methodology/errors.js';
import { assetPath } from '../../store/assets.js';
import { dataFindings, dataVersion } from '../../store/data/versions.js';
import { Database } from '../../store/duckdb/database.js';
import { Store } from '../../store/store.js';
import { TABLES, type TableName } from '../../store/data/tables.js';
import { tableQuery } from '../../store/duckdb/views.js';
import { folderWith, tempFolder } from '../support/cli.js';

type Files = Record<string, string | Uint8Array>;
type Options = Omit<LoadRequest, 'paths'>;

export const lines = (...rows: string[]): string => `${rows.join('\n')}\n`;

export const SECURITIES = lines(
  'series,issuer,type',
  'WALMEX*,WALMEX,equity',
  'AMXL,AMX,equity',
  'LIVEPOLC-1,LIVEPOL,equity',
  'PE&OLES*,PE&OLES,equity',
  'BABA,BABA,adr',
);

export const templateText = (table: string): string =>
  readFileSync(assetPath(`data/templates/${table}.csv`), 'utf8');

/** A table's template, moved to another year and with other names, so that its rows load. */
export const sample = (table: string): string[][] =>
  parse(
    templateText(table)
      .replaceAll('2001-', '2002-')
      .replace(/,(equity|fibra|adr),("?)/g, ',$1,$2La '),
  );

let opened: Promise<Database> | undefined;

/** Opening DuckDB takes longer than reading a table, so one stays open until the worker ends. */
const reader = () =>
  (opened ??= new Promise((resolve, reject) => {
    Database.with((db) => new Promise(() => resolve(db))).catch(reject);
  }));

/** A new store, and short ways to load it and look inside. */
export function newStore(folder = tempFolder()) {
  const store = Store.openOrCreate(folder);
  const loadFiles = (files: Files, options: Options = {}) =>
    load(store, { paths: [folderWith(files)], ...options });
  return {
    store,
    load: loadFiles,
    /** The message with which the files are refused. */
    async refusal(files: Files, options: Options = {}): Promise<string> {
      const error = await loadFiles(files, options).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(Refusal);
      return error.message;
    },
    /** Each stored row as one text, without trailing zeros or the added columns that are empty. */
    async rows(table: TableName): Promise<string[]> {
      const rows = await (
        await reader()
      ).rows<object>(tableQuery(store, table, store.data.latest()?.tables[table]));
      const text = (cell: unknown) => String(cell ?? '').replace(/^(-?\d+)(?:\.0+|(\.\d*?)0+)$/, '$1$2');
      return rows.map((row) =>
        Object.entries(row)
          .filter(([name, cell]) => cell !== null || !TABLES[table].added?.includes(name))
          .map(([, cell]) => text(cell))
          .join(','),
      );
    },
    tables: () => dataVersion(store).tables,
    findings: () => dataFindings(store, dataVersion(store)),
  };
}

let original: string | undefined;

/** A new store that has `SECURITIES`. */
export async function market() {
  // Another test file may have made it, and removed it as it ended.
  if (!original || !existsSync(original))
    await newStore((original = tempFolder())).load({ 'securities.csv': SECURITIES });
  const copy = tempFolder();
  cpSync(original, copy, { recursive: true });
  return newStore(copy);
}
