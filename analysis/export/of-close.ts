// All the tables that one close delivers for one index.
import type { Published } from '../../ledger/reading/published.js';
import type { Day } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';
import { DamagedFile } from '../../store/disk/files.js';
import { basketRows, type Row } from './basket-rows.js';
import { type ExportKind, rowsOf } from './export.js';
import { nextOpening } from './opening.js';

export interface CloseTables {
  rows: Partial<Record<ExportKind, Row[]>>;
  /** The tables that are due but cannot be made. */
  missing: { table: ExportKind; reason: string }[];
}

/** It starts later, or has no eligible series, so nothing is due. */
function isIdle(published: Published, name: string, day: Day): boolean {
  const start = published.entries(name, 'levels')[0]?.from;
  if (!start || start > day) return start !== undefined;
  const period = published.at(published.asOf).periods(name, { from: day, to: day })[0];
  return period?.levels.length === 0;
}

/** Where the rules let it be known only afterwards, it is read from the next day once that is calculated. */
async function openingRows(published: Published, name: string, day: Day): Promise<Row[]> {
  try {
    return basketRows(await nextOpening(published, name, day));
  } catch (error) {
    const date = error instanceof Refusal && published.levelDays(name).find((one) => one > day);
    if (!date) throw error;
    return rowsOf(published, 'opening', name, { date });
  }
}

/** A review's basket is given out from its pro-forma date. */
function proFormaRows(published: Published, name: string, date: Day): Row[] | Promise<Row[]> {
  const review = published.entries(name, 'reviews').findLast(({ from, to }) => from <= date && date <= to);
  if (!review || published.at(published.asOf).review(name, review.name).proFormaDate > date) return [];
  return rowsOf(published, 'pro-forma', name, { review: review.name, date });
}

export async function tablesOfClose(published: Published, name: string, day: Day): Promise<CloseTables> {
  const tables: CloseTables = { rows: {}, missing: [] };
  async function make(table: ExportKind, rows: () => Row[] | Promise<Row[]>): Promise<void> {
    try {
      tables.rows[table] = await rows();
    } catch (error) {
      if (!(error instanceof Refusal) || error instanceof DamagedFile) throw error;
      tables.missing.push({ table, reason: error.message });
    }
  }

  await make('levels', async () => {
    const rows = await rowsOf(published, 'levels', name, { from: day, to: day });
    if (rows.length > 0 || isIdle(published, name, day)) return rows;
    throw new Refusal(`${name} has no level on ${day}.`);
  });
  // An index that follows a formula has no reviews, and no basket.
  if (!published.indices().includes(name) || published.entries(name, 'reviews').length === 0) return tables;
  if (tables.rows.levels?.length) {
    await make('closing', () => rowsOf(published, 'closing', name, { date: day }));
    await make('opening', () => openingRows(published, name, day));
    await make('events', () => rowsOf(published, 'events', name, { date: day }));
  }
  if (!tables.missing.some(({ table }) => table === 'levels'))
    await make('pro-forma', () => proFormaRows(published, name, day));
  return tables;
}
