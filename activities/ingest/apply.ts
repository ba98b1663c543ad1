import type { DataDraft } from '../../store/publish-data.js';
import { TABLE_NAMES } from '../../store/tables.js';
import { adoptSpellings, reportOrphans } from './adopt.js';
import { warnOfDownloads, warnOfUnknownIndices } from './cautions.js';
import { combine } from './incoming.js';
import { merge } from './merge.js';
import { headerKey } from './read/header.js';
import type { LoadRequest } from './request.js';
import { resolveSecurities, resolveTable } from './resolve.js';
import type { Review } from './review.js';
import type { Session } from './session.js';

/** A mistyped --column would otherwise leave the usual header in use without a word. */
function checkChosenColumns({ columns = {} }: LoadRequest, review: Review): void {
  const used = review.sources.flatMap(({ layout }) => layout?.columns ?? []);
  for (const [name, header] of Object.entries(columns)) {
    if (used.some((column) => column.field.name === name && headerKey(column.header) === headerKey(header)))
      continue;
    review.problems.push({
      file: `--column ${name}`,
      cause: `no file has a column ${header} to read it from.`,
    });
  }
}

/** Lays the staged rows over the draft's base version. What stands in the way is left in `review`. */
export async function applyTo(draft: DataDraft, session: Session, review: Review): Promise<void> {
  const tables = TABLE_NAMES.filter((table) => review.has(table));
  if (review.problems.length === 0) checkChosenColumns(session.request, review);
  const stored = await session.db.rows<{ series: string }>(
    `SELECT series FROM (${draft.query('securities')})`,
  );
  const directory = await resolveSecurities(session, draft, review);
  for (const table of tables) {
    await session.checkpoint(`checking ${table}`);
    if (table !== 'securities') await resolveTable(session, table, directory, review);
    await combine(session, table, review);
  }
  if (review.problems.length > 0 || review.toReread.size > 0) return;
  for (const table of tables) {
    await session.checkpoint(`merging ${table}`);
    await merge(session, draft, table, review);
    if (table === 'securities' && draft.changed.has(table)) await adoptSpellings(session, draft, directory);
  }
  if (draft.changed.has('securities')) {
    await reportOrphans(session, draft, directory, new Set(stored.map(({ series }) => series)), review);
  }
  await warnOfUnknownIndices(session, review);
  await warnOfDownloads(session, draft, review);
}
