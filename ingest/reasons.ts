import { groupBy, listSeries } from '../methodology/collections.js';
import { Refusal } from '../methodology/errors.js';

/** A row of `staged_<table>`. One from a file that was read without line numbers is known by its series or its day. */
export interface StagedRow {
  file: number;
  line: string | null;
  series?: string;
  date?: string;
}

/** One reason to refuse a load. Without a row it is about the whole file. */
export interface Reason {
  file: string;
  /** A file that has no lines counts in rows. */
  row?: StagedRow & { unit?: 'line' | 'row' };
  column?: string;
  value?: string | null;
  cause: string;
  /** Asked for only if the reason is listed. */
  hint?: () => string;
  /** Further bad rows of this file that are not listed. */
  unlisted?: number;
}

export const LISTED_PER_FILE = 50;
const LISTED_IN_ALL = 200;

export const shorten = (text: string, most = 60): string =>
  text.length > most ? `${text.slice(0, most)}…` : text;

/** A stored value without its trailing zeros. */
export const readable = (cell: string | boolean | null | undefined): string =>
  String(cell ?? '').replace(/^(-?\d+)(?:\.0+|(\.\d*?)0+)$/, '$1$2');

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export const listSome = (items: readonly string[], most = 5): string =>
  listSeries(
    items.map((item) => shorten(item)),
    most,
  );

function describe({ file, row, column, value, cause, hint }: Reason): string {
  const where = [
    file,
    row && `${row.unit} ${row.line}`,
    column && `column ${shorten(column)}`,
    value && `value "${shorten(value)}"`,
  ];
  return `  ${where.filter(Boolean).join(', ')}: ${shorten(cause + (hint?.() ?? ''), 700)}`;
}

const lineOf = ({ row }: Reason): number => Number(row?.line ?? 0);

export function refusalOf(reasons: readonly Reason[], outcome = 'Nothing was loaded'): Refusal {
  const listed = [...groupBy(reasons, ({ file }) => file).values()]
    .flatMap((ofFile) => ofFile.sort((a, b) => lineOf(a) - lineOf(b)).slice(0, LISTED_PER_FILE))
    .slice(0, LISTED_IN_ALL);
  const total = reasons.reduce((sum, { unlisted = 0 }) => sum + 1 + unlisted, 0);
  const rest = total > listed.length ? [`  and ${total - listed.length} more.`] : [];
  const heading = `${outcome} because of ${plural(total, 'problem')}:`;
  return new Refusal([heading, ...listed.map(describe), ...rest].join('\n'));
}
