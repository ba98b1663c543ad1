// Reads a tidy file near the speed of a bare scan. It takes 85% off the benchmark's load of trades.
import { quoteText } from '../../store/duckdb/database.js';
import { isReadError, type LoadContext } from '../context.js';
import { type Field, isNumeric } from '../fields.js';
import type { Numbering } from '../forms/sheet.js';
import { referencesOf } from '../merge/keys.js';
import { shorten } from '../reasons.js';
import type { DecimalMark, LoadRequest } from '../request.js';
import { FLAG } from '../words.js';
import type { Column, Layout } from './layout.js';
import { isLookedUp, lookUp, lookupValue } from './lookups.js';
import { castTo, type FieldSql, parsedQuery, sqlType } from './parsed.js';
import { type Reading, readRows, type RowsRead } from './rows.js';
import { hasPercentHeader } from './styles.js';
import { checkTitleUnits } from './units.js';

const sampleOf = ({ sample }: Layout, { position = -1 }: Column): string[] =>
  sample.flatMap((row) => row[position] || []);

/** How a file writes its numbers. */
interface NumberStyle {
  mark: DecimalMark;
  /** Whether the other mark separates thousands. */
  grouped: boolean;
}

const MARKS = { point: { decimal: '.', group: ',' }, comma: { decimal: ',', group: '.' } };

const groupedPattern = (mark: DecimalMark): string =>
  `[1-9]\\d{0,2}([${MARKS[mark].group}]\\d{3})+([${MARKS[mark].decimal}]\\d+)?`;

/** The style, if the first rows leave no doubt of it. */
function styleOf(layout: Layout, request: LoadRequest): NumberStyle | undefined {
  const has = (pattern: string, wanted: (field: Field) => boolean = isNumeric): boolean =>
    layout.columns.some(
      (column) =>
        wanted(column.field) &&
        sampleOf(layout, column).some((cell) => new RegExp(`^${pattern}$`).test(cell)),
    );
  const [shown, other] = (['point', 'comma'] as const).filter((mark) =>
    has(`\\d[\\d${MARKS[mark].group}]*[${MARKS[mark].decimal}](\\d{1,2}|\\d{4,})`),
  );
  const certain = request.decimal ?? (other ? undefined : shown);
  const mark = certain ?? (!shown && layout.sheet.usesPoint(layout.body.head) ? 'point' : undefined);
  if (!mark) return undefined;
  // 1.000 shares is one by the marks around it, but may well be meant as a thousand.
  if (!request.decimal && has(`\\d{1,3}[${MARKS[mark].decimal}]\\d{3}`, ({ kind }) => kind === 'count'))
    return undefined;
  return { mark, grouped: certain !== undefined && has(groupedPattern(mark)) };
}

/** A number as SQL writes it, or null. */
function plainNumber(text: string, { mark, grouped }: NumberStyle): string {
  const { group } = MARKS[mark];
  if (mark === 'point' && !grouped) return text;
  const ungrouped = grouped
    ? `WHEN regexp_full_match(${text}, '${groupedPattern(mark)}') THEN replace(${text}, '${group}', '')`
    : '';
  const digits = `CASE WHEN NOT contains(${text}, '${group}') THEN ${text} ${ungrouped} END`;
  return mark === 'comma' ? `replace(${digits}, ',', '.')` : digits;
}

/**
 * Whether a column of dates or words begins with values just as we store them.
 * Such a column is spared a scan, which takes 25% off the benchmark's load of trades.
 */
function startsPlain(layout: Layout, column: Column): boolean {
  const { kind } = column.field;
  if (kind === 'month') return false;
  const plain =
    typeof kind === 'string' ? '\\d{4}-\\d\\d-\\d\\d' : kind === FLAG ? `${kind.plain}|0|1` : kind.plain;
  return sampleOf(layout, column).every((cell) => new RegExp(`^(${plain})$`).test(cell));
}

/** Plain casts, which give null for anything else. */
function fromText(
  { table, columns }: Layout,
  { field, position, issuerAt }: Column,
  style: NumberStyle,
): string {
  const { kind } = field;
  const text = `c${position}`;
  if (issuerAt !== undefined) return `full_series(c${issuerAt}, ${text})`;
  // A row that starts with # may be a comment.
  if (kind === 'text') return `CASE WHEN NOT starts_with(ltrim(${text}), '#') THEN cell(${text}) END`;
  if (kind === 'code') return field.required || table === 'trades' ? text : `cell(${text})`;
  if (kind === 'day') return `plain_day(${text})`;
  if (kind === 'time') {
    const isTimestamp = columns.some((other) => other.field !== field && other.position === position);
    return `plain_time(${isTimestamp ? `${text}[12:]` : text})`;
  }
  if (kind === FLAG) return castTo(table, field, text);
  if (typeof kind === 'string') return castTo(table, field, plainNumber(text, style));
  return `CASE WHEN regexp_full_match(${text}, ${quoteText(kind.plain)}) THEN ${text} END`;
}

function isTidy({ columns, vendor, sheet }: Layout, { percent = [] }: LoadRequest): boolean {
  const fits = ({ field, header, position, issuerAt, scale, isEpoch }: Column): boolean =>
    position !== undefined &&
    !scale &&
    !isEpoch &&
    !(field.kind === 'text' && issuerAt !== undefined) &&
    !(field.kind === 'fraction' && (hasPercentHeader(header) || percent.length > 0));
  return !vendor && !sheet.from1904 && columns.every(fits);
}

/** A text file's dates are read once its trades are added up, which takes 15% off the benchmark's dd/mm trades. */
function lateDate({ table, columns, body }: Layout): Column | undefined {
  if (table !== 'trades' || !body.head.delimiter || columns.some(({ field }) => field.name === 'id'))
    return undefined;
  const date = columns.find(({ field }) => field.name === 'date');
  return columns.some((other) => other !== date && other.position === date?.position) ? undefined : date;
}

/**
 * Trades are numbered only to compare their ids or currencies, or where their order decides the close.
 * That takes 20% off the benchmark's load of trades.
 */
function numberingOf({ table, columns }: Layout): Numbering {
  const has = (name: string): boolean => columns.some(({ field }) => field.name === name);
  return table !== 'trades' || has('id') || has('currency') ? 'lines' : has('time') ? 'none' : 'order';
}

async function quickQuery(
  context: LoadContext,
  layout: Layout,
  style: NumberStyle,
): Promise<Reading & { lines?: number }> {
  const { sheet, body, columns, table } = layout;
  const late = lateDate(layout);
  const lookedUp = columns.filter(
    (column) => column !== late && isLookedUp(column) && !startsPlain(layout, column),
  );
  const hasPlainNumbers = style.mark === 'point' && !style.grouped;
  const wanted = layout.header.map((_, i) => {
    const [column, second] = columns.filter(({ position }) => position === i);
    if (!column || second || column === late || lookedUp.includes(column)) return 'VARCHAR';
    return isNumeric(column.field) && !hasPlainNumbers ? 'VARCHAR' : sqlType(table, column.field);
  });
  const numbering = numberingOf(layout);
  const cells = await sheet.quickCells(body, wanted, numbering);
  const { notes = [] } = cells;
  checkTitleUnits(notes, columns);

  const joins = await lookUp(context, layout, lookedUp, `(${cells.query})`, ({ position }) => `c${position}`);
  const readingOf = (column: Column): FieldSql => {
    const text = `c${column.position}`;
    if (column === late) return { text, value: text, type: 'VARCHAR' };
    if (lookedUp.includes(column)) return { text, value: lookupValue(column) };
    const typed = column.field.kind === 'day' ? `in_our_time(${text})` : text;
    const value = cells.types[column.position ?? 0] === 'VARCHAR' ? fromText(layout, column, style) : typed;
    // A trade without its time needs a line number, so here it counts as unreadable.
    return { text: column.field.kind === 'time' ? "''" : text, value };
  };
  const readings = new Map(columns.map((column) => [column.field.name, readingOf(column)]));
  // Numbering rows takes one thread. Holding them lets the rest share the cores: 7% off the load of ten years of files.
  const held = table === 'daily' ? 'MATERIALIZED' : 'NOT MATERIALIZED';
  const rows = `(WITH cells AS ${held} (${cells.query}) SELECT 0 AS block, * FROM cells)`;
  return {
    parsed: parsedQuery(layout, readings, rows + joins, 'NULL'),
    numbering,
    lines: cells.lines,
    lateDate: late,
    warnings: notes.slice(0, 1).map((note) => `Passed over the footer: "${shorten(note.trim())}".`),
  };
}

/** Codes are taken just as they are written, so each must be one that the careful reader would at most trim. */
async function hasOddCodes({ db }: LoadContext, { table, columns }: Layout, rows: string): Promise<boolean> {
  const column = columns.find(({ field }) => referencesOf(table).includes(field.name));
  if (!column) return false;
  const odd = await db.rows(
    `WITH codes AS MATERIALIZED (SELECT DISTINCT ${column.field.name} AS code FROM ${rows}) FROM codes
     WHERE name_cell(code) IS DISTINCT FROM ${column.issuerAt === undefined ? "trim(code, ' ')" : 'code'} OR starts_with(ltrim(code), '#')`,
  );
  return odd.length > 0;
}

/** Accepts nothing that the careful reader would take differently, and gives nothing for a file that it cannot vouch for. */
export async function readQuickly(
  context: LoadContext,
  layout: Layout,
  id: number,
  into = 'file_rows',
): Promise<RowsRead | undefined> {
  const style = styleOf(layout, context.request);
  if (!style || !isTidy(layout, context.request)) return undefined;
  try {
    const reading = await quickQuery(context, layout, style);
    const read = await readRows(context, layout, id, reading, into);
    // An empty line, or a cell of several lines, puts the rows out of step with the lines.
    const inStep = read.rows === (reading.lines ?? read.rows);
    return read.bad > 0 || !inStep || (await hasOddCodes(context, layout, into)) ? undefined : read;
  } catch (error) {
    if (isReadError(error)) return undefined;
    throw error;
  }
}
