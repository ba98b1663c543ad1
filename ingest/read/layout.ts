import { basename } from 'node:path';
import { Refusal } from '../../methodology/errors.js';
import { TABLE_NAMES, type TableName } from '../../store/data/tables.js';
import { FIELDS, isNumeric, type Field } from '../fields.js';
import { tableOfName, type InputFile } from '../files.js';
import type { Body, Header, Sheet } from '../forms/sheet.js';
import { listSome } from '../reasons.js';
import type { LoadRequest } from '../request.js';
import { askVendors } from '../vendors/index.js';
import type { Block, Download, Extract } from '../vendors/vendor.js';
import { fold } from '../words.js';
import { readDay } from './days.js';
import { findHeader, matchColumns, missingColumns, unusedColumns } from './header.js';
import { checkTitleUnits, headerKey, unitOf, type Unit } from './units.js';

/** Where a file keeps one field: at a position, or nowhere because all its rows share a constant. */
export interface Column extends Unit {
  field: Field;
  header: string;
  position?: number;
  constant?: string;
  /** Where a line gives several rows: each one's position or constant. */
  places?: Block[string][];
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

/** The position of each field that the header names, or that --column does. */
function namedColumns(
  { header: { cells }, request }: Download,
  table: TableName,
  sample: string[][],
  vendor?: Extract,
): Map<string, number> {
  const isChosen = ({ name }: Field): boolean =>
    cells.some((cell) => cell && headerKey(cell) === headerKey(request.columns?.[name] ?? ''));
  const used = matchColumns(
    !vendor || vendor.findsColumns ? FIELDS[table] : FIELDS[table].filter(isChosen),
    cells,
    request,
  );
  for (const field of FIELDS[table])
    if (vendor?.blocks.some((block) => block[field.name] !== undefined) && !isChosen(field))
      used.delete(field.name);
  const dateAt = used.get('date');
  const dateHasTime = sample.some((row) => /:|^\d{5}[.,]\d*[1-9]/.test(row[dateAt ?? -1] ?? ''));
  if (table === 'trades' && !used.has('time') && dateAt !== undefined && dateHasTime)
    used.set('time', dateAt);
  if (used.has('buyer') !== used.has('seller') && !used.has('cross')) {
    throw missingColumns(table, [{ name: used.has('buyer') ? 'seller' : 'buyer' }], cells);
  }
  return used;
}

function columnAt(field: Field, cells: readonly string[], places: Block[string][]): Column | undefined {
  const [place] = places;
  const position = places.find((at) => typeof at === 'number');
  if (places.some((other) => other !== place)) return { field, header: field.name, position, places };
  if (typeof place !== 'number') return place ? { field, header: field.name, constant: place } : undefined;
  return { field, header: cells[place] || field.name, position };
}

function layoutOf(download: Download, sheet: Sheet, table: TableName, vendor?: Extract): Layout {
  const { header, keys, rows, request } = download;
  const { head, cells } = header;
  const sample = rows.slice(vendor?.extraRows);
  const used = namedColumns(download, table, sample, vendor);
  const issuerAt = keys.findIndex((key) => /^(clave(de)?)?emisora$/.test(key));
  const inTwoCells = issuerAt >= 0 && keys[used.get('series') ?? -1] === 'serie';
  const options: Block = { series: request.series, index: request.index };
  // A download's close may come without a volume.
  const fields = FIELDS[table].map((field) =>
    vendor && field.name === 'volume' ? { ...field, required: false } : field,
  );
  // A ticker that heads a column says nothing of units.
  const hasUnits = !vendor || vendor.findsColumns || vendor.kind === 'holdings';

  const columns = fields.flatMap((field): Column[] => {
    const option = field.required ? options[field.name] : undefined;
    const places = (vendor?.blocks ?? [{}]).map(
      (block: Block) => used.get(field.name) ?? block[field.name] ?? option,
    );
    const column = columnAt(field, cells, places);
    if (!column) return [];
    if (inTwoCells && field.name === 'series') column.issuerAt = issuerAt;
    return [hasUnits ? { ...column, ...unitOf(table, field, column.header) } : column];
  });
  const missing = fields.filter((field) => field.required && !columns.some((c) => c.field === field));
  if (missing.length > 0) throw missingColumns(table, missing, cells);

  const titles = head.rows.slice(0, header.row).flatMap((row) => row.cells);
  if (!vendor) checkTitleUnits(titles, columns);
  if (inTwoCells) used.set('issuer', issuerAt);
  const body = {
    head,
    width: cells.length,
    after: head.rows[header.row + (vendor?.extraRows ?? 0)]?.line ?? 0,
  };
  const warnings = [
    ...(vendor ? (vendor.warnings ?? []) : unusedColumns(table, cells, used)),
    ...roundedCounts(columns, sample),
  ];
  return { table, sheet, body, header: cells, sample, columns, vendor, warnings };
}

/** One layout, or for a download one for each table that it fills. */
function layoutsOf(file: InputFile, sheet: Sheet, request: LoadRequest): Layout[] {
  const header = findHeader(sheet, request);
  const name = basename(file.path);
  const named = request.table ?? tableOfName(name) ?? tableOfName(sheet.name ?? '');
  const rows = header.head.rows.slice(header.row + 1).map(({ cells }) => cells);
  const download = { name, header, keys: header.cells.map(headerKey), rows, request, named };
  const extracts = askVendors((vendor) => vendor.read(download));
  checkTitles(header);
  if (extracts) return extracts.map((extract) => layoutOf(download, sheet, extract.table, extract));
  const table = named ?? tableOfName(basename(file.archive?.path ?? ''));
  if (!table) {
    throw new Refusal(
      `its name does not start with a table's. Rename it, or give --table: ${TABLE_NAMES.join(', ')}.`,
    );
  }
  return [layoutOf(download, sheet, table)];
}

/** Finds a file's tables and columns. Of a workbook, it takes the one sheet that holds any. */
export function findLayouts(file: InputFile, sheets: readonly Sheet[], request: LoadRequest): Layout[] {
  const names = listSome(
    sheets.map(({ name }) => name ?? ''),
    20,
  );
  const wanted = sheets.filter(({ name }) => !name || !request.sheet || fold(name) === fold(request.sheet));
  if (wanted.length === 0) throw new Refusal(`has no sheet ${request.sheet}. Give --sheet one of: ${names}.`);
  const refusals: Refusal[] = [];
  const [layouts, second] = wanted.flatMap((sheet) => {
    try {
      return [layoutsOf(file, sheet, request)];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusals.push(error);
      return [];
    }
  });
  if (second) throw new Refusal(`has several sheets that could be meant. Give --sheet one of: ${names}.`);
  const layout = layouts?.[0];
  if (!layout) throw refusals[0] ?? new Refusal('has no sheet.');
  if (wanted.length > 1) layout.warnings.push(`Only the sheet ${layout.sheet.name} was read, of ${names}.`);
  return layouts;
}
