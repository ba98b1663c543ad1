import { quoteName } from '../../store/duckdb/database.js';
import { TABLES, type TableName } from '../../store/data/tables.js';

/** One day can bring two spin-offs. */
export const EVENT_IDENTITY = ['date', 'series', 'type', "CASE WHEN type = 'spin_off' THEN other END"];

/** The columns that no two stored rows share. */
export const identityOf = (table: TableName): string[] =>
  table === 'events' ? [...EVENT_IDENTITY, 'currency', 'regular'] : TABLES[table].order.map(quoteName);

/** A loaded row replaces the stored ones that agree in these columns. */
export const replacedBy = (table: TableName): string[] =>
  table === 'constituents' ? ['index', 'date'] : TABLES[table].order;

/** The columns that name something in `securities`. */
export const referencesOf = (table: TableName): string[] =>
  table === 'securities' ? [] : ['series', 'other', 'issuer'].filter((name) => name in TABLES[table].columns);

/** An SQL condition: the two rows agree in these columns. */
export const agree = (a: string, b: string, columns: readonly string[]): string =>
  columns
    .map((name) => `${a}.${quoteName(name)} IS NOT DISTINCT FROM ${b}.${quoteName(name)}`)
    .join(' AND ') || 'true';
