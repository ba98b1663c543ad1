// Writes the diagnoses' corrections as input files. It changes nothing in the store.
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import type { Published } from '../../ledger/reading/published.js';
import { groupBy } from '../../methodology/collections.js';
import { Refusal } from '../../methodology/errors.js';
import type { Correction } from '../../methodology/witness/corrections.js';
import { namedQuery } from '../../store/assets.js';
import { Database } from '../../store/duckdb/database.js';
import { createInputViews } from '../../store/duckdb/views.js';
import { inertText } from '../spreadsheet-text.js';
import type { Reconciliation } from './terms.js';

type Row = Correction['row'];

/** A loaded row replaces the whole stored one, so a close must come with its day's trading. */
function withTrading(published: Published, rows: readonly Row[]): Promise<Row[]> {
  return Database.with(async (db) => {
    await createInputViews(db, published.store, published.data().tables, ['daily', 'trades']);
    const found: Row[] = [];
    for (const { note = null, ...row } of rows) {
      const [trading] = await db.rows<Row>(namedQuery('market/day-of-series'), {
        series: row.series ?? '',
        date: row.date,
      });
      found.push({
        ...row,
        volume: null,
        value: null,
        cross_volume: null,
        cross_value: null,
        ...trading,
        note,
      });
    }
    return found;
  });
}

/** One file a table, with the diagnosis beside its first row. It gives their names. */
export async function writeCorrections(
  published: Published,
  { diagnoses }: Reconciliation,
  folder: string,
): Promise<string[]> {
  // Corrections left from an earlier time would be loaded with these.
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0))
    throw new Refusal(`${folder} is not an empty folder, so no corrections were written. Name a new one.`);
  const noted: Correction[] = diagnoses.flatMap(({ corrections, message }) =>
    corrections.map(({ table, row }, i) => ({
      table,
      row: { ...row, note: i === 0 ? message : null },
    })),
  );
  const files: string[] = [];
  for (const [table, own] of groupBy(noted, ({ table }) => table)) {
    const keyed = groupBy(own, ({ row }) => [row.date, row.series, row.type, row.action].join());
    const rows = [...keyed.values()].map((same) => (same.at(-1) as Correction).row);
    const whole = table === 'daily' ? await withTrading(published, rows) : rows;
    const columns = Object.keys(whole[0] ?? {});
    const cells = whole.map((row) => columns.map((column) => inertText(row[column] ?? '')));
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${table}.csv`), stringify([columns, ...cells]));
    files.push(`${table}.csv`);
  }
  return files;
}
