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

async function measure(
  db: Database,
  batch: readonly Partial<LiquidityInputs>[],
  queries: readonly string[],
  checkpoint?: (query: string) => Promise<void>,
): Promise<void> {
  for (const name of ['businessDays', 'windows', 'stretches', 'listings'] as const) {
    await db.run(`SET VARIABLE ${name} = $json`, {
      json: JSON.stringify(batch.flatMap((inputs): unknown[] => inputs[name] ?? [])),
    });
  }
  await db.run(query('inputs'));
  for (const name of queries) {
    await checkpoint?.(name);
    await db.run(`CREATE OR REPLACE TEMP TABLE ${name.replace('-', '_')} AS ${query(name)}`);
  }
}

/** The 3-month MDTV alone, by month and company, as in `2019-01 WALMEX*`. sql/market/mdtvs.sql describes `codes`. */
export async function measureMdtvs(
  db: Database,
  inputs: Pick<LiquidityInputs, 'businessDays' | 'windows'>,
  codes: readonly object[],
): Promise<Map<string, number>> {
  await measure(db, [inputs], ['sessions', 'cross-thresholds']);
  const rows = await db.rows<{ name: string; mdtv: number | null }>(namedQuery('market/mdtvs'), {
    codes: JSON.stringify(codes),
  });
  return new Map(rows.flatMap(({ name, mdtv }) => (mdtv === null ? [] : [[name, mdtv]])));
}

/** Measures several reference months in one pass. */
export async function measureLiquidity(
  db: Database,
  batch: readonly LiquidityInputs[],
  checkpoint: (query: string) => Promise<void>,
): Promise<(month: Month) => Measured> {
  await measure(db, batch, QUERIES, checkpoint);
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
