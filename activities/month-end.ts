import { groupBy } from '../methodology/collections.js';
import { compareText, monthOf, type Day, type Month } from '../methodology/dates.js';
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

/** The files of sql/liquidity in the order they run. Each makes the table of its name. */
const QUERIES = [
  'sessions',
  'cross-thresholds',
  'adjusted-days',
  'adjusted-months',
  'mdtv',
  'mtvr',
  'vwap',
  'days-traded',
  'traded-value',
  'turnover',
];
/** Reference months x series measured in one pass, which bounds memory on a large market. */
const BATCH_LISTINGS = 1200;

const query = (name: string): string => namedQuery(`liquidity/${name}`);

async function measure(db: Database, batch: readonly LiquidityInputs[], control: StepControl) {
  for (const name of ['businessDays', 'windows', 'stretches', 'listings'] as const) {
    await db.run(`SET VARIABLE ${name} = $json`, {
      json: JSON.stringify(batch.flatMap((inputs): unknown[] => inputs[name])),
    });
  }
  await db.run(query('inputs'));
  for (const name of QUERIES) {
    await control.checkpoint(name);
    await db.run(`CREATE OR REPLACE TEMP TABLE ${name.replace('-', '_')} AS ${query(name)}`);
  }
  const rows = await db.textRows<{ month: Month; series: string } & MeasuredRow>(query('month-end'));
  const thresholds = await db.rows<{ reference: Day; value: string; volume: string }>(
    'FROM cross_thresholds',
  );
  return {
    measured: groupBy(rows, ({ month }) => month),
    thresholds: new Map(thresholds.map(({ reference, ...threshold }) => [monthOf(reference), threshold])),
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
    const size = Math.max(1, Math.floor(BATCH_LISTINGS / Math.max(1, data.series.length)));
    for (let start = 0; start < slots.length; start += size) {
      const batch = slots.slice(start, start + size).map((slot) => {
        const reading = new Reading(workspace);
        return { slot, month: slot.name, reading, inputs: liquidityInputs(reading.market, slot.name) };
      });
      const { measured, thresholds } = await measure(
        db,
        batch.map(({ inputs }) => inputs),
        control,
      );
      for (const { slot, month, reading, inputs } of batch) {
        draft.add(
          slot,
          reading,
          assembleMonthEnd(
            reading.market,
            month,
            inputs,
            new Map(measured.get(month)?.map((row) => [row.series, row])),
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
