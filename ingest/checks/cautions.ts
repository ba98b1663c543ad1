import { unique } from '../../methodology/collections.js';
import type { DataDraft } from '../../store/data/draft.js';
import type { LoadContext } from '../context.js';
import type { Objections } from '../objections.js';
import { listSome, plural } from '../problems.js';

export async function warnOfDownloads(
  { db }: LoadContext,
  draft: DataDraft,
  objections: Objections,
): Promise<void> {
  const { sources } = objections;
  const downloads = sources.filter(
    ({ layout, rows }) =>
      rows > 0 &&
      layout?.table === 'daily' &&
      (layout.vendor || layout.header.some((cell) => /^adj.?close$/i.test(cell))),
  );
  if (downloads.length === 0) return;
  const unknown = await db.rows<{ series: string; rows: number }>(
    'SELECT series, count(*)::DOUBLE AS rows FROM incoming_daily WHERE volume IS NULL GROUP BY series ORDER BY series',
  );
  if (unknown.length > 0) {
    const count = plural(
      unknown.reduce((sum, { rows }) => sum + rows, 0),
      'close',
    );
    objections.warn(
      `daily: ${count} of ${listSome(unknown.map(({ series }) => series))} came without a volume. Unless one is stored, it is unknown.`,
    );
  }
  // The splits that a file lists itself are already taken out of its closes.
  const pairs = downloads.map(({ id, file }) => {
    const events = sources.find((source) => source.file === file && source.layout?.vendor?.kind === 'events');
    return `(${id}, ${events?.id ?? 'NULL'})`;
  });
  const listed = objections.has('events')
    ? 'SELECT file, series, date FROM spelt_events'
    : 'SELECT 0 AS file, series, date FROM resolved_daily LIMIT 0';
  const split = await db.rows<{ series: string }>(
    `SELECT DISTINCT series FROM (${draft.query('events')}) AS event
     JOIN (SELECT file, series, min(date) AS first FROM resolved_daily GROUP BY ALL) USING (series)
     JOIN (VALUES ${pairs.join(', ')}) AS download(file, events_file) USING (file)
     WHERE type IN ('split', 'stock_dividend') AND first < date AND NOT EXISTS (
       FROM (${listed}) AS own WHERE own.file = events_file AND own.series = event.series AND own.date = event.date)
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
