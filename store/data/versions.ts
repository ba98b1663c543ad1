import { monthOf, type Day, type Month } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';
import type { Finding } from '../../methodology/findings.js';
import { upgradeFindings } from '../upgrade/records.js';
import type { DataManifest } from './manifest.js';
import type { Store } from '../store.js';

/** The given data version, or the latest. */
export function dataVersion(store: Store, version?: number): DataManifest {
  const last = store.data.lastNumber();
  if (last === 0) throw new Refusal(`No data is loaded in ${store.root}. Start with "bmv load".`);
  if (version !== undefined && (version < 1 || version > last)) {
    throw new Refusal(`There is no data version ${version}; the store has 1 to ${last}.`);
  }
  return store.data.read(version ?? last);
}

/** The last day with `daily` or `trades` rows. */
export function lastLoadedDay({ tables }: DataManifest): Day | undefined {
  return [tables.daily?.at(-1)?.to, tables.trades?.at(-1)?.to].filter(Boolean).sort().at(-1);
}

export const dataFindings = (store: Store, data: DataManifest): Finding[] =>
  upgradeFindings(store.objects.readJson(data.findings));

/** The months that a replay covers unless it is told otherwise: all that have prices, or else exchange rates. */
export function loadedMonths(store: Store): { from: Month; to: Month } {
  const { daily = [], trades = [], fx = [] } = dataVersion(store).tables;
  const prices = [...daily, ...trades];
  const days = (prices.length > 0 ? prices : fx).flatMap(({ from = '', to = '' }) => [from, to]).sort();
  const [first, last] = [days[0], days.at(-1)];
  if (!first || !last) throw new Refusal('No prices are loaded. Load daily or trades first.');
  return { from: monthOf(first), to: monthOf(last) };
}
