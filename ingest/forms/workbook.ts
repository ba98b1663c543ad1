import { unzipSync, zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import { Refusal } from '../../methodology/errors.js';
import type { LoadContext } from '../context.js';
import { LIMITS, readWithin, tooLarge } from '../limits.js';
import { gridSheet } from './delimited.js';
import type { Sheet } from './sheet.js';

const MOST_CELLS = 20_000_000;
const SMALL_SHEET = 1_000_000;
const LONGEST_GAP = 1000;
const FORM = 'an unpacked workbook. Save it as CSV';

const columnNumber = (letters: string): number =>
  [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);

/** The reader makes every row up to the last one, so a long run of empty rows is cut short. */
function withoutGaps(xml: string): string {
  let [previous, removed] = [0, 0];
  return xml.replace(
    /(<(?:\w+:)?(?:row|c)\b[^<>]*? r="[A-Z]*)(\d+)"/g,
    (_, start: string, digits: string) => {
      const row = Number(digits);
      removed += Math.max(0, row - previous - LONGEST_GAP);
      previous = row;
      return `${start}${row - removed}"`;
    },
  );
}

/** It also makes each row as wide as the widest. */
function checkExtent(xml: string): void {
  let [rows, columns, filled, widest] = [0, 0, 0, ''];
  for (const [, row] of xml.matchAll(/ r="[A-Z]*(\d+)"/g)) rows = Math.max(rows, Number(row));
  for (const [, letters = ''] of xml.matchAll(/ r="([A-Z]+)\d+"[^<>]*(?<!\/)><(?!\/)/g)) {
    filled++;
    if (columnNumber(letters) > columns) [columns, widest] = [columnNumber(letters), letters];
  }
  if (rows * Math.max(columns, 10) > MOST_CELLS) {
    throw new Refusal(`has a sheet past the limit of ${MOST_CELLS} cells, counting empty ones.`);
  }
  if (rows * columns > Math.max(SMALL_SHEET, filled * 20)) {
    throw new Refusal(
      `has a nearly empty sheet that reaches to column ${widest}. Delete the stray cells there.`,
    );
  }
}

/** Unpacked here first, into no more room than the archive declares, so that the limit holds. */
function checkedArchive(path: string): { archive: Buffer; merged?: string; from1904: boolean } {
  let size = 0;
  const parts = unzipSync(readWithin(path, LIMITS.workbookBytes, FORM), {
    filter({ name, originalSize }) {
      const wanted = /\.(xml|rels)$/.test(name);
      if (wanted && (size += originalSize) > LIMITS.workbookBytes) throw tooLarge(LIMITS.workbookBytes, FORM);
      return wanted;
    },
  });
  if (parts['content.xml'])
    throw new Refusal('is an OpenDocument (.ods) spreadsheet. Save it as .xlsx or CSV.');
  if (!parts['xl/workbook.xml'])
    throw new Refusal('is a zip archive but not an .xlsx workbook. Unpack it first.');
  // The reader knows only one of the flag's spellings.
  const book = Buffer.from(parts['xl/workbook.xml'])
    .toString('latin1')
    .replace(/\bdate1904\s*=\s*["'](1|true)["']/i, 'date1904="1"');
  parts['xl/workbook.xml'] = Buffer.from(book, 'latin1');
  let merged: string | undefined;
  for (const [name, bytes] of Object.entries(parts)) {
    if (!name.startsWith('xl/worksheets/')) continue;
    const xml = withoutGaps(Buffer.from(bytes).toString('latin1'));
    checkExtent(xml);
    merged ??= /mergeCell ref="(([A-Z]+)\d+:\2\d+)"/.exec(xml)?.[1];
    // The reader takes #REF! and a formula never calculated for empty cells, which would pass for no value.
    const marked = xml
      .replace(/ t="e"/g, ' t="str"')
      .replace(
        /<c( r="\w+")[^<>]*><f\b[^<>]*(?:\/>|>[^<]*<\/f>)(?:<v ?\/>|<v><\/v>)?<\/c>/g,
        (cell, place: string) =>
          cell.includes('t="str"') ? cell : `<c${place} t="str"><v>=formula without a saved value</v></c>`,
      );
    parts[name] = Buffer.from(marked, 'latin1');
  }
  return {
    archive: Buffer.from(zipSync(parts, { level: 0 })),
    merged,
    from1904: book.includes('date1904="1"'),
  };
}

/** Excel shows 15 digits; the rest is noise. A fourth decimal tells 1.234 from a thousand typed as text. */
function numberText(raw: string): string {
  const text = /^-?\d+$/.test(raw) ? raw : String(Number(Number(raw).toPrecision(15)));
  return /^-?\d{1,3}\.\d{3}$/.test(text) ? `${text}0` : text;
}

function cellText(cell: unknown): string {
  if (cell instanceof Date) {
    const instant = new Date(Math.round(cell.getTime()));
    return instant.toISOString().replace(/(T00:00:00\.000)?Z$/, '');
  }
  if (typeof cell === 'number') return numberText(String(cell));
  if (typeof cell === 'boolean') return String(cell);
  // One line a row keeps the sheet's own row numbers.
  return typeof cell === 'string' ? cell.replace(/[\r\n]+/g, ' ') : '';
}

export async function workbookSheets(context: LoadContext, path: string): Promise<Sheet[]> {
  try {
    const { archive, ...traits } = checkedArchive(path);
    const sheets = (await readWorkbook(archive)).filter(({ data }) => data.length > 0);
    if (sheets.length === 0) throw new Refusal('is a workbook with no cells.');
    return sheets.map(({ sheet: name, data }) => {
      const rows = data.map((row) => row.map(cellText));
      return { ...gridSheet(context, rows), name, ...traits, usesPoint: () => false };
    });
  } catch (error) {
    if (error instanceof Refusal || !(error instanceof Error) || 'syscall' in error) throw error;
    throw new Refusal(`is a damaged workbook (${error.message}).`);
  }
}
