import { groupBy } from '../methodology/collections.js';
import { Refusal } from '../methodology/errors.js';

/** One reason to refuse a load. Without a line it is about the whole file. */
export interface Problem {
  file: string;
  /** `line 7`, or `row 7` in a file that has no lines. */
  place?: string;
  column?: string;
  value?: string | null;
  cause: string;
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

export function listSome(items: readonly string[], most = 5): string {
  const shown = items.slice(0, most).map((item) => shorten(item));
  return shown.join(', ') + (items.length > most ? ` and ${items.length - most} more` : '');
}

function describe({ file, place, column, value, cause }: Problem): string {
  const where = [file, place, column && `column ${shorten(column)}`, value && `value "${shorten(value)}"`];
  return `  ${where.filter(Boolean).join(', ')}: ${shorten(cause, 700)}`;
}

const lineOf = ({ place }: Problem): number => Number(place?.split(' ')[1] ?? 0);

export function refusalOf(problems: readonly Problem[]): Refusal {
  const listed = [...groupBy(problems, ({ file }) => file).values()]
    .flatMap((ofFile) => ofFile.sort((a, b) => lineOf(a) - lineOf(b)).slice(0, LISTED_PER_FILE))
    .slice(0, LISTED_IN_ALL);
  const total = problems.reduce((sum, { unlisted = 0 }) => sum + 1 + unlisted, 0);
  const rest = total > listed.length ? [`  and ${total - listed.length} more.`] : [];
  const heading = `Nothing was loaded because of ${plural(total, 'problem')}:`;
  return new Refusal([heading, ...listed.map(describe), ...rest].join('\n'));
}
