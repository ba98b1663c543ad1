import type { DataDraft } from '../../store/data/draft.js';
import { TABLE_NAMES } from '../../store/data/tables.js';
import { adoptSpellings, reportOrphans } from '../codes/adopt.js';
import { warnOfDownloads, warnOfUnknownIndices } from '../checks/cautions.js';
import { refuseImplausibleRows, refuseOverflows } from '../checks/implausible.js';
import type { LoadContext } from '../context.js';
import { combine } from './incoming.js';
import { merge } from './merge.js';
import type { Objections } from '../objections.js';
import { headerKey } from '../read/units.js';
import type { LoadRequest } from '../request.js';
import { resolveSecurities, resolveTable } from '../codes/resolve.js';

/** A mistyped --column would otherwise leave the usual header in use without a word. */
function checkChosenColumns({ columns = {} }: LoadRequest, objections: Objections): void {
  const used = objections.sources.flatMap(({ layout }) => layout?.columns ?? []);
  for (const [name, header] of Object.entries(columns)) {
    if (used.some((column) => column.field.name === name && headerKey(column.header) === headerKey(header)))
      continue;
    objections.problems.push({
      file: `--column ${name}`,
      cause: `no file has a column ${header} to read it from.`,
    });
  }
}

/** Lays the staged rows over the draft's base version. What stands in the way is left in `objections`. */
export async function applyTo(draft: DataDraft, context: LoadContext, objections: Objections): Promise<void> {
  if (objections.problems.length === 0) checkChosenColumns(context.request, objections);
  const stored = await context.db.rows<{ series: string }>(
    `SELECT series FROM (${draft.query('securities')})`,
  );
  const { directory, changes } = await resolveSecurities(context, draft, objections);
  const tables = TABLE_NAMES.filter((table) => (table === 'securities' ? changes : objections.has(table)));
  for (const table of tables) {
    await context.checkpoint(`checking ${table}`);
    if (table !== 'securities') await resolveTable(context, table, directory, objections);
    await combine(context, table, objections);
  }
  await refuseImplausibleRows(context, draft, objections);
  if (objections.problems.length > 0 || objections.toReread.size > 0) return;
  for (const table of tables) {
    await context.checkpoint(`merging ${table}`);
    await merge(context, draft, table, objections);
    if (table === 'securities' && draft.changed.has(table)) await adoptSpellings(context, draft, directory);
  }
  if (draft.changed.has('securities')) {
    await reportOrphans(context, draft, directory, new Set(stored.map(({ series }) => series)), objections);
  }
  await refuseOverflows(context, draft, objections);
  await warnOfUnknownIndices(context, objections);
  await warnOfDownloads(context, draft, objections);
}
