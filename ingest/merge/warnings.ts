// What loads, but may not be what the user meant.
import { unique } from '../../methodology/collections.js';
import { valuesOf } from '../context.js';
import type { PendingLoad } from './pending.js';
import { listSome, plural } from '../reasons.js';

export async function warnOfDownloads(load: PendingLoad): Promise<void> {
  const downloads = load
    .filesOf('daily')
    .filter(
      ({ layout, rows }) =>
        rows > 0 && (layout?.vendor || layout?.header.some((cell) => /^adj.?close$/i.test(cell))),
    );
  if (downloads.length === 0) return;
  const unknown = await load.db.rows<{ series: string; rows: number }>(
    'SELECT series, count(*)::DOUBLE AS rows FROM incoming_daily WHERE volume IS NULL GROUP BY series ORDER BY series',
  );
  const closes = unknown.reduce((sum, { rows }) => sum + rows, 0);
  const series = listSome(unknown.map((row) => row.series));
  if (closes > 0)
    load.warn(
      `daily: ${plural(closes, 'close')} of ${series} came without a volume. Unless one is stored, it is unknown.`,
    );
  // The splits that a file lists itself are already taken out of its closes.
  const pairs = downloads.map(({ id, file }) => {
    const events = load.filesOf('events').find((other) => other.file === file);
    return `(${id}, ${events?.id ?? 'NULL'})`;
  });
  const listed = load.has('events')
    ? 'SELECT file, series, date FROM spelt_events'
    : 'SELECT 0 AS file, series, date FROM resolved_daily LIMIT 0';
  await load.warnOfAny(
    `SELECT DISTINCT series FROM (${load.draft.query('events')}) AS event
     JOIN (SELECT file, series, min(date) AS first FROM resolved_daily GROUP BY ALL) USING (series)
     JOIN (VALUES ${pairs.join(', ')}) AS download(file, events_file) USING (file)
     WHERE type IN ('split', 'stock_dividend') AND first < date AND NOT EXISTS (
       FROM (${listed}) AS own WHERE own.file = events_file AND own.series = event.series AND own.date = event.date)`,
    (split) =>
      `Yahoo closes are split-adjusted, and events has a later split of ${split}, ` +
      'which would then count twice. Load prices as they traded.',
  );
}

/** Rows of a misspelt index would load and never be used. */
export async function warnOfUnknownIndices(load: PendingLoad): Promise<void> {
  const named: string[] = [];
  for (const table of ['constituents', 'official_levels', 'decisions'] as const)
    if (load.has(table))
      named.push(...(await valuesOf(load, `SELECT DISTINCT "index" FROM incoming_${table} ORDER BY 1`)));
  if (named.length === 0) return;
  const { unknownIndex } = await import('../checks/index-rules.js');
  load.warnings.push(...unique(named).flatMap((index) => unknownIndex(index) ?? []));
}
