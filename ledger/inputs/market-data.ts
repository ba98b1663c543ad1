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

let last: { key: string; market: Promise<LoadedMarket> } | undefined;

/** The last version read stays for the next step: reading it once is a sixth of a replay with nothing changed. */
export function loadMarket(store: Store, version?: number, rules?: BuiltInRules): Promise<LoadedMarket> {
  const manifest = dataVersion(store, version);
  const builtIn = rules ?? rulesOfVersion(store, manifest.version);
  const key = store.root + builtIn.digest + JSON.stringify(manifest);
  if (last?.key !== key) {
    const market = read(store, manifest, builtIn);
    last = { key, market };
    market.catch(() => (last = last?.market === market ? undefined : last));
  }
  return last.market;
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
