// A day's delivery is made of a part for each index. A run replaces only the parts of the indices that it was about.
import { parse } from 'csv-parse/sync';
import type { Row } from '../../analysis/export/basket-rows.js';
import { type ExportKind, tableOf } from '../../analysis/export/export.js';
import { toCsv } from '../../analysis/export/formats.js';
import { type CloseTables, tablesOfClose } from '../../analysis/export/of-close.js';
import { MARKS, type Marks } from '../../ledger/reading/figures.js';
import { ask } from '../../ledger/reading/gate.js';
import { groupBy } from '../../methodology/collections.js';
import type { Day } from '../../methodology/dates.js';
import type { Text } from '../../notices/notice.js';
import { inEnglish } from '../../notices/words.js';
import { type OutboxManifest, type TableTexts, textsOf } from '../../store/running/outbox.js';
import type { Store } from '../../store/store.js';

const TABLES: ExportKind[] = ['levels', 'closing', 'opening', 'pro-forma', 'events'];

export interface Part extends CloseTables {
  marks: Marks;
  warnings: string[];
}

export const NO_PART: Part = { rows: {}, missing: [], marks: {}, warnings: [] };

/** Why it is suspect, and how a basket that follows the official lists falls short of them on that day. */
function isForManifest(text: Text, day: Day): boolean {
  if (typeof text === 'string') return false;
  if (text.code === 'old-list') return text.dates?.every((date) => date <= day) ?? true;
  return text.code === 'effect.suspect' || text.code.startsWith('coverage');
}

export async function partOf(store: Store, index: string, day: Day): Promise<Part> {
  const { answer, marks, notices } = await ask({ store }, (published) =>
    tablesOfClose(published, index, day),
  );
  return { ...answer, marks, warnings: notices.filter((one) => isForManifest(one, day)).map(inEnglish) };
}

export function deliveredParts(store: Store, manifest: OutboxManifest): Map<string, Part> {
  const tables = Object.entries(textsOf(store, manifest)).map(
    ([table, text]) => [table, groupBy(parse<Row>(text, { columns: true }), (row) => row.index)] as const,
  );
  const partFor = (index: string): Part => ({
    rows: Object.fromEntries(
      tables.filter(([, rows]) => rows.has(index)).map(([table, rows]) => [table, rows.get(index)]),
    ),
    marks: Object.fromEntries(
      MARKS.filter((mark) => manifest[mark].includes(index)).map((one) => [one, true]),
    ),
    missing: manifest.missing
      .filter((one) => one.index === index)
      .map(({ table, reason }) => ({ table: table as ExportKind, reason })),
    warnings: manifest.warnings.filter((one) => one.index === index).map(({ message }) => message),
  });
  return new Map(manifest.indices.map((index) => [index, partFor(index)]));
}

/** What a manifest says of the parts, and their tables. One without rows has no file, but baskets always have their events. */
export function assemble(parts: ReadonlyMap<string, Part>) {
  const indices = [...parts.keys()].sort();
  const all = indices.map((index) => ({ index, ...(parts.get(index) ?? NO_PART) }));
  const marked = (mark: keyof Marks): string[] =>
    all.filter(({ marks }) => marks[mark]).map(({ index }) => index);
  const [held, suspect, stale] = [marked('held'), marked('suspect'), marked('stale')];
  const missing = all.flatMap(({ index, missing }) => missing.map((one) => ({ index, ...one })));
  const warnings = all.flatMap(({ index, warnings }) => warnings.map((message) => ({ index, message })));

  const texts: TableTexts = {};
  for (const table of TABLES) {
    const rows = all.flatMap(({ index, rows }) => (rows[table] ?? []).map((row) => ({ ...row, index })));
    if (rows.length > 0 || (table === 'events' && texts.closing)) texts[table] = toCsv(tableOf(table, rows));
  }
  const complete = held.length + stale.length + missing.length === 0;
  return { said: { complete, indices, held, suspect, stale, missing, warnings }, texts };
}
