import type { LoadContext } from '../context.js';
import { LISTED_PER_FILE, type Reason, type StagedRow } from '../reasons.js';
import type { Layout } from './layout.js';
import type { RowsRead } from './rows.js';

interface BadRow extends StagedRow {
  ragged: string | null;
  fault: string | null;
  failed: boolean[];
  [text: `text_${string}`]: string | null;
}

const EXPECTED = {
  day: 'a date, written like the rest of the column',
  month: 'a month such as 2019-03',
  time: 'a time such as 14:59:30',
  number: 'a number, written like the rest of the column, or it is too large',
  count: 'a whole number, written like the rest of the column, or it is too large',
  fraction: 'a fraction such as 0.354 or a percentage such as 35.4%',
  ratio: 'a ratio such as 2, 2:1 or 5%',
  text: 'text',
  code: 'text',
};

const RAGGED: Record<string, string> = {
  more: 'has more cells than the header. A value with the delimiter in it needs quotes.',
  fewer: 'has fewer cells than the header. The file may be cut short.',
};

function reasonsOf(row: BadRow, { columns, sheet }: Layout): Omit<Reason, 'file'>[] {
  if (row.ragged) return [{ cause: `the row ${RAGGED[row.ragged]}` }];
  const textOf = (name: string): string | null => row[`text_${name}`] ?? null;
  const unreadable = columns
    .filter((_, i) => row.failed[i])
    .map(({ field: { name, kind }, header }) => {
      const expected = typeof kind === 'string' ? EXPECTED[kind] : kind.expected;
      const value = textOf(name);
      const merged = sheet.merged
        ? ` The workbook has merged cells (${sheet.merged}): unmerge them and fill each one.`
        : '';
      return {
        column: header,
        value,
        cause: value === null ? `is empty, but required.${merged}` : `is not ${expected}.`,
      };
    });
  if (unreadable.length > 0 || !row.fault) return unreadable;
  const [, name = '', cause = ''] = /^(\w+): (.*)$/s.exec(row.fault) ?? [];
  const column = columns.find(({ field }) => field.name === name)?.header ?? name;
  return [{ column, value: textOf(name), cause: `${cause}.` }];
}

/** The first of a file's bad rows. */
export async function badRows(
  { db }: LoadContext,
  layout: Layout,
  { checked, bad }: Pick<RowsRead, 'checked' | 'bad'>,
): Promise<Omit<Reason, 'file'>[]> {
  const rows = await db.rows<BadRow>(
    `SELECT line, '${layout.sheet.unit}' AS unit, ragged, fault, failed, COLUMNS('^text_') FROM ${checked}
     WHERE unreadable OR fault IS NOT NULL ORDER BY line, block LIMIT ${LISTED_PER_FILE}`,
  );
  const reasons = rows.flatMap((row) => reasonsOf(row, layout).map((reason) => ({ ...reason, row })));
  return reasons.map((reason, i) => (i === 0 ? { ...reason, unlisted: bad - rows.length } : reason));
}
