// Holds the product to real data that the project cannot ship.
// Usage: node scripts/check-real.js DIR, where DIR has xmex-sessions.csv, ipc-2026-09-weights.csv, the input tables in
// bmv-2018-2020/, the stretches in ipc-2024-2026/, and the downloads in yahoo-2018-2020/ and as-downloaded/.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { assetPath, bmvCalendar } from '../dist/store/assets.js';
import { checkDiagnoses } from './check-diagnoses.js';
import { checkHoldings } from './check-holdings.js';
import { checkSolve } from './check-solve.js';

const [folder] = process.argv.slice(2);
const sessions = readFileSync(join(folder, 'xmex-sessions.csv'), 'utf8')
  .split('\n')
  .map((line) => line.slice(0, 10))
  .filter((day) => day >= '2007');
assert.deepEqual(bmvCalendar().businessDays('2007-01-01', sessions.at(-1)), sessions);
console.log(
  `The calendar equals the exchange's ${sessions.length} sessions from 2007 to ${sessions.at(-1)}.`,
);

const store = mkdtempSync(join(tmpdir(), 'bmv-real-'));
function bmv(status, ...args) {
  const result = spawnSync(process.execPath, [assetPath('dist/cli/bin.js'), '--store', store, ...args], {
    encoding: 'utf8',
  });
  assert.equal(result.status, status, result.stderr);
  return result;
}

/** A market whose only difference between members is their size of September 2026, in a store of its own. */
function weightsOf2026(rows) {
  const input = join(store, 'input-2026');
  const days = bmvCalendar().businessDays('2026-02-01', '2026-09-18');
  const files = {
    securities: ['series,issuer,type', ...rows.map(({ series }) => `${series},${series},equity`)],
    shares: [
      'date,series,shares,float',
      ...rows.map((row) => `2026-01-02,${row.series},${Math.round(row.uncapped_estimate * 1e11)},1`),
    ],
    daily: [
      'date,series,close,volume',
      ...days.flatMap((day) => rows.map(({ series }) => `${day},${series},100,50000000`)),
    ],
  };
  mkdirSync(input);
  for (const [name, lines] of Object.entries(files))
    writeFileSync(join(input, `${name}.csv`), lines.join('\n'));
  const own = ['--store', join(store, 'store-2026')];
  bmv(0, 'load', input, '--in-process', ...own);
  bmv(0, 'run', 'review', '2026-09', '--index', 'ipc', '--in-process', ...own);
  return JSON.parse(bmv(0, 'show', 'review', 'ipc', '--format', 'json', ...own).stdout);
}

/** A store of its own that follows NAFTRAC's holdings with these prices. */
function follow(name, prices, ...range) {
  const own = ['--store', join(store, name)];
  bmv(
    0,
    'load',
    ...['as-downloaded/naftrac', ...prices].map((path) => join(folder, path)),
    '--in-process',
    ...own,
  );
  bmv(0, 'replay', '--follow-official', ...range, '--in-process', ...own);
  return { own };
}

try {
  const rows = parse(readFileSync(join(folder, 'ipc-2026-09-weights.csv')), { columns: true });
  const review = weightsOf2026(rows);
  const weights = new Map(review.members.map(({ series, weight }) => [series, weight]));
  const worst = (column) => Math.max(...rows.map((row) => Math.abs(weights.get(row.series) - row[column])));
  console.log(
    `The IPC of 2026-09 is within ${(worst('official_weight') * 10_000).toFixed(1)} bp of the official weights.`,
  );
  assert.equal(review.priceDate, '2026-09-02');
  assert.ok(worst('least_squares_of_estimate') < 1e-8 && worst('official_weight') <= 0.0045);

  const { stderr } = bmv(0, 'load', join(folder, 'bmv-2018-2020'), '--in-process');
  bmv(0, 'replay', '--from', '2018-09', '--to', '2020-08', '--index', 'ipc', '--in-process');
  // The data has real flaws, so it is beyond the default tolerances.
  const reconciled = bmv(1, 'reconcile', 'ipc').stdout;
  for (const flaw of ['BSMXB', 'KOFL', 'BOLSAA', '2019-12-31', 'ORBIA*', '2020-03 review']) {
    assert.ok(stderr.includes(flaw) && reconciled.includes(flaw), `load and reconcile both name ${flaw}`);
  }
  const { members, levels } = JSON.parse(bmv(1, 'reconcile', 'ipc', '--format', 'json').stdout);
  const error = Number(levels[0].medianAbsoluteReturnError) * 10_000;
  console.log(
    `The IPC has ${members.matched} of the ${members.withData} official members with data, and a median daily return error of ${error.toFixed(1)} bp.`,
  );
  assert.ok(members.matched >= 130 && error <= 3);

  const followed = follow(
    'official',
    ['bmv-2018-2020/daily.csv', 'bmv-2018-2020/official_levels.csv'],
    '--from',
    '2018-09',
  );
  const [official] = JSON.parse(
    bmv(1, 'reconcile', 'ipc@official', '--format', 'json', ...followed.own).stdout,
  ).levels;
  const followedError = Number(official.medianAbsoluteReturnError) * 10_000;
  console.log(`The official basket has a median daily return error of ${followedError.toFixed(1)} bp.`);
  // Up to 6.6% of its weight has no prices. docs/performance.md shows that this sets the floor.
  assert.ok(followedError <= 2.4);
  await checkHoldings(folder, join(store, 'official'));

  const { own } = follow('yahoo', ['yahoo-2018-2020', 'as-downloaded/yahoo/^MXX.csv']);
  bmv(0, 'report', '--out', join(store, 'report'), ...own);
  const page = readFileSync(join(store, 'report/indices/ipc@official.en.html'), 'utf8');
  assert.match(page, /without prices are left out: [^<]*AMXL/);
  assert.match(page, /closes of ALFAA are on another scale/);
  assert.doesNotMatch(page, /AMXB/);
  console.log('The downloads reach a report that names the missing and the rescaled series.');
} finally {
  rmSync(store, { recursive: true, force: true });
}

await checkDiagnoses(folder);
await checkSolve(folder);
