import { quoteName } from '../../store/duckdb/database.js';
import { TABLES, type TableName } from '../../store/data/tables.js';
import { FIELDS, type Field } from '../fields.js';
import { FLAG } from '../words.js';
import type { Layout } from './layout.js';

/** How one way of reading gets a field: its text, and its value or null if the text is unreadable. */
export interface FieldSql {
  text: string;
  value: string;
  /** The value's type, if it is not yet the field's. */
  type?: string;
}

/** Counts keep their decimals until they are checked, because DuckDB rounds 1.5 to an integer silently. */
export function sqlType(table: TableName, { name, kind }: Field): string {
  if (kind === 'count') return name === 'shares' ? 'DECIMAL(24,6)' : 'DECIMAL(18,6)';
  if (kind === 'time') return 'TIME';
  if (kind === 'number' && name === 'open') return 'DECIMAL(18,8)';
  if (kind === FLAG) return 'BOOLEAN';
  return TABLES[table].columns[table === 'trades' && name === 'price' ? 'close' : name] ?? 'VARCHAR';
}

/**
 * The query that sql/load/rows/ reads as `parsed`: a typed column for every field of the table,
 * its `text_<field>`, which of those that the file has `failed`, whether the row is `unreadable`, and the `header_currency` of the row's amount.
 */
export function parsedQuery(
  { table, columns: given }: Layout,
  readings: ReadonlyMap<string, FieldSql>,
  rows: string,
  ragged: string,
): string {
  const columns = FIELDS[table].flatMap((field) => {
    const reading = readings.get(field.name);
    const value = `(${reading?.value ?? 'NULL'})::${reading?.type ?? sqlType(table, field)} AS ${quoteName(field.name)}`;
    return [value, `(${reading?.text ?? 'NULL'})::VARCHAR AS text_${field.name}`];
  });
  const failures = given.map(
    ({ field: { name, required } }) =>
      `${quoteName(name)} IS NULL${required ? '' : ` AND text_${name} IS NOT NULL`}`,
  );
  const currencies = given.flatMap(({ field, currency }) =>
    currency ? `CASE WHEN ${quoteName(field.name)} IS NOT NULL THEN '${currency}' END` : [],
  );
  return `SELECT *, ragged IS NOT NULL OR ${failures.join(' OR ')} AS unreadable, [${failures.join(', ')}] AS failed,
      coalesce(${[...currencies, 'NULL::VARCHAR'].join(', ')}) AS header_currency
    FROM (SELECT line::BIGINT AS line, block, (${ragged})::VARCHAR AS ragged, ${columns.join(', ')} FROM ${rows})`;
}

/**
 * Text to the field's type, or null. DuckDB parses decimals of over 18 digits 150 times more slowly,
 * so trying a narrow one first takes over 10% off the benchmark's 1,500 series.
 */
export function castTo(table: TableName, field: Field, text: string): string {
  const type = sqlType(table, field);
  const narrow = type.replace(/^DECIMAL\(\d+/, 'DECIMAL(18');
  const cast = `try_cast(${text} AS ${type})`;
  return narrow === type ? cast : `coalesce(try_cast(${text} AS ${narrow})::${type}, ${cast})`;
}
