// Planning a file's queries takes far longer than reading a small one, so a run of plain `daily` files is read as one.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Refusal } from '../../methodology/errors.js';
import { hasForeignMark, instrumentOf } from '../codes/instruments.js';
import { createTable, scratchFile, type LoadContext } from '../context.js';
import { tableOfName, type InputFile } from '../files.js';
import { openSheets } from '../forms/open.js';
import { checkCadence } from './cadence.js';
import { dropExamples } from './examples.js';
import { findLayouts, type Layout } from './layout.js';
import { codesOf } from './meaning.js';
import { readQuickly } from './quick.js';

const SMALL_BYTES = 32 * 1024;
const FEWEST = 20;
const MOST = 1000;

export interface Batch {
  files: InputFile[];
  /** The header that they share, if they can be read together. */
  header?: string;
  /** Each file's rows. */
  bodies: string[][];
}

/** With no quotes, and dates as we store them, no file's values say anything of how another's are written. */
function plainLines({ path }: InputFile): string[] {
  const found = statSync(path);
  const text = found.isFile() && found.size <= SMALL_BYTES ? readFileSync(path, 'latin1') : '';
  return /^[\r\n !#-~]+$/.test(text) ? text.trimEnd().split(/\r?\n/) : [];
}

/** The files in their order, with neighbours of one header together. */
export function* batchesOf({ request }: LoadContext, files: readonly InputFile[]): Iterable<Batch> {
  let batch: Batch = { files: [], bodies: [] };
  for (const file of files) {
    const [first, ...body] = files.length >= FEWEST ? plainLines(file) : [];
    const isDaily = (request.table ?? tableOfName(basename(file.path))) === 'daily';
    const header = isDaily && body.length > 0 ? first : undefined;
    if (!header || header !== batch.header || batch.files.length === MOST) {
      yield batch;
      batch = { files: [], bodies: [], header };
    }
    batch.files.push(file);
    batch.bodies.push(body);
  }
  yield batch;
}

/** Whether nothing about the rows depends on the file that they are in. */
const isAlike = ({ vendor, body, columns, sample }: Layout): boolean =>
  !vendor &&
  body.after === 1 &&
  body.head.delimiter === ',' &&
  columns.every(
    ({ field, position = -1 }) =>
      field.name !== 'currency' &&
      (field.kind !== 'day' || sample.every((row) => /^\d{4}-\d\d-\d\d$/.test(row[position] ?? ''))),
  );

/** Fills `file_rows`, numbering the files from `firstId`. Gives nothing if any of them needs a reading of its own. */
export async function readBatch(
  context: LoadContext,
  { files: [file], header, bodies }: Batch,
  firstId: number,
): Promise<Layout | undefined> {
  if (!file || !header || bodies.length < FEWEST) return undefined;
  const path = scratchFile(context);
  writeFileSync(path, `${[header, ...bodies.flat()].join('\n')}\n`);
  try {
    const [layout] = findLayouts(file, await openSheets(context, path), context);
    const read = layout && isAlike(layout) && (await readQuickly(context, layout, firstId));
    if (!read || read.warnings.length > 0 || read.rows !== bodies.flat().length) return undefined;
    const codes = await codesOf(context, layout);
    if (codes.some((code) => instrumentOf(code)?.table !== 'daily' || hasForeignMark(code.trim())))
      return undefined;
    if ((await dropExamples(context, layout.table)) > 0) return undefined;
    let before = 0;
    const starts = bodies.map(({ length }, i) => ({ id: firstId + i, before: (before += length) - length }));
    await createTable(context, 'starts', { id: 'INTEGER', before: 'BIGINT' }, starts);
    await context.db.run(`CREATE OR REPLACE TABLE file_rows AS
      SELECT file_rows.* REPLACE (id AS file, line - before AS line) FROM file_rows ASOF JOIN starts ON line - 2 >= before`);
    await checkCadence(context, layout);
    return layout;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}
