import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { writeMarket } from '../../demo/market.js';
import { tempFolder } from './cli.js';

/** A seeded fictional market with daily totals, as lists of rows by table. */
export function generated(settings) {
  const folder = tempFolder();
  writeMarket(folder, { ...settings, trades: 0 });
  const rowsOf = (name) => parse(readFileSync(join(folder, name)), { columns: true });
  return Object.fromEntries(readdirSync(folder).map((name) => [name.replace('.csv', ''), rowsOf(name)]));
}
