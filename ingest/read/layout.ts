import { basename } from 'node:path';
import { unique } from '../../methodology/collections.js';
import { Refusal } from '../../methodology/errors.js';
import { TABLE_NAMES, type TableName } from '../../store/data/tables.js';
import { readLabel } from '../codes/instruments.js';
import { FIELDS, isNumeric, type Field } from '../fields.js';
import { tableOfName, type InputFile } from '../files.js';
import type { Body, Header, Sheet } from '../forms/sheet.js';
import { listSome, shorten } from '../reasons.js';
import type { LoadRequest } from '../request.js';
import { askVendors } from '../vendors/index.js';
import {
  columnOf,
  titlesOf,
  unlabelledDates,
  type Block,
  type Download,
  type Extract,
  type Vendor,
} from '../vendors/vendor.js';
import { fold } from '../words.js';
import { EPOCH, readDay } from './days.js';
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
  /** Its dates or times count from 1970. */
  isEpoch?: boolean;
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
  /** Its rows come along with those of the file's first table. */
  isBeside?: boolean;
  warnings: string[];
}

/** A download is about its own series and days, and may bring series that `securities` lacks. */
export const isDownload = (layout?: Layout): boolean => layout?.vendor !== undefined && !layout.vendor.isOwn;

/** Rows above the header are dropped as titles, so none of them may be data. */
function checkTitles({ head, row, cells }: Header): void {
  const filled = (texts: string[]): number => texts.filter((text) => text.trim()).length;
  const data = head.rows
    .slice(0, row)
    .find(
      (above) =>
        filled(above.cells) >= filled(cells) &&
        !/^(start|end) date$/i.test(above.cells[0] ?? '') &&
        above.cells.some((cell) => readDay(cell, 'dmy')),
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
  download: Download,
  table: TableName,
  sample: string[][],
  vendor?: Extract,
): Map<string, number> {
  const { header, request } = download;
  const { cells } = header;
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
  const unlabelled = unlabelledDates(download);
  if (!used.has('date') && vendor?.blocks[0]?.date === undefined && unlabelled !== undefined) {
    if (used.get('index') === unlabelled) used.delete('index');
    used.set('date', unlabelled);
  }
  const dateAt = used.get('date');
  const hasTime = (cell = ''): boolean => /:|^\d{5}[.,]\d*[1-9]/.test(cell) || EPOCH.test(cell);
  if (
    table === 'trades' &&
    !used.has('time') &&
    dateAt !== undefined &&
    sample.some((row) => hasTime(row[dateAt]))
  )
    used.set('time', dateAt);
  if (table === 'fx' && !vendor) {
    // Banco de México's FIX serves as the rate where there is no other.
    const fixing = used.get('fixing') ?? columnOf(download, 'fx', 'fixing');
    if (fixing !== undefined) used.set('fixing', fixing).set('rate', used.get('rate') ?? fixing);
  }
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

/** Eight digits are a day, and six a time. */
function isEpoch(sample: readonly string[][], position: number, kind: 'day' | 'time'): boolean {
  const numbers = sample.map((row) => row[position]?.trim() ?? '').filter((cell) => /^\d/.test(cell));
  // 143000123 may as well be a time with its thousandths.
  return (
    numbers.length > 0 && numbers.every((cell) => EPOCH.test(cell) && (kind === 'day' || cell.length > 9))
  );
}

/** A total return says so in the header of its levels. A title or the file's name can speak for one index only. */
function variantOf(
  { name, header, rows }: Download,
  used: ReadonlyMap<string, number>,
): { variant: string; label: string } | undefined {
  const indices = unique(rows.flatMap((row) => row[used.get('index') ?? -1] || []));
  const ofFile = indices.length > 1 ? [] : [...titlesOf(header), name.replace(/\.\w+$/, '')];
  const labels = [header.cells[used.get('level') ?? -1] ?? '', ...ofFile];
  return labels.flatMap((label) => {
    const { variant } = readLabel(label);
    return variant ? { variant, label } : [];
  })[0];
}

function layoutOf(download: Download, sheet: Sheet, table: TableName, vendor?: Extract): Layout {
  const { header, keys, rows, request } = download;
  const { head, cells } = header;
  const sample = rows.slice(vendor?.extraRows);
  const used = namedColumns(download, table, sample, vendor);
  const issuerAt = keys.findIndex((key) => /^(clave(de)?)?emisora$/.test(key));
  const isOpen = !vendor || (vendor.findsColumns && vendor.blocks[0]?.variant === undefined);
  const isSaid = used.has('variant') || request.set?.variant !== undefined;
  const variant = table === 'official_levels' && isOpen && !isSaid ? variantOf(download, used) : undefined;
  const constants: Block = { variant: variant?.variant, ...request.set };
  const options: Block = { series: request.series, index: request.index };
  const fields = FIELDS[table];
  // A ticker that heads a column says nothing of units.
  const hasUnits = !vendor || vendor.findsColumns || vendor.kind === 'holdings';

  const columns = fields.flatMap((field): Column[] => {
    const { name, kind } = field;
    const constant =
      name in options ? (field.required || request.set?.[name] ? options[name] : undefined) : constants[name];
    const places = (vendor?.blocks ?? [{}]).map((block: Block) => used.get(name) ?? block[name] ?? constant);
    const column = columnAt(field, cells, places);
    if (!column) return [];
    const { position = -1 } = column;
    const type = sheet.unreadable?.get(position);
    if (type)
      throw new Refusal(
        `column ${shorten(column.header)} is of the type ${type}, which cannot be read exactly. Write it as text, or as a decimal of up to 38 digits.`,
      );
    if (name === 'series' && issuerAt >= 0 && keys[position] === 'serie') column.issuerAt = issuerAt;
    if (kind === 'day' || kind === 'time') column.isEpoch = isEpoch(sample, position, kind);
    return [hasUnits ? { ...column, ...unitOf(table, field, column.header) } : column];
  });
  const missing = fields.filter((field) => field.required && !columns.some((c) => c.field === field));
  if (missing.length > 0) throw missingColumns(table, missing, cells);

  if (!vendor || vendor.findsColumns) checkTitleUnits(titlesOf(header), columns);
  const body = {
    head,
    width: cells.length,
    after: head.rows[header.row + (vendor?.extraRows ?? 0)]?.line ?? 0,
  };
  const warnings = [
    ...(vendor?.warnings ?? []),
    ...(variant
      ? [`Its levels were taken as ${variant.variant}, since it says "${shorten(variant.label)}".`]
      : []),
    ...roundedCounts(columns, sample),
  ];
  const has = (name: string): boolean => columns.some(({ field }) => field.name === name);
  if (table === 'daily' && has('value') && !has('volume'))
    warnings.push('It has traded values but no volumes, which were taken as the value over the close.');
  return { table, sheet, body, header: cells, sample, columns, vendor, warnings };
}

/** Names the columns that none of a file's tables reads. */
function withUnused(layouts: Layout[]): Layout[] {
  const [first] = layouts;
  if (!first) return layouts;
  const taken = layouts.flatMap(({ columns, vendor }) => [
    ...columns.flatMap(({ position, issuerAt, places = [] }) => [position, issuerAt, ...places]),
    ...(vendor?.known ?? []),
  ]);
  const absent = FIELDS[first.table].flatMap((field) =>
    field.headers.length === 0 || first.columns.some((column) => column.field === field) ? [] : field.name,
  );
  const positions = new Set(taken.filter((at) => typeof at === 'number'));
  first.warnings.push(...unusedColumns(first.header, first.sample, positions, absent));
  return layouts.map((layout) => ({ ...layout, isBeside: layout !== first }));
}

/** How the caller wants a file read. */
export interface Reader {
  request: LoadRequest;
  /** Codes in its column of series that are not stocks. */
  others?: readonly string[];
  /** Reads it in place of the vendors. */
  vendor?: Vendor;
}

/** One layout for each table that the sheet fills. */
function layoutsOf(file: InputFile, sheet: Sheet, { request, others = [], vendor }: Reader): Layout[] {
  const header = findHeader(sheet, request);
  const name = basename(file.path);
  const named = request.table ?? tableOfName(name) ?? tableOfName(sheet.name ?? '');
  const rows = header.head.rows.slice(header.row + 1).map(({ cells }) => cells);
  const download = { name, header, keys: header.cells.map(headerKey), rows, request, named, others };
  const extracts = vendor ? vendor.read(download) : askVendors((one) => one.read(download));
  checkTitles(header);
  if (extracts)
    return withUnused(extracts.map((extract) => layoutOf(download, sheet, extract.table, extract)));
  const table = named ?? tableOfName(basename(file.archive?.path ?? ''));
  if (!table) {
    throw new Refusal(
      `its name does not start with a table's. Rename it, or give --table: ${TABLE_NAMES.join(', ')}.`,
    );
  }
  return withUnused([layoutOf(download, sheet, table)]);
}

/** Finds a file's tables and columns. Of a workbook, it takes the one sheet that holds any. */
export function findLayouts(file: InputFile, sheets: readonly Sheet[], reader: Reader): Layout[] {
  const { request } = reader;
  const names = listSome(
    sheets.map(({ name }) => name ?? ''),
    20,
  );
  const wanted = sheets.filter(({ name }) => !name || !request.sheet || fold(name) === fold(request.sheet));
  if (wanted.length === 0) throw new Refusal(`has no sheet ${request.sheet}. Give --sheet one of: ${names}.`);
  const refusals: Refusal[] = [];
  const [layouts, second] = wanted.flatMap((sheet) => {
    try {
      return [layoutsOf(file, sheet, reader)];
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
