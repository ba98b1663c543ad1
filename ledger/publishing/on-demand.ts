// A month-end that a backtest left out has no ledger to count its versions, so they are counted over the data versions.
import { groupBy } from '../../methodology/collections.js';
import { type Month, yearOf } from '../../methodology/dates.js';
import { type MonthEnd, OFFICIAL } from '../../methodology/results.js';
import { sha256 } from '../../store/disk/files.js';
import { monthEndLedger, publishedYears } from '../../store/results.js';
import type { Store } from '../../store/store.js';
import { JobInputs } from '../inputs/job-inputs.js';
import { nameOfRead } from '../inputs/reads.js';
import { firstHolding } from '../reading/history.js';
import type { Versioned } from '../reading/published.js';
import { sameFigures } from './draft.js';
import { measureMonthEnds } from './month-ends.js';

type Measured = Map<Month, { monthEnd: MonthEnd; inputs: Record<string, string> }>;
/** Some month-ends on one data version. */
interface Point {
  dataVersion: number;
  measured: Measured;
}

async function measure(store: Store, months: readonly Month[], dataVersion: number): Promise<Point> {
  const inputs = await JobInputs.open(store, { dataVersion, scope: OFFICIAL }, dataVersion);
  const measured: Measured = new Map();
  await measureMonthEnds(inputs, months, (monthEnd, context) => {
    const reads = context.reads().map(nameOfRead);
    const hashes = Object.fromEntries(reads.map((read) => [read, inputs.hashOf(read)]));
    measured.set(monthEnd.month, { monthEnd, inputs: hashes });
  });
  return { dataVersion, measured };
}

/** The data version from which a month could be read on demand: the first with a month-end on either side of it. */
function offeredFrom(store: Store, month: Month): number {
  const since = (wanted: (name: Month) => boolean, years: number[]): number =>
    Math.min(
      ...years.map((year) => {
        const ledgers = monthEndLedger(store, OFFICIAL, year);
        return (
          firstHolding(ledgers, ({ entries }) => entries.some(({ name }) => wanted(name)))?.dataVersion ??
          Infinity
        );
      }),
    );
  const years = publishedYears(store, OFFICIAL);
  const first = Math.max(
    since(
      (name) => name < month,
      years.filter((year) => year <= yearOf(month)),
    ),
    since(
      (name) => name > month,
      years.filter((year) => year >= yearOf(month)),
    ),
  );
  // That version may have been lost and given up.
  return store.data.numbers().find((version) => version >= first) ?? Infinity;
}

/** Each month once for each change of its figures between two data versions. Halving finds them in a few measurements. */
async function changesBetween(
  store: Store,
  months: readonly Month[],
  older: Point,
  newer: Point,
): Promise<Month[]> {
  const changed = months.filter(
    (month) =>
      !sameFigures(older.measured.get(month)?.monthEnd ?? {}, newer.measured.get(month)?.monthEnd ?? {}),
  );
  const between = store.data.numbers().filter((one) => one > older.dataVersion && one < newer.dataVersion);
  const halfway = between[between.length >> 1];
  if (changed.length === 0 || !halfway) return changed;
  const middle = await measure(store, changed, halfway);
  return [
    ...(await changesBetween(store, changed, older, middle)),
    ...(await changesBetween(store, changed, middle, newer)),
  ];
}

/** `months` are in order. */
export async function measureOnDemand(
  store: Store,
  months: readonly Month[],
  dataVersion: number,
): Promise<Versioned<MonthEnd>[]> {
  if (months.length === 0) return [];
  const now = await measure(store, months, dataVersion);
  const changes: Month[] = [];
  for (const [first, same] of groupBy(months, (month) => offeredFrom(store, month)))
    if (first < dataVersion)
      changes.push(...(await changesBetween(store, same, await measure(store, same, first), now)));
  return [...now.measured].map(([month, { monthEnd, inputs }]) => ({
    ...monthEnd,
    version: 1 + changes.filter((one) => one === month).length,
    provenance: { hash: sha256(JSON.stringify(monthEnd)), dataVersion, inputs },
  }));
}

/** The versions of those of the months that readers have been given on earlier data. Publishing one goes on from there. */
export async function versionsOnDemand(
  store: Store,
  months: readonly Month[],
  dataVersion: number,
): Promise<Map<Month, number>> {
  const offered = months.filter((month) => dataVersion > 1 && offeredFrom(store, month) < dataVersion);
  return new Map(
    (await measureOnDemand(store, offered, dataVersion)).map(({ month, version }) => [month, version]),
  );
}
