// Measures month-ends on a job's inputs, whether or not they are then published.
import pLimit from 'p-limit';
import type { Month } from '../../methodology/dates.js';
import { liquidityInputs, windowStart } from '../../methodology/measures/liquidity-inputs.js';
import { assembleMonthEnd } from '../../methodology/measures/month-end.js';
import type { MonthEnd } from '../../methodology/results.js';
import { Database } from '../../store/duckdb/database.js';
import { measureLiquidity, prepareLiquidity } from '../../store/duckdb/liquidity.js';
import { TracedContext } from '../inputs/traced-context.js';
import type { JobInputs } from '../inputs/job-inputs.js';

/** Reference months x series measured in one pass, which bounds memory on a large market. */
const BATCH_LISTINGS = 1200;

const inTurn = pLimit(1);

/** A usual market's tables are too small to share among threads, so years run side by side. A large one's take turns, for memory. */
const withDatabase = (series: number, work: (db: Database) => Promise<void>): Promise<void> =>
  series > BATCH_LISTINGS / 2
    ? inTurn(() => Database.with(work))
    : Database.with(work, { options: { threads: '1' } });

/** `months` are in order. Each result is handed over with the context that traced its reads. */
export function measureMonthEnds(
  inputs: JobInputs,
  months: readonly Month[],
  take: (monthEnd: MonthEnd, context: TracedContext) => void,
  checkpoint: (query: string) => Promise<void> = () => Promise.resolve(),
): Promise<void> {
  const { manifest, data } = inputs.loaded;
  const size = Math.max(1, Math.floor(BATCH_LISTINGS / Math.max(1, data.series.length)));
  return withDatabase(data.series.length, async (db) => {
    for (let start = 0; start < months.length; start += size) {
      const batch = months.slice(start, start + size).map((month) => {
        const context = new TracedContext(inputs);
        return { month, context, windows: liquidityInputs(context.market, month) };
      });
      const [first = '', last = first] = [batch[0]?.month, batch.at(-1)?.month];
      await prepareLiquidity(
        db,
        inputs.store,
        manifest,
        windowStart(first),
        data.calendar.lastBusinessDay(last),
      );
      const measured = await measureLiquidity(
        db,
        batch.map(({ windows }) => windows),
        checkpoint,
      );
      for (const { month, context, windows } of batch)
        take(assembleMonthEnd(context.market, month, windows, measured(month)), context);
    }
  });
}

/** A reader's context for a calculation that has stated its month-ends. Those not published are measured in memory. */
export async function readerContext(inputs: JobInputs, stated: readonly Month[]): Promise<TracedContext> {
  const months = inputs.unmeasured(stated);
  if (months.length > 0)
    await measureMonthEnds(inputs, months, (one) => inputs.unpublished.set(one.month, one));
  return new TracedContext(inputs, undefined, stated);
}
