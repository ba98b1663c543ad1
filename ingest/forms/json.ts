import { writeFileSync } from 'node:fs';
import { Refusal } from '../../methodology/errors.js';
import { scratchFile, type LoadContext } from '../context.js';
import { LIMITS, readWithin } from '../limits.js';
import { shorten } from '../reasons.js';
import { askVendors } from '../vendors/index.js';
import { gridSheet } from './delimited.js';
import type { Sheet } from './sheet.js';
import { jsonLinesSheet } from './structured.js';
import { decodeWhole } from './text.js';

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const isRecords = (value: unknown): value is unknown[] => Array.isArray(value) && value.some(isObject);

const cellText = (cell: unknown): string =>
  typeof cell === 'string' ? cell : cell === null ? '' : JSON.stringify(cell);

/** Deeper than this, a document would exhaust the stack of what writes it out again. */
function checkDepth(document: unknown): void {
  let level = [document];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > LIMITS.jsonDepth)
      throw new Refusal(`is JSON that is nested past the limit of ${LIMITS.jsonDepth} levels.`);
    level = level.flatMap(
      (value) =>
        Object.values(value ?? {}).filter((inner) => inner && typeof inner === 'object') as unknown[],
    );
  }
}

async function parseDocument({ request }: LoadContext, path: string): Promise<unknown> {
  const bytes = readWithin(path, LIMITS.jsonBytes, 'one JSON document. Write JSON Lines');
  try {
    return JSON.parse(await decodeWhole(bytes, request.encoding));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new Refusal(`is not valid JSON (${shorten(error.message.replace(/\s+/g, ' '), 120)}).`);
  }
}

/** The rows of an array, of an object that wraps one, or of JSON Lines that have just one. */
function rowsOf(document: unknown): unknown[] {
  if (Array.isArray(document)) return document;
  const values = isObject(document) ? Object.values(document) : [];
  const [wrapped, second] = values.filter(isRecords);
  if (wrapped && !second) return wrapped;
  if (values.some((value) => typeof value !== 'object')) return [document];
  throw new Refusal('is JSON, but not an array of rows. From pandas, write it with orient="records".');
}

/** JSON Lines, or one JSON document. `start` is the first of its text. */
export async function jsonSheet(context: LoadContext, path: string, start: string): Promise<Sheet> {
  if (/^\s*\{.*\}[^\S\n]*\n\s*\S/.test(start)) return jsonLinesSheet(context, path);
  const document = await parseDocument(context, path);
  checkDepth(document);
  const rows = askVendors((vendor) => vendor.tabulate?.(document)) ?? rowsOf(document);
  if (rows.length === 0) throw new Refusal('is an empty JSON array.');
  const grid = rows.flatMap((row) => (Array.isArray(row) ? [row.map(cellText)] : []));
  if (grid.length === rows.length) return gridSheet(context, grid);
  const odd = rows.findIndex((row) => !isObject(row));
  if (odd >= 0) throw new Refusal(`row ${odd + 1} is not a JSON object.`);
  const copy = scratchFile(context);
  writeFileSync(copy, rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
  return { ...(await jsonLinesSheet(context, copy)), unit: 'row' };
}
