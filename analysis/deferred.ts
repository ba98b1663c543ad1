// The month-ends and watchlists that a backtest leaves out. They are worked out when read, from the published data version.
import { measureMonthEnds } from '../ledger/month-ends.js';
import type { Published, Versioned } from '../ledger/published.js';
import { TracedContext } from '../ledger/traced-context.js';
import { Vintage } from '../ledger/vintage.js';
import { monthOf, type Month } from '../methodology/dates.js';
import { OFFICIAL, type MonthEnd, type Watchlist } from '../methodology/results.js';
import { withMonthEnds } from '../methodology/unmeasured.js';
import { calculateWatchlist } from '../methodology/watchlist.js';
import { sha256 } from '../store/files.js';
import { nameOfRead } from '../ledger/reads.js';
import { vintageOf } from './baskets.js';

/** `months` are in order. */
export async function measureDeferred(
  published: Published,
  months: readonly Month[],
  dataVersion = published.monthEndVersion(),
): Promise<Versioned<MonthEnd>[]> {
  if (months.length === 0) return [];
  const vintage = await Vintage.open(published.store, { dataVersion, scope: OFFICIAL }, dataVersion);
  const monthEnds: Versioned<MonthEnd>[] = [];
  await measureMonthEnds(vintage, months, (monthEnd, context) => {
    const inputs = Object.fromEntries(
      context
        .reads()
        .map(nameOfRead)
        .map((read) => [read, vintage.hashOf(read)]),
    );
    monthEnds.push({
      ...monthEnd,
      version: 1,
      provenance: { hash: sha256(JSON.stringify(monthEnd)), dataVersion, inputs },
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
  const vintage = await vintageOf(published, name, ledger);
  return withMonthEnds(
    () => calculateWatchlist(new TracedContext(vintage), published.address(name).index, month),
    (needed) => measureMonthEnds(vintage, [needed], (monthEnd) => vintage.unpublished.set(needed, monthEnd)),
  );
}
