import { unique } from '../../methodology/collections.js';
import type { DataDraft } from '../../store/publish-data.js';
import type { LoadContext } from '../context.js';
import type { Objections } from '../objections.js';
import { listSome } from '../problems.js';

export async function warnOfDownloads(
  { db }: LoadContext,
  draft: DataDraft,
  objections: Objections,
): Promise<void> {
  const ids = objections.sources
    .filter(
      ({ layout }) =>
        layout?.table === 'daily' &&
        (layout.vendor || layout.header.some((cell) => /^adj.?close$/i.test(cell))),
    )
    .map(({ id }) => id);
  if (
    !draft.has('securities') &&
    objections.sources.some(({ layout }) => layout?.vendor && layout.table !== 'official_levels')
  ) {
    objections.warn('No securities table is loaded. Series keep the spelling of these files until one is.');
  }
  if (ids.length === 0) return;
  const split = await db.rows<{ series: string }>(
    `SELECT DISTINCT series FROM (${draft.query('events')}) AS event
     WHERE type IN ('split', 'stock_dividend') AND EXISTS (
       FROM resolved_daily AS day WHERE file IN (${ids.join(', ')}) AND day.series = event.series AND day.date < event.date)
     ORDER BY series`,
  );
  if (split.length === 0) return;
  objections.warn(
    `Yahoo closes are split-adjusted, and events has a later split of ${listSome(split.map(({ series }) => series))}, ` +
      'which would then count twice. Load prices as they traded.',
  );
}

/** Rows of a misspelt index would load and never be used. */
export async function warnOfUnknownIndices({ db }: LoadContext, objections: Objections): Promise<void> {
  const named: string[] = [];
  for (const table of (['constituents', 'official_levels', 'decisions'] as const).filter((name) =>
    objections.has(name),
  )) {
    const rows = await db.rows<{ index: string }>(
      `SELECT DISTINCT "index" FROM incoming_${table} ORDER BY 1`,
    );
    named.push(...rows.map(({ index }) => index));
  }
  // The usual case is spared the reading of every rulebook.
  if (named.every((index) => index === 'ipc')) return;
  const { unknownIndex } = await import('./index-rules.js');
  objections.warnings.push(...unique(named).flatMap((index) => unknownIndex(index) ?? []));
}
