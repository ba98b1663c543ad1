import { quoteName } from '../../store/duckdb/database.js';
import { TABLES, type TableName } from '../../store/data/tables.js';

/** One day can bring two spin-offs. */
export const EVENT_IDENTITY = ['date', 'series', 'type', "CASE WHEN type = 'spin_off' THEN other END"];

/** The columns that no two stored rows share, where they are not the stored order. */
const IDENTITIES: Partial<Record<TableName, string[]>> = {
  events: [...EVENT_IDENTITY, 'currency', 'regular'],
};

/** What a loaded row replaces, where that is more than the row with its identity. */
const REPLACED: Partial<Record<TableName, string[]>> = { constituents: ['index', 'date'] };

export const identityOf = (table: TableName): string[] =>
  IDENTITIES[table] ?? TABLES[table].order.map(quoteName);

export const replacedBy = (table: TableName): string[] => REPLACED[table] ?? TABLES[table].order;

/** The columns that name something in `securities`. */
export const referencesOf = (table: TableName): string[] =>
  table === 'securities' ? [] : ['series', 'other', 'issuer'].filter((name) => name in TABLES[table].columns);

/** An SQL condition: the two rows agree in these columns. */
export const agree = (a: string, b: string, columns: readonly string[]): string =>
  columns
    .map((name) => `${a}.${quoteName(name)} IS NOT DISTINCT FROM ${b}.${quoteName(name)}`)
    .join(' AND ') || 'true';
