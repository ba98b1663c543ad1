import type { LoadContext } from '../context.js';
import { LIMITS } from '../limits.js';
import type { Column, Layout } from './layout.js';
import { dateReader, settleOrders } from './styles.js';

const isDate = ({ field: { kind } }: Column): boolean => kind === 'day' || kind === 'month';

/** Dates and words have few different values, so each is read once, in TypeScript, and joined back. */
export const isLookedUp = (column: Column): boolean =>
  isDate(column) || typeof column.field.kind !== 'string';

const keyOf = (column: Column, text: string): string => (isDate(column) ? `without_time(${text})` : text);

/** An SQL aggregate: the values of a column that need looking up. */
export const distinctValues = (column: Column, text: string): string =>
  `list_sort(list(DISTINCT ${keyOf(column, text)}))[:${LIMITS.distinctValues}]`;

export const lookupJoin = (column: Column, text: string): string =>
  ` LEFT JOIN lookup_${column.field.name} ON lookup_${column.field.name}.text = ${keyOf(column, text)}`;

export const lookupValue = ({ field }: Column): string => `lookup_${field.name}.meaning`;

/** Reads each column's distinct values into the table that `lookupJoin` joins. */
export async function createLookups(
  { db, request }: LoadContext,
  layout: Layout,
  columns: readonly Column[],
  valuesOf: (column: Column) => (string | null)[] | null,
): Promise<void> {
  const values = new Map(
    columns.map((column) => [column, valuesOf(column)?.filter((text) => text !== null) ?? []]),
  );
  const orders = settleOrders(layout, new Map([...values].filter(([column]) => isDate(column))), request);
  for (const [column, texts] of values) {
    const { name, kind } = column.field;
    const entries = texts.map((text) => ({
      text,
      meaning:
        typeof kind === 'string' ? dateReader(column)(text, orders.get(column) ?? 'dmy') : kind.read(text),
    }));
    const type = kind === 'day' ? 'DATE' : 'VARCHAR';
    await db.run(
      `CREATE OR REPLACE TABLE lookup_${name} AS
       SELECT unnest(from_json($entries, '[{"text": "VARCHAR", "meaning": "${type}"}]'), recursive := true)`,
      { entries: JSON.stringify(entries) },
    );
  }
}
