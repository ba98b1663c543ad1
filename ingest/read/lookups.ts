// Dates and words have few different values, so each is read once, in TypeScript, and joined back.
import { createTable, type LoadContext } from '../context.js';
import { LIMITS } from '../limits.js';
import type { Column, Layout } from './layout.js';
import { dateReader, settleOrders } from './styles.js';

const isDate = ({ field: { kind } }: Column): boolean => kind === 'day' || kind === 'month';

export const isLookedUp = (column: Column): boolean =>
  isDate(column) || typeof column.field.kind !== 'string';

export const lookupValue = ({ field }: Column): string => `lookup_${field.name}.meaning`;

/** Reads the values of the relation `rows`, and gives the joins by which `lookupValue` is known. */
export async function lookUp(
  context: LoadContext,
  layout: Layout,
  columns: readonly Column[],
  rows: string,
  textOf: (column: Column) => string,
): Promise<string> {
  if (columns.length === 0) return '';
  const keyOf = (column: Column): string =>
    isDate(column) ? `without_time(${textOf(column)})` : textOf(column);
  const lists = columns.map(
    (column) => `list_sort(list(DISTINCT ${keyOf(column)}))[:${LIMITS.distinctValues}]`,
  );
  const [found] = await context.db.rows<{ lists: ((string | null)[] | null)[] }>(
    `SELECT [${lists.join(', ')}] AS lists FROM ${rows}`,
  );
  const values = columns.map(
    (column, i) => [column, found?.lists[i]?.filter((text) => text !== null) ?? []] as const,
  );
  const dates = new Map(values.filter(([column]) => isDate(column)));
  const orders = settleOrders(layout, dates, context.request);
  let joins = '';
  for (const [column, texts] of values) {
    const { name, kind } = column.field;
    const read = (text: string): string | undefined =>
      typeof kind === 'string' ? dateReader(column)(text, orders.get(column) ?? 'dmy') : kind.read(text);
    const entries = texts.map((text) => ({ text, meaning: read(text) }));
    const types = { text: 'VARCHAR', meaning: kind === 'day' ? 'DATE' : 'VARCHAR' };
    await createTable(context, `lookup_${name}`, types, entries);
    joins += ` LEFT JOIN lookup_${name} ON lookup_${name}.text = ${keyOf(column)}`;
  }
  return joins;
}
