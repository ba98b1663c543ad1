import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Calendar, type HolidayCorrection, type HolidayRule } from '../methodology/calendar.js';

// This file runs from store/ under test and from dist/store/ when built.
const parent = dirname(dirname(fileURLToPath(import.meta.url)));
const packageRoot = existsSync(join(parent, 'package.json')) ? parent : dirname(parent);

/** The path of a file shipped with the package, such as `data/holidays.json`. */
export const assetPath = (name: string): string => join(packageRoot, name);

export const readAsset = (name: string): string => readFileSync(assetPath(name), 'utf8');

/** The text of `sql/<name>.sql`. */
export const namedQuery = (name: string): string => readAsset(`sql/${name}.sql`);

export const packageVersion = (): string =>
  (JSON.parse(readAsset('package.json')) as { version: string }).version;

export const bmvCalendar = (corrections: readonly HolidayCorrection[] = []): Calendar =>
  new Calendar(JSON.parse(readAsset('data/holidays.json')) as HolidayRule[], corrections);
