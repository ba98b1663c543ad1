import { basename } from 'node:path';
import { ENGINE } from '../ledger/engine.js';
import type { StepControl } from '../ledger/job.js';
import { groupBy, unique } from '../methodology/collections.js';
import { Refusal, UsageError } from '../methodology/errors.js';
import { didYouMean } from '../methodology/suggest.js';
import type { Cause } from '../store/data/audit.js';
import { DamagedFile } from '../store/disk/files.js';
import { DataDraft } from '../store/data/draft.js';
import type { Store } from '../store/store.js';
import { TABLE_NAMES } from '../store/data/tables.js';
import { applyTo } from './merge/apply.js';
import { findFlaws } from './checks/findings.js';
import { describeNews } from './checks/news.js';
import { withLoadContext, type LoadContext } from './context.js';
import { FIELDS } from './fields.js';
import { inputFiles, type InputFile } from './files.js';
import { withHashes, type FileHashes } from './hashes.js';
import { Objections } from './objections.js';
import { plural, refusalOf, shorten } from './problems.js';
import { ReaderCrash, readSources, rereadSource, type Source } from './read/source.js';
import { isDamaged, repair } from './repair.js';
import type { LoadedFile, LoadRequest, LoadResult } from './request.js';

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

function listFiles(sources: readonly Source[]): LoadedFile[] {
  const files = sources.flatMap(({ file, layout, rows }) =>
    layout && (rows > 0 || layout.vendor?.kind !== 'events')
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

async function hashesOf(sources: readonly Source[], hashes: FileHashes): Promise<Cause['files']> {
  const paths = unique(sources.flatMap(({ file, layout }) => (layout ? (file.archive ?? file).path : [])));
  return Promise.all(paths.map(async (path) => ({ path, sha256: (await hashes.get(path)) ?? null })));
}

function bounded(warnings: readonly string[]): string[] {
  const rest = warnings.length - MOST_WARNINGS;
  const shown = warnings.slice(0, MOST_WARNINGS).map((text) => shorten(text, 500));
  return rest > 0 ? [...shown, `And ${plural(rest, 'more warning')}.`] : shown;
}

async function publish(
  store: Store,
  context: LoadContext,
  sources: readonly Source[],
  hashes: FileHashes,
): Promise<LoadResult> {
  // Goes round again when rows need their line numbers, or when another load has published first.
  for (;;) {
    const draft = new DataDraft(store, context.db, context.scratch, store.data.latest());
    const objections = new Objections(sources);
    await applyTo(draft, context, objections);
    for (const source of objections.toReread) await rereadSource(context, source);
    if (objections.toReread.size > 0) continue;
    if (objections.problems.length > 0) throw refusalOf(objections.problems);
    const files = listFiles(sources);
    if (files.length === 0)
      throw new Refusal(['Nothing was loaded.', ...bounded(objections.warnings)].join('\n'));

    const version = draft.base?.version ?? 0;
    if (draft.changed.size === 0)
      return { version, changed: false, files, warnings: bounded(objections.warnings) };
    await context.checkpoint('looking for flaws in the data');
    const { findings, news } = await findFlaws(context, store, draft);
    const warnings = bounded([...objections.warnings, ...describeNews(news)]);
    if (context.request.dryRun) return { version, changed: true, files, warnings };
    await context.checkpoint('publishing');
    const cause = {
      action: 'load',
      run: context.request.run,
      engine: ENGINE,
      files: await hashesOf(sources, hashes),
    };
    if (draft.publish(findings, files, cause))
      return { version: version + 1, changed: true, files, warnings };
  }
}

async function readAndPublish(
  store: Store,
  context: LoadContext,
  inputs: readonly InputFile[],
  hashes: FileHashes,
): Promise<LoadResult> {
  const { dryRun } = context.request;
  const sources: Source[] = [];
  for (const file of inputs) sources.push(...(await readSources(context, file, sources.length)));
  try {
    const result = await publish(store, context, sources, hashes);
    if (result.changed || dryRun || !isDamaged(store)) return result;
  } catch (error) {
    if (!(error instanceof DamagedFile) || dryRun) throw error;
  }
  await repair(store, context, sources);
  return publish(store, context, sources, hashes);
}

/** Loads files as one new data version, or throws a `Refusal` and stores nothing. */
export async function load(store: Store, request: LoadRequest, control?: StepControl): Promise<LoadResult> {
  checkRequest(request);
  const inputs = inputFiles(request.paths);
  for (;;) {
    try {
      return await withLoadContext(store, request, control, (context) =>
        withHashes(request.dryRun ? [] : inputs, (hashes) => readAndPublish(store, context, inputs, hashes)),
      );
    } catch (error) {
      if (!(error instanceof ReaderCrash) || error.file.wary) throw error;
      (error.file.archive ?? error.file).wary = true;
    }
  }
}
