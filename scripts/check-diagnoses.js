// Holds "bmv reconcile" to what the official level is known to reveal in three real stretches of the IPC.
// Usage: node scripts/check-diagnoses.js DIR, where DIR has ipc-2024-2026/. check-real.js calls checkDiagnoses(DIR).
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { writeCorrections } from '../dist/analysis/reconcile/corrections.js';
import { reconcile } from '../dist/analysis/reconcile/reconcile.js';
import { load } from '../dist/ingest/load.js';
import { Published } from '../dist/ledger/reading/published.js';
import { runCalculation } from '../dist/runtime/run.js';
import { Store } from '../dist/store/store.js';

const TOLERANCES = { members: 0, weight: '0.0005', return: '0.0002', level: '0.001' };

/** The files give dollar dividends no amount. Only this one falls between two levels of the IRT. */
const IN_PESOS = { 'VESTA 2025-01-14': 0.383 };

/** What must be named, with its value, and what may stay once that is loaded. */
const STRETCHES = [
  {
    review: '2024-12',
    named: { 'mistyped-event FEMSAUBD 2025-01-15': 0.7701 },
    badDays: ['2025-02-10', '2025-02-19'],
  },
  { review: '2025-12', named: { 'mistyped-event FEMSAUBD 2026-01-15': 2.5271 } },
  {
    review: '2026-06',
    named: { 'missing-event GMEXICOB 2026-08-27': 0.00516 },
    staying: ['unknown-review null 2026-09-21'],
  },
];

/** The stretch's files as input tables. */
function writeInputs(source, folder) {
  const table = (name) => parse(readFileSync(join(source, name)), { columns: true });
  const history = table('historico.csv');
  const closes = history.flatMap(({ fecha, ...row }) =>
    Object.entries(row).flatMap(([series, close]) =>
      close && !['IPC', 'MEXTRAC'].includes(series) ? `${fecha},${series},${close},1000` : [],
    ),
  );
  const dividends = table('dividendos_historicos.csv')
    .map((row) => ({ ...row, amount: row.dividendo || IN_PESOS[`${row.simbolo} ${row.fecha_ex}`] }))
    .filter(({ amount }) => amount)
    .map((row) => `${row.fecha_ex},${row.simbolo},dividend,${row.amount}`);
  const total = existsSync(join(source, 'official_levels.csv')) ? table('official_levels.csv') : [];
  const files = {
    daily: ['date,series,close,volume', ...closes],
    events: ['date,series,type,amount', ...dividends],
    official_levels: [
      'index,date,level,variant',
      ...history.map(({ fecha, IPC }) => `ipc,${fecha},${IPC},pr`),
      ...total.map(({ date, level }) => `ipc,${date},${level},tr`),
    ],
    constituents: [readFileSync(join(source, 'constituents.csv'), 'utf8')],
  };
  mkdirSync(folder);
  for (const [name, lines] of Object.entries(files))
    writeFileSync(join(folder, `${name}.csv`), lines.join('\n'));
  return history.at(-1).fecha.slice(0, 7);
}

const keyOf = ({ kind, series, from }) => `${kind} ${series} ${from}`;

export async function checkDiagnoses(folder) {
  const scratch = mkdtempSync(join(tmpdir(), 'bmv-diagnoses-'));
  try {
    for (const { review, named, staying = [], badDays = [] } of STRETCHES) {
      const [inputs, corrections, root] = ['inputs', 'corrections', 'store'].map((name) =>
        join(scratch, name + review),
      );
      const to = writeInputs(join(folder, 'ipc-2024-2026', review), inputs);
      const store = Store.openOrCreate(root);
      const reconciledWith = async (path) => {
        await load(store, { paths: [path] });
        await runCalculation(
          store,
          { kind: 'replay', from: review, to, followOfficial: true },
          { inProcess: true },
        );
        return reconcile(new Published(store), 'ipc@official', TOLERANCES);
      };
      const before = await reconciledWith(inputs);
      await writeCorrections(new Published(store), before, corrections);
      const after = await reconciledWith(corrections);
      const isBadDay = ({ kind, from }) => kind === 'bad-close' && badDays.includes(from);
      const others = ({ diagnoses }) => diagnoses.filter((one) => !isBadDay(one)).map(keyOf);
      assert.deepEqual(others(before), [...Object.keys(named), ...staying]);
      assert.deepEqual(
        before.diagnoses.filter(isBadDay).map(({ from }) => from),
        badDays,
      );
      for (const [key, value] of Object.entries(named)) {
        const found = before.diagnoses.find((one) => keyOf(one) === key);
        assert.ok(Math.abs(found.value / value - 1) < 0.005, found.message);
      }
      assert.deepEqual(others(after), staying);
      console.log(
        `From ${review} the official level names ${Object.keys(named).join(', ')}, and its correction clears it.`,
      );
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await checkDiagnoses(process.argv[2]);
