import { unique } from '../../methodology/collections.js';
import type { DataDraft } from '../../store/publish-data.js';
import { listSome } from './problems.js';
import type { Review } from './review.js';
import type { Session } from './session.js';

export async function warnOfDownloads({ db }: Session, draft: DataDraft, review: Review): Promise<void> {
  const ids = review.sources
    .filter(
      ({ layout }) =>
        layout?.table === 'daily' &&
        (layout.vendor || layout.header.some((cell) => /^adj.?close$/i.test(cell))),
    )
    .map(({ id }) => id);
  if (
    !draft.has('securities') &&
    review.sources.some(({ layout }) => layout?.vendor && layout.table !== 'official_levels')
  ) {
    review.warn('No securities table is loaded. Series keep the spelling of these files until one is.');
  }
  if (ids.length === 0) return;
  const split = await db.rows<{ series: string }>(
    `SELECT DISTINCT series FROM (${draft.query('events')}) AS event
     WHERE type IN ('split', 'stock_dividend') AND EXISTS (
       FROM resolved_daily AS day WHERE file IN (${ids.join(', ')}) AND day.series = event.series AND day.date < event.date)
     ORDER BY series`,
  );
  if (split.length === 0) return;
  review.warn(
    `Yahoo closes are split-adjusted, and events has a later split of ${listSome(split.map(({ series }) => series))}, ` +
      'which would then count twice. Load prices as they traded.',
  );
}

/** Rows of a misspelt index would load and never be used. */
export async function warnOfUnknownIndices({ db }: Session, review: Review): Promise<void> {
  const named: string[] = [];
  for (const table of (['constituents', 'official_levels', 'decisions'] as const).filter((name) =>
    review.has(name),
  )) {
    const rows = await db.rows<{ index: string }>(
      `SELECT DISTINCT "index" FROM incoming_${table} ORDER BY 1`,
    );
    named.push(...rows.map(({ index }) => index));
  }
  // The usual case is spared the reading of every rulebook.
  if (named.every((index) => index === 'ipc')) return;
  const { unknownIndex } = await import('./index-rules.js');
  review.warnings.push(...unique(named).flatMap((index) => unknownIndex(index) ?? []));
}
