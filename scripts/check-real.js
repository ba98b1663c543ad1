// Holds the product to real data that the project cannot ship.
// Usage: node scripts/check-real.js DIR, where DIR has xmex-sessions.csv and the input tables in bmv-2018-2020/.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { assetPath, bmvCalendar } from '../dist/store/assets.js';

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
  const result = spawnSync(process.execPath, [assetPath('dist/cli/bin.js'), ...args, '--store', store], {
    encoding: 'utf8',
  });
  assert.equal(result.status, status, result.stderr);
  return result;
}

try {
  const { stderr } = bmv(0, 'load', join(folder, 'bmv-2018-2020'));
  bmv(0, 'replay', '--from', '2018-09', '--to', '2020-08', '--index', 'ipc');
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
} finally {
  rmSync(store, { recursive: true, force: true });
}
