import { quoteName } from '../../store/duckdb/database.js';
import type { LoadContext } from '../context.js';
import { LISTED_PER_FILE, type Problem } from '../problems.js';
import type { Layout } from './layout.js';

type BadRow = { line: string; ragged: string | null; fault: string | null } & Record<string, unknown>;

const EXPECTED = {
  day: 'a date, written like the rest of the column',
  month: 'a month such as 2019-03',
  time: 'a time such as 14:59:30',
  number: 'a number, written like the rest of the column, or it is too large',
  count: 'a whole number, written like the rest of the column, or it is too large',
  fraction: 'a fraction such as 0.354 or a percentage such as 35.4%',
  text: 'text',
  code: 'text',
};

const RAGGED: Record<string, string> = {
  more: 'has more cells than the header. A value with the delimiter in it needs quotes.',
  fewer: 'has fewer cells than the header. The file may be cut short.',
};

function problemsOf(row: BadRow, { columns, sheet }: Layout): Omit<Problem, 'file'>[] {
  if (row.ragged) return [{ cause: `the row ${RAGGED[row.ragged]}` }];
  const textOf = (name: string): string | null => row[`text_${name}`] as string | null;
  const unreadable = columns
    .filter(({ field }) => row[`missing_${field.name}`] && (field.required || textOf(field.name) !== null))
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

/** The first bad rows of the relation `checked`, of which there are `count`. */
export async function badRows(
  { db }: LoadContext,
  file: string,
  layout: Layout,
  count: number,
): Promise<Problem[]> {
  const cells = layout.columns.map(
    ({ field: { name } }) => `text_${name}, ${quoteName(name)} IS NULL AS missing_${name}`,
  );
  // Defaults hide an unreadable value in `checked`, so the parsed row is looked at as well.
  const rows = await db.rows<BadRow>(
    `WITH bad AS (SELECT line, block, fault FROM checked WHERE unreadable OR fault IS NOT NULL ORDER BY line, block LIMIT ${LISTED_PER_FILE})
     SELECT line, ragged, fault, ${cells.join(', ')} FROM parsed JOIN bad USING (line, block) ORDER BY line, block`,
  );
  const problems = rows.flatMap((row) =>
    problemsOf(row, layout).map((found) => ({
      file,
      place: `${layout.sheet.unit} ${row.line}`,
      ...found,
    })),
  );
  return problems.map((problem, i) => (i === 0 ? { ...problem, unlisted: count - rows.length } : problem));
}
