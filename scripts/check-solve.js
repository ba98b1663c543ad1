// Holds "bmv solve" to the real baskets of the IPC, in a store with nothing but official levels and closes.
// Usage: node scripts/check-solve.js DIR, where DIR has ipc-2024-2026/. check-real.js calls checkSolve(DIR).
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { solve } from '../dist/analysis/solve/solve.js';
import { assetPath } from '../dist/store/assets.js';
import { Store } from '../dist/store/store.js';

/** What the official level is known to reveal in each: steps in basis points, bad days, and missing share events. */
const STRETCHES = [
  {
    review: '2024-12',
    to: '2025-02-26',
    steps: { '2025-01-15': -3.93 },
    badDays: ['2025-02-10', '2025-02-19'],
  },
  { review: '2025-12', to: '2026-02-24', steps: { '2026-01-15': -10.1 } },
  { review: '2026-06', to: '2026-09-18', splits: ['GMEXICOB 2026-08-27'] },
];

export async function checkSolve(folder) {
  const table = (review, name) =>
    parse(readFileSync(join(folder, 'ipc-2024-2026', review, name)), { columns: true });
  const history = STRETCHES.flatMap(({ review }) => table(review, 'historico.csv'));
  const scratch = mkdtempSync(join(tmpdir(), 'bmv-solve-'));
  try {
    // MEXTRAC, a fund that tracks the index, stays among the series to choose from.
    const closes = history.flatMap(({ fecha, ...row }) =>
      Object.entries(row).flatMap(([series, close]) =>
        close && series !== 'IPC' ? `${fecha},${series},${close},1000` : [],
      ),
    );
    const files = {
      'daily.csv': ['date,series,close,volume', ...closes],
      'official_levels.csv': ['index,date,level', ...history.map(({ fecha, IPC }) => `ipc,${fecha},${IPC}`)],
    };
    for (const [name, lines] of Object.entries(files)) writeFileSync(join(scratch, name), lines.join('\n'));
    const paths = Object.keys(files).map((name) => join(scratch, name));
    const root = join(scratch, 'store');
    const load = spawnSync(
      process.execPath,
      [assetPath('dist/cli/bin.js'), 'load', ...paths, '--in-process', '--store', root],
      {
        encoding: 'utf8',
      },
    );
    assert.equal(load.status, 0, load.stderr);
    const store = Store.open(root);

    for (const { review, to, steps = {}, badDays = [], splits = [] } of STRETCHES) {
      const list = table(review, 'constituents.csv');
      const from = list[0].date;
      const first = history.find(({ fecha }) => fecha === from);
      const values = new Map(list.map((row) => [row.series, row.index_shares * first[row.series]]));
      const total = [...values.values()].reduce((sum, value) => sum + value);
      const solved = await solve(store, { index: 'ipc', from, to });
      assert.deepEqual(solved.members.map(({ series }) => series).sort(), [...values.keys()].sort());
      const worst =
        1e4 *
        Math.max(
          ...solved.members.map(({ series, weight }) => Math.abs(weight - values.get(series) / total)),
        );
      console.log(
        `Solved from ${solved.days} levels, the IPC of ${review} is within ${worst.toFixed(2)} bp a weight.`,
      );
      assert.ok(worst <= 0.5);
      assert.deepEqual(
        solved.steps.map(({ date }) => date),
        Object.keys(steps),
      );
      for (const { date, size } of solved.steps) assert.ok(Math.abs(size * 1e4 - steps[date]) < 0.05);
      assert.deepEqual(
        solved.badDays.map(({ date }) => date),
        badDays,
      );
      const named = solved.warnings
        .filter(({ series }) => series)
        .map(({ series, dates }) => `${series} ${dates}`);
      assert.deepEqual(named, splits);
    }
    await assert.rejects(
      solve(store, { index: 'ipc', from: '2026-06-19', to: '2026-10-29' }),
      /review of 2026-09/,
    );
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await checkSolve(process.argv[2]);
