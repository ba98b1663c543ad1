// The month-ends and watchlists that a backtest leaves out. They are worked out when read, from the published data version.
import type { JobInputs } from '../ledger/inputs/job-inputs.js';
import { nameOfRead } from '../ledger/inputs/reads.js';
import { readerContext } from '../ledger/publishing/month-ends.js';
import { measureOnDemand } from '../ledger/publishing/on-demand.js';
import type { Published, Versioned } from '../ledger/reading/published.js';
import { lastDayOf, type Month, monthOf } from '../methodology/dates.js';
import { Refusal } from '../methodology/errors.js';
import { windowStart } from '../methodology/measures/liquidity-inputs.js';
import { monthEndsOfWatchlists } from '../methodology/month-end-needs.js';
import type { MonthEnd, Watchlist } from '../methodology/results.js';
import { calculateWatchlist } from '../methodology/watchlist.js';
import { jobInputsOf } from './baskets.js';

/** `months` are in order. */
export async function measureDeferred(
  published: Published,
  months: readonly Month[],
  dataVersion = published.monthEndVersion(),
): Promise<Versioned<MonthEnd>[]> {
  const monthEnds = await measureOnDemand(published.store, months, dataVersion);
  for (const monthEnd of monthEnds) published.useOnDemand(monthEnd);
  return monthEnds;
}

export async function liquidityOf(
  published: Published,
  month: Month,
  version?: number,
): Promise<Versioned<MonthEnd>> {
  if (!published.deferredMonths().includes(month)) return published.monthEnd(month, version);
  const [monthEnd] = (await measureDeferred(published, [month])) as [Versioned<MonthEnd>];
  if (monthEnd.version === (version ?? monthEnd.version)) return monthEnd;
  throw new Refusal(
    `The month-end of ${month} is worked out when read, and is now version ${monthEnd.version}. For an earlier one, use --as-of.`,
  );
}

/** The month-end behind an index's trades: its scope's own if that is published, and else one measured on those inputs. */
export async function monthEndBehind(
  { behind }: Published,
  { job }: JobInputs,
  month: Month,
): Promise<MonthEnd | undefined> {
  return behind.monthEnds(job.scope).some(({ name }) => name === month)
    ? behind.monthEnd(month, undefined, job.scope)
    : (await measureDeferred(behind, [month], job.dataVersion))[0];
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
  const dataVersion = Math.max(ledger.dataVersion, published.monthEndVersion());
  const inputs = await jobInputsOf(published, name, ledger, dataVersion);
  const { index } = published.address(name);
  const context = await readerContext(inputs, monthEndsOfWatchlists(inputs.outline(), index, month, month));
  const list = calculateWatchlist(context, index, month);
  const measured = { kind: 'rows', source: 'daily', from: windowStart(month), to: lastDayOf(month) } as const;
  published.use({
    kind: 'on-demand',
    month,
    dataVersion,
    reads: [measured, ...context.reads()].map(nameOfRead),
  });
  return list;
}
