import type { DataDraft } from '../../store/data/draft.js';
import { TABLE_NAMES } from '../../store/data/tables.js';
import { adoptSpellings, reportOrphans } from '../codes/adopt.js';
import { resolveSecurities, resolveTable } from '../codes/resolve.js';
import type { LoadContext } from '../context.js';
import type { ParsedFile } from '../read/file.js';
import { headerKey } from '../read/units.js';
import { refuseImplausibleRows, refuseOverflows } from './implausible.js';
import { combine } from './incoming.js';
import { merge } from './merge.js';
import { PendingLoad } from './pending.js';
import { warnOfDownloads, warnOfUnknownIndices } from './warnings.js';

/** A mistyped --column would otherwise leave the usual header in use without a word. */
function checkChosenColumns({ request, files, reasons }: PendingLoad): void {
  const used = files.flatMap(({ layout }) => layout?.columns ?? []);
  for (const [name, header] of Object.entries(request.columns ?? {})) {
    if (!used.some((column) => column.field.name === name && headerKey(column.header) === headerKey(header)))
      reasons.push({ file: `--column ${name}`, cause: `no file has a column ${header} to read it from.` });
  }
}

/** Lays the staged rows over the draft's base version. What stands in the way is left in the result's `reasons`. */
export async function applyTo(
  draft: DataDraft,
  context: LoadContext,
  files: readonly ParsedFile[],
): Promise<PendingLoad> {
  const load = new PendingLoad(context, draft, files);
  if (load.reasons.length === 0) checkChosenColumns(load);
  const { directory, stored, changes } = await resolveSecurities(load);
  const tables = TABLE_NAMES.filter((table) => (table === 'securities' ? changes : load.has(table)));
  for (const table of tables) {
    await context.checkpoint(`checking ${table}`);
    if (table !== 'securities') await resolveTable(load, table, directory);
    await combine(load, table);
  }
  await refuseImplausibleRows(load);
  if (load.reasons.length > 0) return load;
  for (const table of tables) {
    await context.checkpoint(`merging ${table}`);
    await merge(load, table);
    if (table === 'securities' && draft.changed.has(table)) await adoptSpellings(load, directory);
  }
  if (draft.changed.has('securities')) await reportOrphans(load, directory, stored);
  await refuseOverflows(load);
  await warnOfUnknownIndices(load);
  await warnOfDownloads(load);
  return load;
}
