import { Refusal } from '../../methodology/errors.js';
import { namedQuery } from '../../store/assets.js';
import { quoteName, quotePath, quoteText } from '../../store/database.js';
import { TABLES, type TableName } from '../../store/tables.js';
import { isReadError, scratchFile, type LoadContext } from '../context.js';
import type { InputFile } from '../files.js';
import { membersOf } from '../forms/archive.js';
import { openSheets } from '../forms/open.js';
import { refusalOf, shorten, type Problem } from '../problems.js';
import { totalsOf } from '../trades.js';
import { badRows } from './bad-rows.js';
import { checkDaily, NotWhatItSeems } from './cadence.js';
import { carefulQuery } from './careful.js';
import { dropExamples, mayHoldExamples, templateOf } from './examples.js';
import { findLayouts, type Layout } from './layout.js';
import { quickQuery } from './quick.js';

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

/** Ids are compared across the whole load, so a file that has them keeps its single trades in the scratch folder. */
async function tradeTotals(context: LoadContext, source: Source, { columns }: Layout): Promise<string> {
  const trades = `SELECT ${source.id} AS file, line, date, series, id, cancelled, price, volume, time, "cross", unreadable, fault FROM checked`;
  if (!columns.some(({ field }) => field.name === 'id')) return totalsOf(trades);
  const path = scratchFile(context);
  await context.db.run(`COPY (${trades}) TO ${quoteText(path)} (FORMAT parquet, PRESERVE_ORDER false)`);
  source.identified = path;
  return totalsOf(`FROM read_parquet(${quotePath(path)}, hive_partitioning = false)`);
}

/** Stages the relation `parsed`, and counts its rows and the bad ones. */
async function stage(
  context: LoadContext,
  source: Source,
  layout: Layout,
  parsed: string,
): Promise<{ rows: number; bad: number }> {
  const { db } = context;
  const { id } = source;
  const { table } = layout;
  await db.run(`CREATE OR REPLACE VIEW parsed AS ${parsed};
    CREATE OR REPLACE VIEW checked AS ${namedQuery(`load/rows/${table}`)}`);
  const columns = Object.entries(TABLES[table].columns).map(
    ([name, type]) => `try_cast(${quoteName(name)} AS ${type}) AS ${quoteName(name)}`,
  );
  const staged =
    table === 'trades'
      ? await tradeTotals(context, source, layout)
      : `SELECT ${id} AS file, line, 1 AS rows, (unreadable OR fault IS NOT NULL)::INTEGER AS bad, ${columns.join(', ')} FROM checked`;
  await db.run(`CREATE TABLE IF NOT EXISTS staged_${table} AS ${staged} LIMIT 0;
    INSERT INTO staged_${table} ${staged}`);
  const [counts = { rows: 0, bad: 0 }] = await db.rows<{ rows: number; bad: number }>(
    `SELECT coalesce(sum(rows), 0)::DOUBLE AS rows, coalesce(sum(bad), 0)::DOUBLE AS bad
     FROM staged_${table} WHERE file = ${id}`,
  );
  return counts;
}

async function unstage({ db }: LoadContext, { id }: Source, table: TableName): Promise<void> {
  const [exists] = await db.rows(`FROM duckdb_tables() WHERE table_name = 'staged_${table}'`);
  if (exists) await db.run(`DELETE FROM staged_${table} WHERE file = ${id}`);
}

async function readQuickly(context: LoadContext, source: Source, layout: Layout): Promise<boolean> {
  try {
    const parsed = await quickQuery(context, layout);
    if (!parsed) return false;
    const { rows, bad } = await stage(context, source, layout, parsed);
    source.rows = rows;
    return bad === 0;
  } catch (error) {
    if (!isReadError(error) || isCrash(error)) throw error;
    return false;
  }
}

async function readCarefully(context: LoadContext, source: Source, layout: Layout): Promise<void> {
  await context.checkpoint();
  await unstage(context, source, layout.table);
  source.quick = false;
  const parsed = await carefulQuery(context, layout, source.warnings);
  const { rows, bad } = await stage(context, source, layout, parsed);
  source.rows = rows;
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
    if (source.layout) await unstage(context, source, source.layout.table);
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
      warnings: [...layout.warnings],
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
