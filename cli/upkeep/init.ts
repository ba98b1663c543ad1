import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableOfName } from '../../ingest/files.js';
import { readAsset } from '../../store/assets.js';
import { TABLE_NAMES } from '../../store/data/tables.js';
import { say } from '../output.js';

export function initCommand(folder: string): void {
  mkdirSync(folder, { recursive: true });
  // A template must not land beside the user's own file of a table, whatever its form.
  const present = new Set(readdirSync(folder).map(tableOfName));
  const missing = TABLE_NAMES.filter((table) => !present.has(table));
  for (const table of missing) {
    writeFileSync(join(folder, `${table}.csv`), readAsset(`data/templates/${table}.csv`), { flag: 'wx' });
  }
  const kept = TABLE_NAMES.filter((table) => present.has(table));
  say(`Wrote ${missing.length} of ${TABLE_NAMES.length} templates to ${folder}.`);
  if (kept.length > 0) say(`Kept the files already there for ${kept.join(', ')}.`);
  say(
    `Their example rows are never loaded. Add your own to the files you need, then run: bmv load ${folder}`,
  );
}
