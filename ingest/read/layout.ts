import { basename } from 'node:path';
import { Refusal } from '../../methodology/errors.js';
import { TABLE_NAMES, type TableName } from '../../store/tables.js';
import { FIELDS, isNumeric, type Field } from '../fields.js';
import { tableOfName, type InputFile } from '../files.js';
import type { Body, Sheet } from '../forms/sheet.js';
import { listSome } from '../problems.js';
import type { LoadRequest } from '../request.js';
import { extractOf } from '../vendors/index.js';
import type { Extract } from '../vendors/vendor.js';
import { fold } from '../words.js';
import { readDay } from './days.js';
import { findHeader, matchColumns, missingColumns, unusedColumns, type Header } from './header.js';
import { checkTitleUnits, headerKey, unitOf, type Unit } from './units.js';

/** Where a file keeps one field: at a position, or nowhere because all its rows share a constant. */
export interface Column extends Unit {
  field: Field;
  header: string;
  position?: number;
  constant?: string;
  /** For a series given in two cells, Emisora and Serie: the position of the first. */
  issuerAt?: number;
}

export interface Layout {
  table: TableName;
  sheet: Sheet;
  body: Body;
  header: string[];
  /** The first rows of data. */
  sample: string[][];
  columns: Column[];
  vendor?: Extract;
  warnings: string[];
}

/** Rows above the header are dropped as titles, so none of them may be data. */
function checkTitles({ head, row, cells }: Header): void {
  const filled = (texts: string[]): number => texts.filter((text) => text.trim()).length;
  const data = head.rows
    .slice(0, row)
    .find(
      (above) => filled(above.cells) >= filled(cells) && above.cells.some((cell) => readDay(cell, 'dmy')),
    );
  if (data)
    throw new Refusal(`line ${data.line} looks like data, but is above the header. Put the header first.`);
}

/** Excel saves a long number as it shows it, 1.23457E+11, and the other digits are gone. */
function roundedCounts(columns: readonly Column[], sample: readonly string[][]): string[] {
  return columns.flatMap(({ field, header, position = -1 }) => {
    const cell = sample.map((row) => row[position] ?? '').find((text) => /^\d[.,]\d{2,5}E\+\d\d$/.test(text));
    return cell && isNumeric(field)
      ? `Column ${header} has ${cell}, which a spreadsheet may have rounded.`
      : [];
  });
}

function layoutOf(file: InputFile, sheet: Sheet, request: LoadRequest): Layout {
  const header = findHeader(sheet, request);
  const named = request.table ?? tableOfName(basename(file.path)) ?? tableOfName(sheet.name ?? '');
  const vendor = extractOf({ path: file.path, header, keys: header.cells.map(headerKey), request, named });
  const table = vendor?.table ?? named;
  if (!table) {
    throw new Refusal(
      `its name does not start with a table's. Rename it, or give --table: ${TABLE_NAMES.join(', ')}.`,
    );
  }
  checkTitles(header);
  const { head, cells } = header;
  const last = header.row + (vendor?.extraRows ?? 0);
  const sample = head.rows.slice(last + 1).map((row) => row.cells);

  const used = vendor?.kind === 'holdings' ? new Map<string, number>() : matchColumns(table, cells, request);
  for (const [name, at] of Object.entries(vendor?.columns ?? {})) {
    if (!request.columns?.[name]) used.set(name, at);
  }
  const dateAt = used.get('date');
  const dateHasTime = sample.some((row) => /:|^\d{5}[.,]\d*[1-9]/.test(row[dateAt ?? -1] ?? ''));
  if (table === 'trades' && !used.has('time') && dateAt !== undefined && dateHasTime)
    used.set('time', dateAt);
  if (used.has('buyer') !== used.has('seller') && !used.has('cross')) {
    throw missingColumns(table, [used.has('buyer') ? 'seller' : 'buyer'], cells);
  }

  const keys = cells.map(headerKey);
  const issuerAt = keys.findIndex((key) => /^(clave(de)?)?emisora$/.test(key));
  const inTwoCells = issuerAt >= 0 && keys[used.get('series') ?? -1] === 'serie';
  const constants: Extract['constants'] = {
    series: request.series,
    index: request.index,
    ...vendor?.constants,
  };
  const columns = FIELDS[table].flatMap((field): Column[] => {
    const position = used.get(field.name);
    const constant = field.required ? constants[field.name] : undefined;
    if (position === undefined) return constant ? [{ field, header: field.name, constant }] : [];
    const name = cells[position] || field.name;
    const column = { field, header: name, position, ...unitOf(table, field, name) };
    return [inTwoCells && field.name === 'series' ? { ...column, issuerAt } : column];
  });
  const missing = FIELDS[table].filter((field) => field.required && !columns.some((c) => c.field === field));
  if (missing.length > 0)
    throw missingColumns(
      table,
      missing.map(({ name }) => name),
      cells,
    );

  if (!vendor)
    checkTitleUnits(
      head.rows.slice(0, header.row).flatMap((row) => row.cells),
      columns,
    );
  if (inTwoCells) used.set('issuer', issuerAt);
  const body = { head, width: cells.length, after: head.rows[last]?.line ?? 0 };
  const warnings = [
    ...(vendor?.warnings ?? unusedColumns(table, cells, used)),
    ...roundedCounts(columns, sample),
  ];
  return { table, sheet, body, header: cells, sample, columns, vendor, warnings };
}

/** Finds a file's table and columns. Of a workbook, it takes the one sheet that holds the table. */
export function findLayout(file: InputFile, sheets: readonly Sheet[], request: LoadRequest): Layout {
  const names = listSome(
    sheets.map(({ name }) => name ?? ''),
    20,
  );
  const wanted = sheets.filter(({ name }) => !name || !request.sheet || fold(name) === fold(request.sheet));
  if (wanted.length === 0) throw new Refusal(`has no sheet ${request.sheet}. Give --sheet one of: ${names}.`);
  const refusals: Refusal[] = [];
  const [layout, second] = wanted.flatMap((sheet) => {
    try {
      return [layoutOf(file, sheet, request)];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusals.push(error);
      return [];
    }
  });
  if (second) throw new Refusal(`has several sheets that could be meant. Give --sheet one of: ${names}.`);
  if (!layout) throw refusals[0] ?? new Refusal('has no sheet.');
  if (wanted.length > 1) layout.warnings.push(`Only the sheet ${layout.sheet.name} was read, of ${names}.`);
  return layout;
}
