import { Calendar } from '../../methodology/calendar.js';
import type { InputTables } from '../../methodology/inputs.js';
import { MarketData } from '../../methodology/market/market-data.js';
import { Policies } from '../../methodology/policy.js';
import { bmvCalendar } from '../../store/assets.js';
import { rulesOfVersion } from '../../store/built-in/of-version.js';
import type { BuiltInRules } from '../../store/built-in/shipped.js';
import type { DataManifest } from '../../store/data/manifest.js';
import { dataFindings, dataVersion } from '../../store/data/versions.js';
import { Database } from '../../store/duckdb/database.js';
import { readTables, readTrading } from '../../store/duckdb/read-inputs.js';
import { createInputViews } from '../../store/duckdb/views.js';
import type { Store } from '../../store/store.js';
import { InputDigests } from './digests.js';

/** One data version, ready for calculation. */
export interface LoadedMarket {
  manifest: DataManifest;
  data: MarketData;
  digests: InputDigests;
  builtIn: BuiltInRules;
}

async function read(store: Store, manifest: DataManifest, builtIn: BuiltInRules): Promise<LoadedMarket> {
  const [tables, trading] = await Promise.all([
    Database.with((db) => readTables(db, store, manifest)),
    Database.with(async (db) => {
      await createInputViews(db, store, manifest.tables, ['securities', 'daily', 'trades']);
      return readTrading(db);
    }),
  ]);
  const data = new MarketData(
    tables,
    trading,
    new Calendar(builtIn.stored.holidays, tables.holidays),
    new Policies(builtIn.stored.policies),
    dataFindings(store, manifest),
  );
  return { manifest, data, digests: new InputDigests(store, manifest, data), builtIn };
}

/** The most recently used comes last. */
const markets = new Map<string, Promise<LoadedMarket>>();
let keepers = 0;
/** The latest, that of the levels, and one more that a reader compares with them. */
const MOST_KEPT = 3;

function forgetMarkets(): void {
  for (const key of [...markets.keys()].slice(0, keepers > 0 ? -MOST_KEPT : -1)) markets.delete(key);
}

/** For work that goes back and forth between data versions, once for each index. */
export async function keepingMarkets<T>(work: () => Promise<T>): Promise<T> {
  keepers++;
  try {
    return await work();
  } finally {
    keepers--;
    forgetMarkets();
  }
}

/** The last version read stays for the next step: reading it once is a sixth of a replay with nothing changed. */
export function loadMarket(store: Store, version?: number, rules?: BuiltInRules): Promise<LoadedMarket> {
  const manifest = dataVersion(store, version);
  const builtIn = rules ?? rulesOfVersion(store, manifest.version);
  const key = store.root + builtIn.digest + JSON.stringify(manifest);
  const market = markets.get(key) ?? read(store, manifest, builtIn);
  if (!markets.delete(key)) market.catch(() => markets.get(key) === market && markets.delete(key));
  markets.set(key, market);
  forgetMarkets();
  return market;
}

/** Some of the small tables of the latest data; all empty if there is no store or nothing is loaded. */
export async function latestTables<Name extends keyof InputTables>(
  store: Store | undefined,
  ...names: Name[]
): Promise<Pick<InputTables, Name>> {
  const manifest = store?.data.latest();
  if (!store || !manifest || !names.some((name) => manifest.tables[name])) {
    return Object.fromEntries(names.map((name) => [name, []])) as unknown as Pick<InputTables, Name>;
  }
  return Database.with((db) => readTables(db, store, manifest, names));
}

/** The BMV's calendar with the user's corrections. */
export const calendarOf = async (store: Store): Promise<Calendar> =>
  bmvCalendar((await latestTables(store, 'holidays')).holidays);
