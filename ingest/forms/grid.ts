import { writeFileSync } from 'node:fs';
import { stringify } from 'csv-stringify/sync';
import { scratchFile, type LoadContext } from '../context.js';
import { delimitedSheet } from './delimited.js';
import { HEAD_ROWS, type Sheet } from './sheet.js';

/** Cells that are held in memory, read as the CSV they make. */
export function gridSheet(context: LoadContext, rows: string[][]): Sheet {
  const copy = scratchFile(context);
  writeFileSync(copy, stringify(rows));
  const sheet = delimitedSheet(copy, stringify(rows.slice(0, HEAD_ROWS)));
  return { ...sheet, unit: 'row', heads: sheet.heads.slice(0, 1) };
}
