// Files that people trade on must say when the results behind them predate a correction.
import { groupBy, unique } from '../../methodology/collections.js';
import { earliest, FAR_AHEAD, yearOf, type Day } from '../../methodology/dates.js';
import { dataVersion, lastLoadedDay } from '../../store/data/versions.js';
import type { DataManifest } from '../../store/data/manifest.js';
import { monthEndLedger, type Ledger } from '../../store/results.js';
import { ENGINE } from '../engine.js';
import { loadMarket } from '../inputs/market-data.js';
import type { Published } from './published.js';
import { readsOfKind } from '../inputs/reads.js';

/** The data version that a reader sees: the latest, or that of `--as-of`. */
export const dataOf = ({ store, asOf }: Published): DataManifest =>
  dataVersion(store, asOf === Infinity ? undefined : asOf);

const readsOf = (ledgers: readonly Ledger[]): string[] =>
  unique(ledgers.flatMap(({ entries }) => entries.flatMap(({ reads }) => reads)));

/** The month-ends that reviews read, in the ledgers of their years. */
function monthEndsOf({ store, asOf }: Published, scope: string, reviews: Ledger): Ledger[] {
  const months = readsOfKind('month-end', readsOf([reviews])).map(({ month }) => month);
  return unique(months.map(yearOf)).flatMap((year) => {
    const ledger = monthEndLedger(store, scope, year).findLast((one) => one.dataVersion <= asOf);
    return ledger ? { ...ledger, entries: ledger.entries.filter(({ name }) => months.includes(name)) } : [];
  });
}

/** The first thing found that an index's results rest on and that has changed since. */
async function changeBehind(published: Published, name: string): Promise<string | undefined> {
  const { store } = published;
  const [reviews, levels] = [published.ledger(name, 'reviews'), published.ledger(name, 'levels')];
  if ([reviews, levels].some((ledger) => ledger && ledger.engine !== ENGINE) && published.asOf === Infinity)
    return 'the engine';
  const monthEnds = reviews ? monthEndsOf(published, published.address(name).scope, reviews) : [];
  const monthEnd = monthEnds
    .flatMap(({ entries }) => entries)
    .find((entry) => entry.dataVersion > (reviews?.dataVersion ?? 0));
  if (monthEnd) return `the month-end of ${monthEnd.name}`;
  const review = reviews?.entries.find(
    (entry) =>
      levels &&
      entry.dataVersion > levels.dataVersion &&
      levels.entries.some((one) => one.name === entry.name),
  );
  if (review) return `the review of ${review.name}`;

  const { version } = dataOf(published);
  const older = [reviews ?? [], levels ?? [], monthEnds]
    .flat()
    .filter((ledger) => ledger.dataVersion < version);
  if (older.length === 0) return undefined;
  const now = (await loadMarket(store, version)).digests;
  for (const [calculatedOn, ledgers] of groupBy(older, (ledger) => ledger.dataVersion)) {
    const then = (await loadMarket(store, calculatedOn)).digests;
    for (const { source, ...span } of readsOfKind('rows', readsOf(ledgers))) {
      // Findings only word the warnings.
      if (source !== 'findings' && then.of(source, span) !== now.of(source, span))
        return `${source === 'daily' ? 'prices or volumes' : source} loaded after data version ${calculatedOn}`;
    }
  }
  return undefined;
}

/** A warning, or none. */
export async function stalenessOf(published: Published, name: string): Promise<string[]> {
  const change = await changeBehind(published, name);
  return change
    ? [`The results of ${name} predate a change to ${change}. Run "bmv replay" to bring them up to date.`]
    : [];
}

/** A warning where "the latest close" was asked for and prices are loaded beyond it, up to `limit`. */
export function lagOf(published: Published, name: string, close: Day, limit = FAR_AHEAD): string[] {
  const loaded = earliest(lastLoadedDay(dataOf(published)) ?? close, limit);
  return loaded > close
    ? [
        `This rests on the close of ${close}, the last level of ${name}, although prices are loaded for later days.`,
      ]
    : [];
}
