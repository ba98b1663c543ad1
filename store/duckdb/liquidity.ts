// Runs the queries of sql/liquidity.
import { groupBy } from '../../methodology/collections.js';
import { monthOf, type Day, type Month } from '../../methodology/dates.js';
import type { LiquidityInputs } from '../../methodology/measures/liquidity-inputs.js';
import type { Measured, MeasuredRow } from '../../methodology/measures/month-end.js';
import { namedQuery } from '../assets.js';
import type { Database } from './database.js';
import type { DataManifest } from '../data/manifest.js';
import type { Store } from '../store.js';
import { createInputViews } from './views.js';

/** The files of sql/liquidity in the order they run. Each makes the table of its name. */
const QUERIES = [
  'sessions',
  'cross-thresholds',
  'series-months',
  'stretch-months',
  'adjusted-days',
  'adjusted-months',
  'mdtv',
  'mtvr',
  'vwap',
  'days-traded',
  'traded-value',
  'turnover',
  'unknown-volumes',
];

const query = (name: string): string => namedQuery(`liquidity/${name}`);

/** Readies a database for windows that lie between two days. */
export async function prepareLiquidity(
  db: Database,
  store: Store,
  { tables }: DataManifest,
  first: Day,
  last: Day,
): Promise<void> {
  const inWindow = (table: 'daily' | 'trades') => {
    const files = tables[table]?.filter(({ from = '', to = '' }) => to >= first && from <= last);
    return files?.length ? files : undefined;
  };
  const wanted = { securities: tables.securities, daily: inWindow('daily'), trades: inWindow('trades') };
  await createInputViews(db, store, wanted, ['securities', 'daily', 'trades'], last);
  await db.run(query('macros'));
}

/** Measures several reference months in one pass. */
export async function measureLiquidity(
  db: Database,
  batch: readonly LiquidityInputs[],
  checkpoint: (query: string) => Promise<void>,
): Promise<(month: Month) => Measured> {
  for (const name of ['businessDays', 'windows', 'stretches', 'listings'] as const) {
    await db.run(`SET VARIABLE ${name} = $json`, {
      json: JSON.stringify(batch.flatMap((inputs): unknown[] => inputs[name])),
    });
  }
  await db.run(query('inputs'));
  for (const name of QUERIES) {
    await checkpoint(name);
    await db.run(`CREATE OR REPLACE TEMP TABLE ${name.replace('-', '_')} AS ${query(name)}`);
  }
  const rows = await db.jsonRows<{ month: Month; series: string } & MeasuredRow>(
    `SELECT COLUMNS(*)::VARCHAR FROM (${query('month-end')})`,
  );
  const thresholds = await db.rows<{ reference: Day; value: string; volume: string }>(
    'FROM cross_thresholds',
  );
  const byMonth = groupBy(rows, ({ month }) => month);
  return (month) => {
    const threshold = thresholds.find(({ reference }) => monthOf(reference) === month);
    return {
      rows: new Map(byMonth.get(month)?.map((row) => [row.series, row])),
      crossThreshold: threshold ? { value: threshold.value, volume: threshold.volume } : null,
    };
  };
}
