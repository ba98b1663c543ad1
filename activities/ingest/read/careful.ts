import { listValue } from '@duckdb/node-api';
import { Refusal } from '../../../methodology/errors.js';
import { namedQuery } from '../../../store/assets.js';
import { quoteText } from '../../../store/database.js';
import { isMarketTable } from '../../../store/publish-data.js';
import { isNumeric } from '../fields.js';
import { cellNames, type Cells } from '../forms/sheet.js';
import { LIMITS } from '../limits.js';
import { shorten } from '../problems.js';
import type { Session } from '../session.js';
import type { Column, Layout } from './layout.js';
import { castTo, parsedQuery, type Reading } from './parsed.js';
import { dateReader, settleMarks, settleOrders, settlePercent, type NumberSurvey } from './styles.js';

const isDate = ({ field: { kind } }: Column): boolean => kind === 'day' || kind === 'month';
/** Dates and words have few different values, so each is read once, in TypeScript, and joined back. */
const isLookedUp = (column: Column): boolean => isDate(column) || typeof column.field.kind !== 'string';
const textOf = ({ field }: Column): string => `t_${field.name}`;
const lookupKey = (column: Column): string =>
  isDate(column) ? `without_time(${textOf(column)})` : textOf(column);

function cellText({ field, position, constant, issuerAt }: Column): string {
  if (constant !== undefined) return quoteText(constant);
  // NA may well be a series, and a required cell cannot mean "none".
  const isName = field.required && (field.kind === 'code' || field.kind === 'text');
  const text = `${isName ? 'name_cell' : 'cell'}(c${position})`;
  return issuerAt === undefined ? text : `full_series(name_cell(c${issuerAt}), ${text})`;
}

/** Why a row's cells do not line up with the header, or null. */
function raggedness({ table, body, columns, header }: Layout, cells: Cells): string {
  if (!cells.spare) return 'NULL';
  const lastUsed = Math.max(...columns.map(({ position = 0 }) => position));
  // People leave off empty cells when they type a row, but market data is not typed.
  const mustBeWhole = isMarketTable(table);
  const beyond = cellNames(body.width).slice(header.findLastIndex(Boolean) + 1);
  return `CASE WHEN clean(concat(${[...beyond, cells.spare].join(', ')})) IS NOT NULL THEN 'more'
    WHEN c${lastUsed} IS NULL AND ${mustBeWhole} THEN 'fewer' END`;
}

/** Creates `texts`: each line's fields as trimmed text, and its `role`. */
async function createTexts({ db }: Session, layout: Layout, cells: Cells): Promise<void> {
  const { table, body, columns, header, vendor } = layout;
  const names = cellNames(body.width);
  const located = columns.filter(({ position }) => position !== undefined);
  const repeatsHeader = located.map(
    (c) => `clean(c${c.position}) = ${quoteText(header[c.position ?? 0] ?? '')}`,
  );
  const texts = `SELECT line, ${cells.lastLine === undefined ? 'line' : 'line + lines - 1'} AS end_line,
      ${columns.map((column) => `${cellText(column)} AS ${textOf(column)}`).join(', ')},
      ${raggedness(layout, cells)} AS ragged,
      concat_ws(chr(9), ${[...names, cells.spare ?? 'NULL'].join(', ')}) AS whole,
      CASE WHEN ${repeatsHeader.join(' AND ')} THEN 'blank' ELSE role_of(whole) END AS own_role,
      CASE WHEN own_role = 'data' AND ${vendor?.skip ?? 'false'} THEN 'blank' ELSE own_role END AS role
    FROM (${cells.query})`;
  // Trades are too many to hold, so they are scanned again for each question.
  await db.run(`DROP TABLE IF EXISTS held; ${table === 'trades' ? '' : `CREATE TABLE held AS ${texts};`}
    CREATE OR REPLACE VIEW texts AS ${table === 'trades' ? texts : 'FROM held'}`);
}

interface Survey {
  endLine: number | null;
  lastData: number | null;
  /** The last lines that read like notes. */
  notes: { line: number; text: string }[] | null;
  [column: `t_${string}`]: NumberSurvey | string[] | null;
}

async function survey({ db }: Session, { columns }: Layout): Promise<Survey> {
  const questions = columns.flatMap((column) => {
    const text = `CASE WHEN role = 'data' THEN ${textOf(column)} END`;
    if (isNumeric(column.field)) {
      const macro = column.field.kind === 'fraction' ? 'survey_fractions' : 'survey_numbers';
      return [`${macro}(${text}, mark_${column.field.name}) AS ${textOf(column)}`];
    }
    if (!isLookedUp(column)) return [];
    const values = `list(DISTINCT CASE WHEN role = 'data' THEN ${lookupKey(column)} END)`;
    return [`list_sort(${values})[:${LIMITS.distinctValues}] AS ${textOf(column)}`];
  });
  const marks = columns
    .filter(({ field }) => isNumeric(field))
    .map(({ field: { name, kind } }) => {
      const text = kind === 'fraction' ? `without_percent(t_${name})` : `t_${name}`;
      return `CASE WHEN role = 'data' THEN mark_of(${text}) END AS mark_${name}`;
    });
  const [found] = await db.rows<Survey>(
    `SELECT max(end_line)::DOUBLE AS "endLine", (max(line) FILTER (role = 'data'))::DOUBLE AS "lastData",
       arg_max({line: line::DOUBLE, text: left(whole, 200)}, line, 20) FILTER (role = 'note') AS notes,
       ${questions.join(', ')}
     FROM (SELECT ${['*', ...marks].join(', ')} FROM texts)`,
  );
  return found as Survey;
}

async function createLookup(
  { db }: Session,
  column: Column,
  texts: string[],
  read: (text: string) => string | undefined,
): Promise<void> {
  // An empty list has no type, so both begin with an entry that matches nothing.
  await db.run(
    `CREATE OR REPLACE TABLE lookup_${column.field.name} AS
     SELECT unnest($texts) AS text, nullif(unnest($meanings), '') AS meaning`,
    { texts: listValue(['', ...texts]), meanings: listValue(['', ...texts.map((text) => read(text) ?? '')]) },
  );
}

/** The `parsed` query for a file in any style, with line numbers. It first settles how each column is written. */
export async function carefulQuery(session: Session, layout: Layout, warnings: string[]): Promise<string> {
  const { request } = session;
  const { table, columns, sheet } = layout;
  await session.db.run(namedQuery('load/careful-macros'));
  const cells = await sheet.cells(session, layout.body);
  await createTexts(session, layout, cells);
  const found = await survey(session, layout);
  const endLine = found.endLine ?? layout.body.after;
  if (cells.lastLine !== undefined && endLine !== cells.lastLine) {
    throw new Refusal(`cannot be read past line ${endLine}. Look there for a quote that is never closed.`);
  }
  await session.checkpoint();

  const answers = <T>(wanted: Column[]): [Column, T | null][] =>
    wanted.map((column) => [column, found[`t_${column.field.name}`] as T | null]);
  const values = new Map(
    answers<string[]>(columns.filter(isLookedUp)).map(([column, texts]) => [
      column,
      (texts ?? []).filter(Boolean),
    ]),
  );
  const numbers = new Map(
    answers<NumberSurvey>(columns.filter(({ field }) => isNumeric(field))) as [Column, NumberSurvey][],
  );
  const orders = settleOrders(new Map([...values].filter(([column]) => isDate(column))), request);
  const marks = settleMarks(layout, numbers, request);

  const readings = new Map<string, Reading>();
  let rows = 'texts';
  for (const column of columns) {
    const { name, kind } = column.field;
    const text = textOf(column);
    const numbersSeen = numbers.get(column);
    let value = kind === 'time' ? `any_time(${text})` : text;
    if (numbersSeen) {
      const plain = `with_${marks.get(column)}(${kind === 'fraction' ? `without_percent(${text})` : text})`;
      const isPercent =
        kind === 'fraction' && `${settlePercent(column, numbersSeen, request)} OR contains(${text}, '%')`;
      value = castTo(table, column.field, isPercent ? `fraction(${plain}, ${isPercent})` : plain);
    } else if (isLookedUp(column)) {
      await createLookup(session, column, values.get(column) ?? [], (cell) =>
        typeof kind === 'string' ? dateReader(column)(cell, orders.get(column) ?? 'dmy') : kind.read(cell),
      );
      rows += ` LEFT JOIN lookup_${name} ON lookup_${name}.text = ${lookupKey(column)}`;
      value = `lookup_${name}.meaning`;
    }
    readings.set(name, { text, value });
  }

  // Prose is a footer only below the last row of data. Higher up it is more likely a broken row.
  const lastData = found.lastData ?? 0;
  const [footer] = (found.notes ?? []).filter(({ line }) => line > lastData).sort((a, b) => a.line - b.line);
  if (footer)
    warnings.push(
      `Passed over the footer from ${sheet.unit} ${footer.line}: "${shorten(footer.text.trim())}".`,
    );
  rows += ` WHERE role = 'data' OR (role = 'note' AND line < ${lastData})`;
  return parsedQuery(table, readings, rows, { line: 'line', ragged: 'ragged' });
}
