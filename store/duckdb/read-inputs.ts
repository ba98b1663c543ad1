import { groupBy } from '../../methodology/collections.js';
import type { Day } from '../../methodology/dates.js';
import type { InputTables } from '../../methodology/inputs.js';
import type { Trading } from '../../methodology/market/market-data.js';
import { namedQuery } from '../assets.js';
import { quoteName, textOf, type Database } from './database.js';
import type { DataManifest } from '../data/manifest.js';
import type { Store } from '../store.js';
import { TABLE_NAMES, TABLES } from '../data/tables.js';
import { tableQuery } from './views.js';

const SMALL_TABLES = TABLE_NAMES.filter((name) => name !== 'daily' && name !== 'trades');

/** The input tables other than `daily` and `trades`, in their files' order. Tables not named come back empty. */
export async function readTables(
  db: Database,
  store: Store,
  { tables }: DataManifest,
  only: readonly (keyof InputTables)[] = SMALL_TABLES,
): Promise<InputTables> {
  const read = Object.fromEntries(SMALL_TABLES.map((name): [string, unknown] => [name, []]));
  for (const table of only.filter((name) => tables[name])) {
    const { columns, forLoads = [] } = TABLES[table];
    const cells = Object.entries(columns)
      .filter(([name]) => !forLoads.includes(name))
      .map(([name, type]) =>
        type === 'BOOLEAN' ? quoteName(name) : `${textOf(quoteName(name), type)} AS ${quoteName(name)}`,
      );
    read[table] = await db.jsonRows(
      `SELECT ${cells.join()} FROM (${tableQuery(store, table, tables[table])})`,
    );
  }
  return read as unknown as InputTables;
}

/** Needs the views of `securities`, `daily`, `trades` and `facts`. */
export async function readTrading(db: Database): Promise<Trading> {
  type Row = { series: string; year: number; closes: string; first_traded: Day | null };
  const years = groupBy(await db.rows<Row>(namedQuery('market/closes')), ({ series }) => series);
  const markets = await db.rows<{ is_adr: boolean; dates: string }>(namedQuery('market/trading-days'));
  const daysOf = (adr: boolean): Day[] =>
    markets.find(({ is_adr }) => is_adr === adr)?.dates.split(',') ?? [];
  const firstTraded = [...years].flatMap(([series, rows]) => {
    const day = rows.find(({ first_traded }) => first_traded)?.first_traded;
    return day ? [[series, day] as const] : [];
  });
  return {
    closes: new Map(
      [...years].map(([series, rows]) => [series, new Map(rows.map((row) => [row.year, row.closes]))]),
    ),
    firstTraded: new Map(firstTraded),
    bmvDays: daysOf(false),
    adrDays: daysOf(true),
    lastTradeDays: (await db.rows<{ day: Day }>(namedQuery('market/last-trade-days'))).map(({ day }) => day),
  };
}
