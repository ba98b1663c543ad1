// What loads, but may not be what the user meant.
import { groupBy, unique } from '../../methodology/collections.js';
import { aliasOption, mayBeOne } from '../codes/aliases.js';
import { createTable, valuesOf } from '../context.js';
import type { ParsedFile } from '../read/file.js';
import type { PendingLoad } from './pending.js';
import { listSome, plural } from '../reasons.js';

async function warnOfVolumes(load: PendingLoad): Promise<void> {
  const unknown = await load.db.rows<{ series: string; rows: number }>(
    'SELECT series, count(*)::DOUBLE AS rows FROM incoming_daily WHERE volume IS NULL GROUP BY series ORDER BY series',
  );
  const closes = unknown.reduce((sum, { rows }) => sum + rows, 0);
  const series = listSome(unknown.map((row) => row.series));
  if (closes > 0)
    load.warn(
      `daily: ${plural(closes, 'close')} of ${series} came without a volume. Unless one is stored, it is unknown.`,
    );
}

const restaterOf = ({ layout }: ParsedFile): string | undefined =>
  layout?.vendor
    ? layout.vendor.restatedBy
    : layout?.header.some((cell) => /^adj.?close$/i.test(cell))
      ? 'Yahoo'
      : undefined;

export async function warnOfDownloads(load: PendingLoad): Promise<void> {
  if (!load.has('daily')) return;
  await warnOfVolumes(load);
  const files = load.filesOf('daily').filter(({ rows }) => rows > 0);
  for (const [vendor, downloads] of groupBy(files, restaterOf))
    if (vendor && load.draft.has('events')) await warnOfSplits(load, vendor, downloads);
}

async function warnOfSplits(
  load: PendingLoad,
  vendor: string,
  downloads: readonly ParsedFile[],
): Promise<void> {
  // The splits that a file lists itself are already taken out of its closes.
  const pairs = downloads.map(({ id, file }) => ({
    file: id,
    events_file: load.files
      .slice(id, id + 4)
      .find((other) => other.file === file && other.layout?.table === 'events')?.id,
  }));
  await createTable(load, 'download', { file: 'INTEGER', events_file: 'INTEGER' }, pairs);
  const listed = load.has('events')
    ? 'SELECT file, series, date FROM spelt_events'
    : 'SELECT 0 AS file, series, date FROM resolved_daily LIMIT 0';
  await load.warnOfAny(
    `SELECT DISTINCT series FROM (${load.draft.query('events')}) AS event
     JOIN (SELECT file, series, min(date) AS first FROM resolved_daily GROUP BY ALL) USING (series)
     JOIN download USING (file)
     WHERE type IN ('split', 'stock_dividend') AND first < date AND NOT EXISTS (
       FROM (${listed}) AS own WHERE own.file = events_file AND own.series = event.series AND own.date = event.date)`,
    (split) =>
      `${vendor} closes are split-adjusted, and events has a later split of ${split}, ` +
      'which would then count twice. Load prices as they traded.',
  );
}

/** An official member without prices, beside a like code that has prices and is on no list. */
export async function warnOfSpellings(load: PendingLoad): Promise<void> {
  const { draft } = load;
  const hasPrices = draft.has('daily') || draft.has('trades');
  if (
    !hasPrices ||
    !draft.has('constituents') ||
    !(load.has('constituents') || draft.changed.has('securities'))
  )
    return;
  const codes = await load.db.rows<{ series: string; is_member: boolean; is_loaded: boolean }>(
    `WITH members AS (SELECT DISTINCT series FROM (${draft.query('constituents')})),
       priced AS (SELECT series FROM (${draft.query('daily')}) UNION SELECT series FROM (${draft.query('trades')}))
     SELECT series, members.series IS NOT NULL AS is_member,
       series IN (SELECT series FROM (${draft.query('securities')}) WHERE assumed IS NULL) AS is_loaded
     FROM members FULL JOIN priced USING (series) WHERE members.series IS NULL OR priced.series IS NULL ORDER BY series`,
  );
  for (const member of codes.filter(({ is_member }) => is_member)) {
    const [priced, second] = codes.filter(
      ({ series, is_member }) => !is_member && mayBeOne(series, member.series),
    );
    if (!priced || second || (priced.is_loaded && member.is_loaded)) continue;
    const [from, to] = priced.is_loaded ? [member, priced] : [priced, member];
    load.warn(
      `The official member ${member.series} has no prices, and ${priced.series} has prices but is on no list. ` +
        `If they are one series, load again with ${aliasOption(from.series, to.series)}.`,
    );
  }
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
