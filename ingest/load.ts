import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { ENGINE } from '../ledger/engine.js';
import type { StepControl } from '../ledger/job.js';
import { groupBy, unique } from '../methodology/collections.js';
import { Refusal, UsageError } from '../methodology/errors.js';
import { didYouMean } from '../notices/suggest.js';
import type { Cause } from '../store/data/audit.js';
import { DamagedFile, hashOfFile, sha256 } from '../store/disk/files.js';
import { DataDraft } from '../store/data/draft.js';
import type { Store } from '../store/store.js';
import { TABLE_NAMES } from '../store/data/tables.js';
import { checkDraft } from './checks/findings.js';
import { describeNews } from './checks/news.js';
import { confirmsAny, traceCloses } from './checks/second-source.js';
import { passOverForeign } from './codes/foreign.js';
import { withLoadContext, type LoadContext } from './context.js';
import { FIELDS } from './fields.js';
import { inputFiles } from './files.js';
import { applyTo } from './merge/apply.js';
import { readFiles, type ParsedFile } from './read/file.js';
import { plural, shorten } from './reasons.js';
import { isDamaged, repair } from './repair.js';
import type { LoadedFile, LoadRequest, LoadResult } from './request.js';

export type { LoadedFile, LoadRequest, LoadResult } from './request.js';

// A result crosses Temporal, whose payloads are small.
const MOST_FILES = 500;
const MOST_WARNINGS = 60;

function checkRequest({ table, columns, set }: LoadRequest): void {
  if (table !== undefined && !TABLE_NAMES.includes(table)) {
    throw new UsageError(`There is no table ${table}.${didYouMean(table, TABLE_NAMES)}`);
  }
  const fields = new Set(Object.values(FIELDS).flatMap((ofTable) => ofTable.map(({ name }) => name)));
  const unknown = Object.keys({ ...columns, ...set }).find((name) => !fields.has(name));
  if (unknown) throw new UsageError(`No table has a column ${unknown}.${didYouMean(unknown, fields)}`);
}

function listFiles(parsed: readonly ParsedFile[]): LoadedFile[] {
  const files = parsed.flatMap(({ file, layout, rows, isForeign }) =>
    layout && !isForeign && (rows > 0 || layout.vendor?.kind !== 'events' || !layout.isBeside)
      ? [{ file: basename(file.path), table: layout.table, rows }]
      : [],
  );
  const rest = [...groupBy(files.slice(MOST_FILES), ({ table }) => table)].map(([table, more]) => ({
    file: plural(more.length, 'more file'),
    table,
    rows: more.reduce((sum, { rows }) => sum + rows, 0),
  }));
  return [...files.slice(0, MOST_FILES), ...rest];
}

/** A pipe has none, since it can be read only once. A small file is not worth a stream. */
async function hashOf(path: string): Promise<string | null> {
  const found = statSync(path);
  if (!found.isFile()) return null;
  return found.size < 1 << 16 ? sha256(readFileSync(path)) : hashOfFile(path);
}

async function hashesOf(parsed: readonly ParsedFile[]): Promise<Cause['files']> {
  const hashes: Cause['files'] = [];
  for (const path of unique(
    parsed.flatMap(({ file, layout }) => (layout ? (file.archive ?? file).path : [])),
  ))
    hashes.push({ path, sha256: await hashOf(path) });
  return hashes;
}

function bounded(warnings: readonly string[]): string[] {
  const rest = warnings.length - MOST_WARNINGS;
  const shown = warnings.slice(0, MOST_WARNINGS).map((text) => shorten(text, 500));
  return rest > 0 ? [...shown, `And ${plural(rest, 'more warning')}.`] : shown;
}

async function publish(
  store: Store,
  context: LoadContext,
  parsed: readonly ParsedFile[],
): Promise<LoadResult> {
  const { dryRun, run } = context.request;
  const draft = new DataDraft(store, context.db, context.scratch, store.data.latest());
  const pending = await applyTo(draft, context, parsed);
  if (pending.reasons.length > 0) throw await pending.refusal();
  const files = listFiles(parsed);
  if (files.length === 0) throw new Refusal(['Nothing was loaded.', ...bounded(pending.warnings)].join('\n'));

  const version = draft.base?.version ?? 0;
  if (draft.changed.size === 0 && !(await confirmsAny(store, pending)))
    return { version, changed: false, files, warnings: bounded(pending.warnings) };
  await context.checkpoint('checking the data');
  const { findings, news } = await checkDraft(context, store, draft);
  const { closes, confirmed } = await traceCloses(store, pending, findings);
  const warnings = bounded([...pending.warnings, ...describeNews(news), ...confirmed]);
  if (dryRun) return { version, changed: true, files, warnings };
  const cause = { action: 'load', run, engine: ENGINE, files: await hashesOf(parsed) };
  await context.checkpoint('publishing');
  if (draft.publish(findings, files, cause, closes))
    return { version: version + 1, changed: true, files, warnings };
  // Another load published first, so the staged rows are laid over its version.
  return publish(store, context, parsed);
}

/** Loads files as one new data version, or throws a `Refusal` and stores nothing. */
export async function load(store: Store, given: LoadRequest, control?: StepControl): Promise<LoadResult> {
  checkRequest(given);
  const request = {
    ...given,
    series: given.series ?? given.set?.series,
    index: given.index ?? given.set?.index,
  };
  const listed = request.pathList ? (JSON.parse(readFileSync(request.pathList, 'utf8')) as string[]) : [];
  const inputs = inputFiles([...request.paths, ...listed]);
  return withLoadContext(store, request, control, async (context) => {
    const parsed = await readFiles(context, inputs);
    await passOverForeign(context, store, parsed);
    try {
      const result = await publish(store, context, parsed);
      if (result.changed || request.dryRun || !isDamaged(store)) return result;
    } catch (error) {
      if (!(error instanceof DamagedFile) || request.dryRun) throw error;
    }
    await repair(store, context, parsed);
    return publish(store, context, parsed);
  });
}
