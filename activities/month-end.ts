import { cached } from '../methodology/collections.js';
import { compareText, type Month } from '../methodology/dates.js';
import type { Calendar } from '../methodology/calendar.js';
import {
  liquidityInputs,
  windowStart,
  type LiquidityInputs,
} from '../methodology/measures/liquidity-inputs.js';
import { assembleMonthEnd, type MeasuredRow } from '../methodology/measures/month-end.js';
import type { MonthEnd } from '../methodology/results.js';
import { namedQuery } from '../store/assets.js';
import { Database } from '../store/database.js';
import { monthEndLedger } from '../store/results.js';
import type { Store } from '../store/store.js';
import { createInputViews } from '../store/views.js';
import type { Job, MonthEndPlan, StepControl, StepResult } from './contract.js';
import { publish, type Draft, type Slot } from './publish.js';
import { Reading } from './workspace.js';

/** Each gives some columns of a month-end's row for a series. */
const MEASURE_QUERIES = ['mdtv', 'mtvr', 'vwap', 'days-traded', 'traded-value', 'turnover'];
/** Reference months x series measured in one pass, which bounds memory on a large market. */
const BATCH_SERIES = 1200;

const query = (name: string): string => namedQuery(`liquidity/${name}`);

async function fill(db: Database, table: string, rows: readonly object[]): Promise<void> {
  const columns = await db.rows<{ column_name: string; column_type: string }>(`DESCRIBE ${table}`);
  // Decimals travel as text; JSON would read them as doubles.
  const shape = Object.fromEntries(
    columns.map(({ column_name, column_type }) => [
      column_name,
      column_type.endsWith('[]') ? ['VARCHAR'] : 'VARCHAR',
    ]),
  );
  const sql = `INSERT INTO ${table} SELECT unnest(row) FROM (SELECT unnest(from_json($rows, '${JSON.stringify([shape])}')) AS row)`;
  await db.run(sql, { rows: JSON.stringify(rows) });
}

/** Runs sql/liquidity over a batch of reference months, in order. */
async function measure(
  db: Database,
  calendar: Calendar,
  batch: { month: Month; inputs: LiquidityInputs }[],
  control: StepControl,
) {
  const first_day = windowStart(batch[0]?.month ?? '');
  const last_day = calendar.lastBusinessDay(batch.at(-1)?.month ?? '');
  await db.run(query('inputs'));
  await fill(
    db,
    'business_days',
    calendar.businessDays(first_day, last_day).map((date) => ({ date })),
  );
  for (const table of ['windows', 'stretches', 'listings'] as const)
    await fill(
      db,
      table,
      batch.flatMap(({ inputs }): object[] => inputs[table]),
    );
  await db.run(`CREATE OR REPLACE TEMP TABLE sessions AS ${query('sessions')}`, { first_day, last_day });
  for (const name of ['cross-thresholds', 'adjusted-days', 'adjusted-months']) {
    await control.checkpoint(name);
    await db.run(`CREATE OR REPLACE TEMP TABLE ${name.replace('-', '_')} AS ${query(name)}`);
  }

  const measured = new Map<Month, Map<string, MeasuredRow>>();
  for (const name of MEASURE_QUERIES) {
    await control.checkpoint(name);
    const rows = await db.textRows<{ reference: Month; series: string } & MeasuredRow>(query(name));
    for (const row of rows)
      Object.assign(
        cached(
          cached(measured, row.reference, () => new Map()),
          row.series,
          () => ({}),
        ),
        row,
      );
  }
  const thresholds = await db.rows<{ reference: Month; value: string; volume: string }>(
    'FROM cross_thresholds',
  );
  return {
    measured,
    thresholds: new Map(thresholds.map(({ reference, ...threshold }) => [reference, threshold])),
  };
}

async function calculate(draft: Draft<MonthEnd>, slots: Slot[], control: StepControl): Promise<void> {
  const { workspace } = draft;
  const { manifest, data } = workspace.loaded;
  const [first = '', last = ''] = [slots[0]?.from, slots.at(-1)?.to];
  const inWindow = (table: 'daily' | 'trades') => {
    const files = manifest.tables[table]?.filter(({ from = '', to = '' }) => to >= first && from <= last);
    return files?.length ? files : undefined;
  };
  await Database.with(async (db) => {
    const tables = {
      securities: manifest.tables.securities,
      daily: inWindow('daily'),
      trades: inWindow('trades'),
    };
    await createInputViews(db, workspace.store, tables, ['securities', 'daily', 'trades']);
    await db.run(query('macros'));
    const size = Math.max(1, Math.floor(BATCH_SERIES / Math.max(1, data.series.length)));
    for (let start = 0; start < slots.length; start += size) {
      const batch = slots.slice(start, start + size).map((slot) => {
        const reading = new Reading(workspace);
        return { slot, month: slot.name, reading, inputs: liquidityInputs(reading.market, slot.name) };
      });
      const { measured, thresholds } = await measure(db, data.calendar, batch, control);
      for (const { slot, month, reading, inputs } of batch) {
        draft.add(
          slot,
          reading,
          assembleMonthEnd(
            reading.market,
            month,
            inputs,
            measured.get(month) ?? new Map(),
            thresholds.get(month) ?? null,
          ),
        );
      }
    }
  });
}

/** The liquidity of every listed series at each of a year's month-ends. */
export function publishMonthEnds(
  store: Store,
  job: Job,
  { year, months }: MonthEndPlan,
  control: StepControl,
): Promise<StepResult> {
  return publish<MonthEnd>(store, job, control, {
    label: 'month-end',
    ledgerIn: (scope) => monthEndLedger(store, scope, year),
    covers: ({ entries }) => months.every((month) => entries.some(({ name }) => name === month)),
    async fill(draft) {
      const { calendar } = draft.workspace.loaded.data;
      for (const entry of draft.previous?.entries ?? []) if (!months.includes(entry.name)) draft.keep(entry);
      const slots = months.map((month) => ({
        name: month,
        from: windowStart(month),
        to: calendar.lastBusinessDay(month),
      }));
      const stale = slots.filter((slot) => !draft.reuse(slot));
      if (stale.length > 0) await calculate(draft, stale, control);
      draft.entries.sort((a, b) => compareText(a.name, b.name));
    },
  });
}
