import { basename } from 'node:path';
import { groupBy } from '../../methodology/collections.js';
import { UsageError } from '../../methodology/errors.js';
import { didYouMean } from '../../methodology/suggest.js';
import { DataDraft } from '../../store/publish-data.js';
import type { Store } from '../../store/store.js';
import { TABLE_NAMES } from '../../store/tables.js';
import type { StepControl } from '../contract.js';
import { adoptSpellings, reportOrphans } from './adopt.js';
import { FIELDS } from './fields.js';
import { inputFiles } from './files.js';
import { describeNews, findFlaws } from './findings.js';
import { combine } from './incoming.js';
import { merge } from './merge.js';
import { listSome, plural, refusalOf, shorten } from './problems.js';
import { headerKey } from './read/header.js';
import { readSource, rereadSource, type Source } from './read/source.js';
import type { LoadedFile, LoadRequest, LoadResult } from './request.js';
import { resolveSecurities, resolveTable } from './resolve.js';
import { Review } from './review.js';
import { withSession, type Session } from './session.js';

export { loadableFiles } from './files.js';
export type { LoadedFile, LoadRequest, LoadResult } from './request.js';

// A result crosses Temporal, whose payloads are small.
const MOST_FILES = 500;
const MOST_WARNINGS = 60;

function checkRequest({ table, columns = {} }: LoadRequest): void {
  if (table !== undefined && !TABLE_NAMES.includes(table)) {
    throw new UsageError(`There is no table ${table}.${didYouMean(table, TABLE_NAMES)}`);
  }
  const fields = new Set(Object.values(FIELDS).flatMap((ofTable) => ofTable.map(({ name }) => name)));
  const unknown = Object.keys(columns).find((name) => !fields.has(name));
  if (unknown) throw new UsageError(`No table has a column ${unknown}.${didYouMean(unknown, fields)}`);
}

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

async function warnOfDownloads({ db }: Session, draft: DataDraft, review: Review): Promise<void> {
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

/** Lays the staged rows over the draft's base version. What stands in the way is left in `review`. */
async function applyTo(draft: DataDraft, session: Session, review: Review): Promise<void> {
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
  await warnOfDownloads(session, draft, review);
}

function listFiles(sources: readonly Source[]): LoadedFile[] {
  const files = sources.flatMap(({ file, layout, rows }) =>
    layout ? [{ file: basename(file.path), table: layout.table, rows }] : [],
  );
  const rest = [...groupBy(files.slice(MOST_FILES), ({ table }) => table)].map(([table, more]) => ({
    file: plural(more.length, 'more file'),
    table,
    rows: more.reduce((sum, { rows }) => sum + rows, 0),
  }));
  return [...files.slice(0, MOST_FILES), ...rest];
}

function bounded(warnings: readonly string[]): string[] {
  const rest = warnings.length - MOST_WARNINGS;
  const shown = warnings.slice(0, MOST_WARNINGS).map((text) => shorten(text, 500));
  return rest > 0 ? [...shown, `And ${plural(rest, 'more warning')}.`] : shown;
}

/** Loads files as one new data version, or throws a `Refusal` and stores nothing. */
export async function load(store: Store, request: LoadRequest, control?: StepControl): Promise<LoadResult> {
  checkRequest(request);
  const inputs = inputFiles(request.paths);
  return withSession(store, request, control, async (session) => {
    const sources: Source[] = [];
    for (const file of inputs) sources.push(await readSource(session, file, sources.length));
    // Goes round again when rows need their line numbers, or when another load has published first.
    for (;;) {
      const draft = new DataDraft(store, session.db, session.scratch, store.data.latest());
      const review = new Review(sources);
      await applyTo(draft, session, review);
      for (const source of review.toReread) await rereadSource(session, source);
      if (review.toReread.size > 0) continue;
      const files = listFiles(sources);
      if (review.problems.length > 0) throw refusalOf(review.problems);
      if (files.length === 0)
        throw refusalOf(
          sources.map(({ file, warnings }) => ({ file: file.name, cause: warnings.join(' ') })),
        );

      const version = draft.base?.version ?? 0;
      if (draft.changed.size === 0)
        return { version, changed: false, files, warnings: bounded(review.warnings) };
      await session.checkpoint('looking for flaws in the data');
      const { findings, news } = await findFlaws(session, store, draft);
      const warnings = bounded([...review.warnings, ...describeNews(news)]);
      if (request.dryRun) return { version, changed: true, files, warnings };
      await session.checkpoint('publishing');
      if (draft.publish(findings, files)) return { version: version + 1, changed: true, files, warnings };
    }
  });
}
