import { cached, groupBy } from '../../methodology/collections.js';
import type { Day } from '../../methodology/dates.js';
import type { InputTables } from '../../methodology/inputs.js';
import type { Trading } from '../../methodology/market/market-data.js';
import { namedQuery } from '../assets.js';
import { quoteName, textOf, type Database } from './database.js';
import type { DataManifest } from '../data/manifest.js';
import type { Store } from '../store.js';
import { TABLE_NAMES, TABLES } from '../data/tables.js';
import { tableQuery } from './views.js';

type SmallTable = keyof InputTables;

/** A table as one JSON text, which crosses into JavaScript far faster than its cells would. */
function asJson(store: Store, data: DataManifest, table: SmallTable): string {
  const cells = Object.entries(TABLES[table].columns).map(
    ([name, type]) =>
      `${quoteName(name)}: ${type === 'BOOLEAN' ? quoteName(name) : textOf(quoteName(name), type)}`,
  );
  // The file is sorted already.
  const rows = `SELECT row_number() OVER () AS place, to_json({${cells.join(', ')}}) AS row FROM (${tableQuery(store, table, data.tables[table])})`;
  return `SELECT '${table}' AS name, '[' || string_agg(row, ',' ORDER BY place) || ']' AS json FROM (${rows})`;
}

/** The input tables other than `daily` and `trades`, each parsed when first used. Tables not named come back empty. */
export async function readTables(
  db: Database,
  store: Store,
  data: DataManifest,
  only?: readonly SmallTable[],
): Promise<InputTables> {
  const names = TABLE_NAMES.filter((name) => name !== 'daily' && name !== 'trades');
  const queries = (only ?? names)
    .filter((name) => data.tables[name])
    .map((name) => asJson(store, data, name));
  const texts =
    queries.length > 0 ? await db.rows<{ name: string; json: string }>(queries.join('\nUNION ALL ')) : [];
  const parsed = new Map<string, unknown>();
  const get = (name: string) => () =>
    cached(parsed, name, () => JSON.parse(texts.find((text) => text.name === name)?.json ?? '[]') as unknown);
  return Object.defineProperties(
    {},
    Object.fromEntries(names.map((name) => [name, { get: get(name) }])),
  ) as InputTables;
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
