import { Refusal } from '../../methodology/errors.js';
import { namedQuery } from '../../store/assets.js';
import type { TableName } from '../../store/data/tables.js';
import { isReadError, type LoadContext } from '../context.js';
import type { InputFile } from '../files.js';
import { membersOf } from '../forms/archive.js';
import { openSheets } from '../forms/open.js';
import { refusalOf, shorten, type Problem } from '../problems.js';
import { badRows } from './bad-rows.js';
import { checkDaily, NotWhatItSeems } from './cadence.js';
import { carefulQuery } from './careful.js';
import { dropExamples, mayHoldExamples, templateOf } from './examples.js';
import { findLayouts, type Layout } from './layout.js';
import { quickQuery } from './quick.js';
import { stage, unstage } from './stage.js';

/** A file, or one table of a download, whose rows are in `staged_<table>`, marked with its `id` and their `line`. */
export interface Source {
  id: number;
  file: InputFile;
  /** Absent if the file could not be read at all, or was left out. */
  layout?: Layout;
  /** Read quickly, so without line numbers. */
  quick: boolean;
  rows: number;
  /** Rows of the table's template, which were passed over. */
  examples: number;
  /** A Parquet file of its single trades, if they have ids. */
  identified?: string;
  problems: Problem[];
  warnings: string[];
}

/** Some broken files make DuckDB give up its whole database, so nothing more can be done in this load. */
export class ReaderCrash extends Refusal {
  constructor(
    readonly file: InputFile,
    message: string,
  ) {
    super(message);
  }
}

const isCrash = ({ message }: Error): boolean => /^(INTERNAL|FATAL) Error/.test(message);

async function readQuickly(context: LoadContext, source: Source, layout: Layout): Promise<boolean> {
  try {
    const reading = await quickQuery(context, layout);
    if (!reading) return false;
    const { bad, ...staged } = await stage(context, source.id, layout, reading);
    Object.assign(source, staged, { warnings: [...layout.warnings, ...reading.warnings] });
    return bad === 0;
  } catch (error) {
    if (!isReadError(error) || isCrash(error)) throw error;
    return false;
  }
}

async function readCarefully(context: LoadContext, source: Source, layout: Layout): Promise<void> {
  await context.checkpoint();
  await unstage(context, source.id, layout.table);
  source.quick = false;
  source.warnings = [...layout.warnings];
  const parsed = await carefulQuery(context, layout, source.warnings);
  const { bad, ...staged } = await stage(context, source.id, layout, { parsed, numbered: true });
  Object.assign(source, staged);
  if (bad > 0) source.problems = await badRows(context, source.file.name, layout, bad);
}

/** The template is staged beside the file, so that its rows are known however the file was saved. */
async function passOverExamples(
  context: LoadContext,
  source: Source,
  { table, vendor }: Layout,
): Promise<void> {
  if (vendor || source.problems.length > 0 || !(await mayHoldExamples(context, table, source.id))) return;
  const plain = { ...context, request: { paths: [] } };
  const template = { ...source, id: -1, file: templateOf(table) };
  for (const layout of findLayouts(template.file, await openSheets(plain, template.file.path), plain.request))
    await readQuickly(plain, template, layout);
  source.examples = await dropExamples(context, table, source.id, template.id);
  source.rows -= source.examples;
}

async function checkCadence({ db }: LoadContext, { id }: Source, { table, vendor }: Layout): Promise<void> {
  if (table !== 'daily' && table !== 'official_levels' && vendor?.kind !== 'history') return;
  const days = await db.rows<{ date: string }>(
    `SELECT DISTINCT date FROM staged_${table} WHERE file = ${id} AND date IS NOT NULL ORDER BY date`,
  );
  checkDaily(
    days.map(({ date }) => date),
    vendor !== undefined,
  );
}

/** DuckDB's account of a file it cannot read, without its advice on options that users do not have. */
function readErrorCause(error: Error, after = 0): string {
  const line = /CSV Error on Line: (\d+)/.exec(error.message)?.[1];
  if (!line) return `is damaged, or not a table (${shorten(error.message.split('\n')[0] ?? '', 200)}).`;
  const cause = /Expected Number of Columns/.test(error.message)
    ? 'has more cells than the header'
    : 'has a quote that is never closed, or text after a closing quote';
  return `line ${Number(line) + after} ${cause}.`;
}

/** Records a refusal as the file's problem, so that the other files are still checked. */
async function guarded(context: LoadContext, source: Source, work: () => Promise<void>): Promise<void> {
  // Joins are written with the file on the left. Turned round, they would hold it all in memory.
  await context.db.run("SET disabled_optimizers = 'join_order,build_side_probe_side'");
  try {
    await work();
  } catch (error) {
    await context.checkpoint();
    if (!(error instanceof Refusal || isReadError(error))) throw error;
    const cause = error instanceof Refusal ? error.message : readErrorCause(error, source.layout?.body.after);
    if (isCrash(error))
      throw new ReaderCrash(source.file, refusalOf([{ file: source.file.name, cause }]).message);
    if (source.layout) await unstage(context, source.id, source.layout.table);
    const { inFolder, optional } = source.file;
    const isLeftOut = error instanceof NotWhatItSeems ? inFolder : optional && !source.layout;
    source.layout = undefined;
    source.identified = undefined;
    source.problems = isLeftOut ? [] : [{ file: source.file.name, cause }];
    source.warnings = isLeftOut ? [`Left out: ${cause.startsWith('its ') ? '' : 'it '}${cause}`] : [];
  }
  await context.db.run('RESET disabled_optimizers');
}

/** Yahoo restates a history for each later split. The splits in the same file undo that. */
async function undoSplits({ db }: LoadContext, sources: readonly Source[]): Promise<void> {
  const idOf = (table: TableName): number | undefined =>
    sources.find(({ layout }) => layout?.table === table && layout.vendor?.splitAdjusted)?.id;
  const [daily, events] = [idOf('daily'), idOf('events')];
  if (daily === undefined || events === undefined) return;
  await db.run(
    `SET VARIABLE daily_file = ${daily}; SET VARIABLE events_file = ${events}; ${namedQuery('load/as-traded')}`,
  );
}

const newSource = (file: InputFile, id: number): Source => ({
  id,
  file,
  quick: true,
  rows: 0,
  examples: 0,
  problems: [],
  warnings: [],
});

/** The sources that one file gives, numbered from `firstId`. */
export async function readSources(context: LoadContext, file: InputFile, firstId: number): Promise<Source[]> {
  await context.checkpoint(`reading ${file.name}`);
  const opened = newSource(file, firstId);
  let members: InputFile[] = [];
  let layouts: Layout[] = [];
  await guarded(context, opened, async () => {
    members = (file.archive ? undefined : await membersOf(context, file)) ?? [];
    if (members.length === 0)
      layouts = findLayouts(file, await openSheets(context, file.path), context.request);
  });
  const sources: Source[] = [];
  for (const member of members)
    sources.push(...(await readSources(context, member, firstId + sources.length)));
  if (members.length > 0) return sources;

  for (const layout of layouts) {
    const source: Source = {
      ...newSource(file, firstId + sources.length),
      layout,
    };
    sources.push(source);
    await guarded(context, source, async () => {
      if (file.wary || !(await readQuickly(context, source, layout)))
        await readCarefully(context, source, layout);
      await passOverExamples(context, source, layout);
      await checkCadence(context, source, layout);
    });
    // Its other tables would only repeat what is wrong with its dates.
    if (!source.layout || source.problems.length > 0) return sources;
  }
  await guarded(context, sources[0] ?? opened, () => undoSplits(context, sources));
  return sources.length > 0 ? sources : [opened];
}

/** Reads a file again to give its rows their line numbers. */
export async function rereadSource(context: LoadContext, source: Source): Promise<void> {
  const { layout } = source;
  if (!layout) return;
  await guarded(context, source, async () => {
    await readCarefully(context, source, layout);
    await passOverExamples(context, source, layout);
  });
}
