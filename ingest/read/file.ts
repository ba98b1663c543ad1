// Reads each file of a load into `staged_<table>`.
import { Refusal } from '../../methodology/errors.js';
import { namedQuery } from '../../store/assets.js';
import type { TableName } from '../../store/data/tables.js';
import { instrumentOf } from '../codes/instruments.js';
import { spellingKey } from '../codes/spelling.js';
import { isReadError, type LoadContext } from '../context.js';
import type { InputFile } from '../files.js';
import { membersOf } from '../forms/archive.js';
import { openSheets } from '../forms/open.js';
import { shorten, type Reason } from '../reasons.js';
import { badRows } from './bad-rows.js';
import { batchesOf, readBatch } from './batches.js';
import { checkCadence, NotWhatItSeems } from './cadence.js';
import { carefulQuery } from './careful.js';
import { dropExamples } from './examples.js';
import { findLayouts, type Layout } from './layout.js';
import { codesOf, currenciesOf, moveOpeningRates, noteRatios, type PriceCurrency } from './meaning.js';
import { readQuickly } from './quick.js';
import { readRows, type RowsRead } from './rows.js';

/** A file, or one table of a download, whose rows are in `staged_<table>`, marked with its `id` and their `line`. */
export interface ParsedFile extends Pick<RowsRead, 'rows' | 'identified' | 'warnings'> {
  id: number;
  file: InputFile;
  /** Absent if the file could not be read at all, or was left out. */
  layout?: Layout;
  numbering?: RowsRead['numbering'];
  /** Rows of the table's template, which were passed over. */
  examples: number;
  /** The series of its prices or events, as it spells them. */
  codes: string[];
  currencies: PriceCurrency[];
  /** All its rows were of foreign listings. */
  isForeign?: boolean;
  reasons: Reason[];
}

const unread = (id: number, file: InputFile): ParsedFile => ({
  id,
  file,
  rows: 0,
  examples: 0,
  codes: [],
  currencies: [],
  reasons: [],
  warnings: [],
});

/** Joins are written with the file on the left. Turned round, they would hold it all in memory. */
const JOIN_AS_WRITTEN = "SET disabled_optimizers = 'join_order,build_side_probe_side'";

/** Why a file cannot be read, without DuckDB's advice on options that users do not have. Other errors go on. */
export async function causeOf(context: LoadContext, error: unknown, layout?: Layout): Promise<string> {
  await context.checkpoint();
  if (error instanceof Refusal) return error.message;
  if (!isReadError(error)) throw error;
  const line = /CSV Error on Line: (\d+)/.exec(error.message)?.[1];
  if (!line) return `is damaged, or not a table (${shorten(error.message.split('\n')[0] ?? '', 200)}).`;
  const cause = /Expected Number of Columns/.test(error.message)
    ? 'has more cells than the header'
    : 'has a quote that is never closed, or text after a closing quote';
  return `line ${Number(line) + (layout?.body.after ?? 0)} ${cause}.`;
}

/** A table of series turned out to hold indices or currencies too, and is to be read again with that known. */
class HoldsOthers extends Error {
  constructor(readonly codes: string[]) {
    super();
  }
}

const keepRows = ({ db }: LoadContext, table: TableName): Promise<void> =>
  db.run(`CREATE TABLE IF NOT EXISTS staged_${table} AS FROM file_rows LIMIT 0;
    INSERT INTO staged_${table} FROM file_rows; DROP TABLE file_rows`);

/** The quick reader has the first word on a file, and the careful one takes whatever it declines. */
async function stage(
  context: LoadContext,
  id: number,
  file: InputFile,
  layout: Layout,
  isSorted: boolean,
): Promise<ParsedFile> {
  const { table, vendor } = layout;
  const read =
    (await readQuickly(context, layout, id)) ??
    (await readRows(context, layout, id, await carefulQuery(context, layout)));
  const codes = await codesOf(context, layout);
  const others =
    table === 'daily' && !isSorted ? codes.filter((code) => instrumentOf(code)?.table !== 'daily') : [];
  if (others.length > 0) throw new HoldsOthers(others.map((code) => code.trim()));
  const bad = read.bad > 0 ? await badRows(context, layout, read) : [];
  const currencies = await currenciesOf(context, layout, read);
  const examples = vendor || read.bad > 0 ? 0 : await dropExamples(context, table);
  const reasons = bad.map((reason) => ({ ...reason, file: file.name }));
  await checkCadence(context, layout);
  const notes =
    read.bad > 0
      ? []
      : [...(await noteRatios(context, layout, read)), ...(await moveOpeningRates(context, layout, read))];
  await keepRows(context, table);
  const warnings = [...layout.warnings, ...read.warnings, ...notes];
  const { numbering, identified } = read;
  return {
    id,
    file,
    layout,
    numbering,
    identified,
    rows: read.rows - examples,
    examples,
    codes,
    currencies,
    reasons,
    warnings,
  };
}

/** Yahoo restates a history for each later split. The splits in the same file undo that. */
async function undoSplits({ db }: LoadContext, tables: readonly ParsedFile[]): Promise<void> {
  const idOf = (table: TableName): number | undefined =>
    tables.find(({ layout }) => layout?.table === table && layout.vendor?.restatedBy)?.id;
  const [daily, events] = [idOf('daily'), idOf('events')];
  if (daily === undefined || events === undefined) return;
  await db.run(
    `SET VARIABLE daily_file = ${daily}; SET VARIABLE events_file = ${events}; ${namedQuery('load/as-traded')}`,
  );
}

/** Adds a file's tables to `parsed`. One that cannot be read is added with its reason, so that the others are still checked. */
async function readFile(context: LoadContext, file: InputFile, parsed: ParsedFile[]): Promise<void> {
  await context.checkpoint(`reading ${file.name}`);
  const first = parsed.length;
  let layout: Layout | undefined;
  try {
    const members = file.archive ? undefined : await membersOf(context, file);
    for (const member of members ?? []) await readFile(context, member, parsed);
    if (members) return;
    const sheets = await openSheets(context, file.path);
    const stageAll = async (others?: string[]): Promise<void> => {
      for (layout of findLayouts(file, sheets, { request: context.request, others })) {
        parsed.push(await stage(context, parsed.length, file, layout, others !== undefined));
        // Its other tables would only repeat what is wrong with its dates.
        if (parsed.at(-1)?.reasons.length) return;
      }
      await undoSplits(context, parsed.slice(first));
    };
    await stageAll().catch((error: unknown) => {
      if (!(error instanceof HoldsOthers)) throw error;
      return stageAll(error.codes);
    });
  } catch (error) {
    const cause = await causeOf(context, error, layout);
    const isLeftOut = error instanceof NotWhatItSeems ? file.inFolder : file.optional && !layout;
    const reasons = isLeftOut ? [] : [{ file: file.name, cause }];
    const warnings = isLeftOut ? [`Left out: ${cause.startsWith('its ') ? '' : 'it '}${cause}`] : [];
    parsed.push({ ...unread(parsed.length, file), reasons, warnings });
  }
}

export async function readFiles(context: LoadContext, files: readonly InputFile[]): Promise<ParsedFile[]> {
  const parsed: ParsedFile[] = [];
  await context.db.run(JOIN_AS_WRITTEN);
  for (const batch of batchesOf(context, files)) {
    const layout = await readBatch(context, batch, parsed.length);
    if (layout) await keepRows(context, layout.table);
    for (const [i, file] of batch.files.entries()) {
      if (!layout) await readFile(context, file, parsed);
      else
        parsed.push({
          ...unread(parsed.length, file),
          layout,
          numbering: 'lines',
          rows: batch.bodies[i]?.length ?? 0,
          warnings: layout.warnings,
        });
    }
  }
  await context.db.run('RESET disabled_optimizers');
  return parsed;
}

/** A refused trade of an unnumbered file is named by the first line that has its series or its day. */
export async function nameLines(
  context: LoadContext,
  { id, file, layout, numbering }: ParsedFile,
  reasons: Reason[],
): Promise<Reason[]> {
  if (!layout || numbering === 'lines' || !reasons.some(({ row }) => row?.file === id)) return reasons;
  try {
    await context.db.run(JOIN_AS_WRITTEN);
    const firsts = await context.db.rows<{ key: string; line: string }>(
      `SELECT coalesce(series, date::VARCHAR, '') AS key, min(line) AS line FROM (${(await carefulQuery(context, layout)).parsed})
       GROUP BY GROUPING SETS (series, date) ORDER BY line DESC`,
    );
    const exact = new Map(firsts.map(({ key, line }) => [key, line]));
    const alike = new Map(firsts.map(({ key, line }) => [spellingKey(key), line]));
    return reasons.map(({ row, ...reason }) => {
      if (row?.file !== id) return { ...reason, row };
      const key = row.series ?? row.date ?? '';
      return { ...reason, row: { ...row, line: exact.get(key) ?? alike.get(spellingKey(key)) ?? null } };
    });
  } catch (error) {
    const cause = await causeOf(context, error, layout);
    return [...reasons.filter(({ row }) => row?.file !== id), { file: file.name, cause }];
  }
}
