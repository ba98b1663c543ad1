import { quoteText } from '../../store/database.js';
import type { LoadContext } from '../context.js';
import { isNumeric } from '../fields.js';
import type { DecimalMark, LoadRequest } from '../request.js';
import { FLAG } from '../words.js';
import type { Column, Layout } from './layout.js';
import { createLookups, distinctValues, isLookedUp, lookupJoin, lookupValue } from './lookups.js';
import { castTo, parsedQuery, sqlType, type FieldSql } from './parsed.js';
import { hasPercentHeader } from './styles.js';

const sampleOf = ({ sample }: Layout, { position = -1 }: Column): string[] =>
  sample.flatMap((row) => row[position] || []);

/** The decimal mark, if the first rows leave no doubt of it. */
function markOf(layout: Layout, request: LoadRequest): DecimalMark | undefined {
  const cells = layout.columns
    .filter(({ field }) => isNumeric(field))
    .flatMap((column) => sampleOf(layout, column));
  const shows = (mark: string): boolean =>
    cells.some((cell) => new RegExp(`^\\d+[${mark}](\\d{1,2}|\\d{4,})$`).test(cell));
  if (request.decimal) return request.decimal;
  // 1.000 shares is one by the marks around it, but may well be meant as a thousand.
  const counts = layout.columns
    .filter(({ field }) => field.kind === 'count')
    .flatMap((column) => sampleOf(layout, column));
  if (counts.some((cell) => /^\d{1,3}[.,]\d{3}$/.test(cell))) return undefined;
  if (shows(',')) return shows('.') ? undefined : 'comma';
  return shows('.') || layout.sheet.usesPoint(layout.body.head) ? 'point' : undefined;
}

/** Whether a column of dates or words begins with values just as we store them. */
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
  mark: DecimalMark,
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
  if (typeof kind === 'string' || kind === FLAG) {
    const withPoint = `CASE WHEN NOT contains(${text}, '.') THEN replace(${text}, ',', '.') END`;
    return castTo(table, field, mark === 'comma' ? withPoint : text);
  }
  return `CASE WHEN regexp_full_match(${text}, ${quoteText(kind.plain)}) THEN ${text} END`;
}

function isTidy({ columns, vendor }: Layout, { percent = [] }: LoadRequest): boolean {
  const fits = ({ field, header, position, issuerAt, scale }: Column): boolean =>
    position !== undefined &&
    !scale &&
    !(field.kind === 'text' && issuerAt !== undefined) &&
    !(field.kind === 'fraction' && (hasPercentHeader(header) || percent.length > 0));
  return !vendor && columns.every(fits);
}

/**
 * The `parsed` query for a tidy file, near the speed of a bare scan. It accepts nothing that the
 * careful reading would take differently, and any doubt sends the file there.
 */
export async function quickQuery(context: LoadContext, layout: Layout): Promise<string | undefined> {
  const { sheet, body, columns, table } = layout;
  const mark = markOf(layout, context.request);
  if (!mark || !isTidy(layout, context.request)) return undefined;
  const lookedUp = columns.filter((column) => isLookedUp(column) && !startsPlain(layout, column));
  const wanted = layout.header.map((_, i) => {
    const [column, second] = columns.filter(({ position }) => position === i);
    const staysText =
      !column || second || lookedUp.includes(column) || (mark === 'comma' && isNumeric(column.field));
    return staysText ? 'VARCHAR' : sqlType(table, column.field);
  });
  const cells = await sheet.quickCells(context, body, wanted);

  if (lookedUp.length > 0 || columns.some(({ issuerAt }) => issuerAt !== undefined))
    await context.define('load/careful-macros');
  if (lookedUp.length > 0) {
    const lists = lookedUp.map(
      (column) => `${distinctValues(column, `c${column.position}`)} AS c${column.position}`,
    );
    const [found] = await context.db.rows<Record<string, string[] | null>>(
      `SELECT ${lists.join(', ')} FROM (${cells.query})`,
    );
    await createLookups(context, layout, lookedUp, ({ position }) => found?.[`c${position}`] ?? null);
  }
  const readings = new Map<string, FieldSql>(
    columns.map((column) => {
      const text = `c${column.position}`;
      const typed = column.field.kind === 'day' ? `in_our_time(${text})` : text;
      const value = cells.types[column.position ?? 0] === 'VARCHAR' ? fromText(layout, column, mark) : typed;
      // A trade without its time needs a line number, so here it counts as unreadable.
      const given = column.field.kind === 'time' ? "''" : text;
      return [
        column.field.name,
        { text: given, value: lookedUp.includes(column) ? lookupValue(column) : value },
      ];
    }),
  );
  // Numbering rows takes a scan on one thread, so it is done only where their order decides the close.
  const line = table === 'trades' && !readings.has('time') ? 'row_number() OVER ()' : 'NULL';
  const joins = lookedUp.map((column) => lookupJoin(column, `c${column.position}`)).join('');
  return parsedQuery(
    layout,
    readings,
    `(SELECT ${line} AS line, 0 AS block, * FROM (${cells.query}))${joins}`,
    'NULL',
  );
}
