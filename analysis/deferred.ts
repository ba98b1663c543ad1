// The month-ends and watchlists that a backtest leaves out. They are worked out when read, from the published data version.
import { measureMonthEnds, readerContext } from '../ledger/publishing/month-ends.js';
import type { Published, Versioned } from '../ledger/reading/published.js';
import { JobInputs } from '../ledger/inputs/job-inputs.js';
import { monthOf, type Month } from '../methodology/dates.js';
import { OFFICIAL, type MonthEnd, type Watchlist } from '../methodology/results.js';
import { monthEndsOfWatchlists } from '../methodology/month-end-needs.js';
import { calculateWatchlist } from '../methodology/watchlist.js';
import { sha256 } from '../store/disk/files.js';
import { nameOfRead } from '../ledger/inputs/reads.js';
import { jobInputsOf } from './baskets.js';

/** `months` are in order. */
export async function measureDeferred(
  published: Published,
  months: readonly Month[],
  dataVersion = published.monthEndVersion(),
): Promise<Versioned<MonthEnd>[]> {
  if (months.length === 0) return [];
  const inputs = await JobInputs.open(published.store, { dataVersion, scope: OFFICIAL }, dataVersion);
  const monthEnds: Versioned<MonthEnd>[] = [];
  await measureMonthEnds(inputs, months, (monthEnd, context) => {
    const hashes = Object.fromEntries(
      context
        .reads()
        .map(nameOfRead)
        .map((read) => [read, inputs.hashOf(read)]),
    );
    monthEnds.push({
      ...monthEnd,
      version: 1,
      provenance: { hash: sha256(JSON.stringify(monthEnd)), dataVersion, inputs: hashes },
    });
  });
  return monthEnds;
}

/** A scope's own month-end if it has published it, and else one measured on that data version. */
export async function monthEndIn(
  published: Published,
  scope: string,
  month: Month,
  dataVersion: number,
): Promise<MonthEnd | undefined> {
  return published.monthEnds(scope).some(({ name }) => name === month)
    ? published.monthEnd(month, undefined, scope)
    : (await measureDeferred(published, [month], dataVersion))[0];
}

function isDeferredWatchlist(published: Published, name: string, month: Month): boolean {
  const [first] = published.entries(name, 'reviews');
  const [stored] = published.entries(name, 'watchlists');
  return Boolean(first && stored && month >= monthOf(first.to) && month < monthOf(stored.from));
}

export async function watchlistOf(published: Published, name: string, month?: Month): Promise<Watchlist> {
  const ledger = published.ledger(name, 'reviews');
  if (!month || !ledger || !isDeferredWatchlist(published, name, month))
    return published.watchlist(name, month);
  const inputs = await jobInputsOf(published, name, ledger);
  const { index } = published.address(name);
  const context = await readerContext(inputs, monthEndsOfWatchlists(inputs.outline(), index, month, month));
  return calculateWatchlist(context, index, month);
}
