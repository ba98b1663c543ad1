import { namedQuery } from '../../store/assets.js';
import { createTable } from '../context.js';
import type { PendingLoad } from '../merge/pending.js';
import type { Aliases } from './aliases.js';
import type { Directory } from './spelling.js';

/** Completes the drafted `securities` with its aliases, and with the names, identifiers and sectors of official lists. */
export async function describeSecurities(
  load: PendingLoad,
  directory: Directory,
  aliases: Aliases,
): Promise<void> {
  const { draft, request } = load;
  const hasNews = draft.changed.has('securities') || draft.changed.has('constituents') || request.aliases;
  const hasAny = draft.has('constituents') || aliases.spellings().length > 0 || request.aliases;
  if (!hasNews || !hasAny || !draft.has('securities')) return;
  const spelt = directory.series.codes.map((series) => ({ series, aliases: aliases.of(series) }));
  await createTable(load, 'spelt', { series: 'VARCHAR', aliases: 'VARCHAR' }, spelt);
  await load.db.run(`CREATE OR REPLACE TABLE described AS
    WITH securities AS (${draft.query('securities')}), constituents AS (${draft.query('constituents')})
    FROM (${namedQuery('load/described-securities')})`);
  await draft.write('securities', 'described');
}
