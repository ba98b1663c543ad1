import type { DataDraft } from '../../store/data/draft.js';
import { TABLE_NAMES } from '../../store/data/tables.js';
import { adoptSpellings, reportOrphans } from '../codes/adopt.js';
import { describeSecurities } from '../codes/describe.js';
import { resolveSecurities, resolveTable } from '../codes/resolve.js';
import type { LoadContext } from '../context.js';
import type { ParsedFile } from '../read/file.js';
import type { Column } from '../read/layout.js';
import { headerKey } from '../read/units.js';
import { refuseImplausibleRows, refuseOverflows } from './implausible.js';
import { combine } from './incoming.js';
import { reportLacking } from './lacking.js';
import { merge } from './merge.js';
import { PendingLoad } from './pending.js';
import { warnOfDownloads, warnOfSpellings, warnOfUnknownIndices } from './warnings.js';

/** A mistyped --column, or a --set that no file needs, would otherwise pass without a word. */
function checkChosenColumns({ request, files, reasons }: PendingLoad): void {
  const used = files.flatMap(({ layout }) => layout?.columns ?? []);
  for (const [name, header] of Object.entries(request.columns ?? {})) {
    if (!used.some((column) => column.field.name === name && headerKey(column.header) === headerKey(header)))
      reasons.push({ file: `--column ${name}`, cause: `no file has a column ${header} to read it from.` });
  }
  for (const [name, value] of Object.entries(request.set ?? {})) {
    const isSet = ({ field, constant, places }: Column): boolean =>
      field.name === name && (constant === value || places?.includes(value) === true);
    const isTicker = name === 'series' || name === 'index';
    if (!used.some(isSet) && !(isTicker && used.some(({ constant }) => constant)))
      reasons.push({
        file: `--set ${name}`,
        cause: `no file needs it: each has its own ${name}, or is of a table that has none.`,
      });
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
  const { directory, aliases, stored, changes } = await resolveSecurities(load);
  // A history whose column of dividends is all zeros still speaks for its days.
  const mayWithdraw = draft.has('events') && load.filesOf('events').some(({ layout }) => layout?.isBeside);
  const tables = TABLE_NAMES.filter((table) =>
    table === 'securities' ? changes : load.has(table) || (table === 'events' && mayWithdraw),
  );
  for (const table of tables) {
    await context.checkpoint(`checking ${table}`);
    if (table !== 'securities') await resolveTable(load, table, directory);
    await combine(load, table);
  }
  await refuseImplausibleRows(load, directory);
  if (load.reasons.length > 0) return load;
  if (changes) await merge(load, 'securities');
  if (draft.changed.has('securities') || load.request.aliases) await adoptSpellings(load, directory);
  for (const table of tables.filter((name) => name !== 'securities')) {
    await context.checkpoint(`merging ${table}`);
    await merge(load, table);
  }
  reportLacking(load);
  await describeSecurities(load, directory, aliases);
  if (draft.changed.has('securities')) await reportOrphans(load, directory, stored);
  await refuseOverflows(load);
  await warnOfSpellings(load);
  await warnOfUnknownIndices(load);
  await warnOfDownloads(load);
  return load;
}
