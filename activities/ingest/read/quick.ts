import { quoteText } from '../../../store/database.js';
import { isNumeric } from '../fields.js';
import type { LoadRequest } from '../request.js';
import { FLAG } from '../words.js';
import type { Column, Layout } from './layout.js';
import { castTo, parsedQuery, sqlType, type Reading } from './parsed.js';

/** Plain casts, which give null for anything that is not written as we would write it. */
function quickValue({ table }: Layout, { field }: Column, text: string): string {
  const { kind } = field;
  if (kind === 'text') return `cell(${text})`;
  if (kind === 'code') return field.required || table === 'trades' ? text : `cell(${text})`;
  if (kind === 'day') return `plain_day(${text})`;
  if (kind === 'month')
    return `CASE WHEN plain_day(${text} || '-01') IS NOT NULL THEN replace(${text}, '/', '-') END`;
  if (kind === 'time') return `plain_time(${text})`;
  if (typeof kind === 'string' || kind === FLAG) return castTo(table, field, text);
  return `CASE WHEN ${text} IN (${['NULL', ...kind.values.map(quoteText)].join(', ')}) THEN ${text} END`;
}

/** Whether a plain cast would take every number for what it is. */
function hasPlainNumbers({ sheet, body, columns, sample }: Layout, request: LoadRequest): boolean {
  const numeric = columns.filter(({ field }) => isNumeric(field));
  const cells = numeric.flatMap(({ position = -1 }) => sample.map((row) => row[position] ?? ''));
  const showsPoint = cells.some((cell) => /^\d+\.(\d{1,2}|\d{4,})$/.test(cell));
  const percentages = numeric.some(
    ({ field, header }) => field.kind === 'fraction' && (hasPercentHeader(header) || request.percent?.length),
  );
  if (percentages || request.decimal === 'comma') return false;
  return request.decimal === 'point' || sheet.usesPoint(body.head) || showsPoint;
}

export const hasPercentHeader = (header: string): boolean => /%|pct|percent|porcentaje/i.test(header);

/**
 * The `parsed` query for a tidy file, at the speed of a bare scan. It accepts nothing that the
 * careful reading would take differently, and any doubt sends the file there.
 */
export function quickQuery(layout: Layout, request: LoadRequest): string | undefined {
  const { sheet, body, columns, table, vendor } = layout;
  const isPlain = columns.every(({ position, issuerAt }) => position !== undefined && issuerAt === undefined);
  const sharesCell = new Set(columns.map(({ position }) => position)).size < columns.length;
  if (!isPlain || sharesCell || vendor || !hasPlainNumbers(layout, request)) return undefined;
  const wanted = layout.header.map((_, i) => {
    const field = columns.find(({ position }) => position === i)?.field;
    return field ? sqlType(table, field) : 'VARCHAR';
  });
  const cells = sheet.quickCells(body, wanted);
  if (!cells) return undefined;
  const readings = new Map<string, Reading>(
    columns.map((column) => {
      const text = `c${column.position}`;
      const typed = column.field.kind === 'day' ? `in_our_time(${text})` : text;
      const isText = cells.types[column.position ?? 0] === 'VARCHAR';
      return [column.field.name, { text, value: isText ? quickValue(layout, column, text) : typed }];
    }),
  );
  // Numbering rows takes a scan on one thread, so it is done only where their order decides the close.
  const line = layout.table === 'trades' && !readings.has('time') ? 'row_number() OVER ()' : 'NULL';
  return parsedQuery(layout.table, readings, `(${cells.query})`, { line, ragged: 'NULL' });
}
