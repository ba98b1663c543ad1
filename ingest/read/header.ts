import { Refusal } from '../../methodology/errors.js';
import { didYouMean } from '../../notices/suggest.js';
import type { TableName } from '../../store/data/tables.js';
import { KNOWN_HEADERS, NEEDLESS_HEADERS, QUOTE_HEADERS, type Field } from '../fields.js';
import type { Header, Sheet } from '../forms/sheet.js';
import { LIMITS } from '../limits.js';
import { listSome } from '../reasons.js';
import type { LoadRequest } from '../request.js';
import { VENDORS } from '../vendors/index.js';
import { looksDated } from './days.js';
import { hasUnit, headerKey } from './units.js';

/** A vendor's mark beside a date's header settles it. Alone it only breaks a tie, since rows of data hold tickers too. */
function vendorScore(cells: readonly string[], keys: ReadonlySet<string>): number {
  const marked = cells.some((cell) => VENDORS.some((vendor) => vendor.marksHeader?.(cell.trim())));
  if (!marked || cells.some((cell) => /^[\d.,]+$/.test(cell) || looksDated(cell))) return 0;
  return QUOTE_HEADERS.date.some((key) => keys.has(key)) ? LIMITS.columns : 0.5;
}

/** The first row with the most known column names, under whichever delimiter gives the most. */
export function findHeader(sheet: Sheet, request: LoadRequest): Header {
  const chosen = Object.values(request.columns ?? {}).map(headerKey);
  let best: (Header & { score: number }) | undefined;
  for (const head of sheet.heads) {
    // Where names are kept apart from the rows, they are the row at line 0.
    const candidates = head.rows.slice(0, head.rows[0]?.line === 0 ? 1 : LIMITS.titleRows + 1);
    for (const [row, { cells }] of candidates.entries()) {
      const keys = new Set(cells.slice(0, LIMITS.columns).map(headerKey));
      const known = [...keys].filter((key) => KNOWN_HEADERS.has(key) || chosen.includes(key)).length;
      const score = known + vendorScore(cells.slice(0, LIMITS.columns), keys);
      if (score > (best?.score ?? 0)) best = { head, row, cells, score };
    }
  }
  if (!best) {
    throw new Refusal(
      `has no row of known column names in its first ${LIMITS.titleRows} lines. ` +
        'Add a header ("bmv init" writes templates), or name its columns with --column date=HEADER.',
    );
  }
  if (best.cells.length > LIMITS.columns)
    throw new Refusal(`has more than the limit of ${LIMITS.columns} columns.`);
  const cells = best.cells.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
  // R's write.table numbers or dates the rows, and gives that column no name.
  const below = best.head.rows.slice(best.row + 1, best.row + 20).filter((row) => row.cells.some(Boolean));
  const isRowName = (cell = ''): boolean =>
    looksDated(cell) && !cells.some((name) => !name || QUOTE_HEADERS.date.includes(headerKey(name)));
  const numbered = below.every(
    (row, i) =>
      row.cells.length === cells.length + 1 && (row.cells[0] === String(i + 1) || isRowName(row.cells[0])),
  );
  return { ...best, cells: below.length > 0 && numbered ? ['', ...cells] : cells };
}

/** The position of each of the fields that the header has. */
export function matchColumns(
  fields: readonly Field[],
  cells: readonly string[],
  request: LoadRequest,
): Map<string, number> {
  const keys = cells.map(headerKey);
  const chosen = ({ name }: Field): string | undefined =>
    [request.columns?.[name]].find((header) => header && keys.includes(headerKey(header)));
  const reserved = fields.flatMap((field) => chosen(field) ?? []).map(headerKey);
  const found = new Map<string, number>();
  for (const field of fields) {
    const choice = chosen(field);
    const key = choice
      ? headerKey(choice)
      : field.headers.find((header) => keys.includes(header) && !reserved.includes(header));
    if (key === undefined) continue;
    const alike = cells.flatMap((_, i) => (keys[i] === key ? [i] : []));
    // Of Importe and Importe (USD), the plain one is meant.
    const exact = alike.filter((i) => (choice ? cells[i] === choice : !hasUnit(cells[i] ?? '')));
    const [position, second] = exact.length > 0 ? exact : alike;
    if (position === undefined || second !== undefined) {
      throw new Refusal(
        `has ${alike.length} columns for ${field.name} (${listSome(alike.map((i) => cells[i] ?? ''))}). ` +
          `Remove all but one, or rename one and pick it with --column ${field.name}=HEADER.`,
      );
    }
    found.set(field.name, position);
  }
  return found;
}

export function missingColumns(
  table: TableName,
  fields: readonly { name: string }[],
  cells: readonly string[],
): Refusal {
  const missing = fields.map(({ name }) => name);
  const [first = ''] = missing;
  const constant = ['series', 'index'].includes(first) ? `--${first}` : `--set ${first}=VALUE`;
  const mayBeConstant = !['close', 'price', 'level', 'rate', 'volume', 'buyer', 'seller'].includes(first);
  const isAdjusted =
    first === 'close' && cells.some((cell) => QUOTE_HEADERS.adjusted.includes(headerKey(cell)));
  return new Refusal(
    `has no column for ${missing.join(', ')}, which ${table} needs. Its header has ${listSome(cells, 15)}. ` +
      `Name the header that holds it with --column ${first}=HEADER${mayBeConstant ? `, or give every row the same with ${constant}` : ''}.` +
      (isAdjusted ? ' An adjusted close will not do: prices must be as they traded.' : ''),
  );
}

/** Names the columns that are neither `taken` nor known to be needless. `absent` are the fields that one might hold. */
export function unusedColumns(
  cells: readonly string[],
  sample: readonly string[][],
  taken: ReadonlySet<number | undefined>,
  absent: readonly string[],
): string[] {
  const unused = cells.flatMap((cell, at) => {
    if (taken.has(at) || NEEDLESS_HEADERS.has(headerKey(cell))) return [];
    if (!/^(unnamed\W*\d+|_*index_level_\d+_*)?$/i.test(cell)) return cell;
    // pandas and R number the rows in a first column that has no name.
    const isData = (text = ''): boolean => !(at === 0 || cell ? /^\s*\d*$/ : /^\s*$/).test(text);
    return sample.some((row) => row.length >= cells.length && isData(row[at]))
      ? `column ${at + 1} (no header)`
      : [];
  });
  if (unused.length === 0) return [];
  const hint = unused.map((cell) => didYouMean(cell, absent)).find(Boolean) ?? '';
  const option = absent.length > 0 ? ' To read one, use --column NAME=HEADER.' : '';
  return [`Columns not used: ${listSome(unused, LIMITS.columns)}.${hint}${option}`];
}
