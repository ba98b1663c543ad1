// Runs a folder of worked cases through the command line and compares every answer.
// Usage: npm run conformance -- DIR [--in-process]
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { differences } from './compare-answers.js';

const BIN = fileURLToPath(new URL('../dist/cli/bin.js', import.meta.url));
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { 'in-process': { type: 'boolean' } },
});
const folder = positionals[0] && resolve(process.env.INIT_CWD ?? '.', positionals[0]);
const isCase = (path) => existsSync(join(path, 'expected.json'));
const cases =
  folder && existsSync(folder)
    ? [folder, ...readdirSync(folder).map((name) => join(folder, name))].filter(isCase)
    : [];
if (cases.length === 0) {
  console.error('Usage: npm run conformance -- DIR, where each case in DIR has input/ and expected.json');
  process.exit(2);
}

/** The replay that produces a case's answers: its indices, from its first review to its last level. */
function replayFor(expected) {
  const keys = Object.keys(expected).map((key) => key.split(' '));
  const indices = new Set(keys.filter(([what]) => what !== 'liquidity').map(([, index]) => index));
  const months = Object.values(expected)
    .flat()
    .map((answer) => (answer.review ?? answer.date ?? answer.referenceDate).slice(0, 7))
    .sort();
  return ['replay', '--from', months[0], '--to', months.at(-1), '--index', [...indices].join(',') || 'ipc'];
}

async function runCase(path, store) {
  const bmv = (args) =>
    promisify(execFile)(process.execPath, [BIN, ...args, '--store', store], { maxBuffer: 1 << 28 });
  const mode = values['in-process'] ? ['--in-process'] : [];
  const expected = JSON.parse(readFileSync(join(path, 'expected.json'), 'utf8'));
  await bmv(['load', join(path, 'input'), ...mode]);
  // A worked case is sound, so nothing in it may be held.
  await bmv([...replayFor(expected), '--strict', ...mode]);
  const failures = [];
  for (const [key, answer] of Object.entries(expected)) {
    const found = await bmv(['show', ...key.split(' '), '--format', 'json']).then(
      ({ stdout }) => differences(answer, JSON.parse(stdout)),
      (error) => [error.stderr.trim()],
    );
    if (found.length > 0) failures.push(`  ${key}: ${found.length} difference(s), first ${found[0]}`);
  }
  return { answers: Object.keys(expected).length, failures };
}

let [passed, failed] = [0, 0];
async function check(path) {
  const store = mkdtempSync(join(tmpdir(), 'bmv-case-'));
  try {
    const { answers, failures } = await runCase(path, store);
    console.log(
      [`${path}: ${answers - failures.length} of ${answers} answers match`, ...failures].join('\n'),
    );
    [passed, failed] = [passed + answers - failures.length, failed + failures.length];
  } catch (error) {
    console.log(`${path}: ${error.message}`);
    failed++;
  } finally {
    rmSync(store, { recursive: true, force: true });
  }
}
const AT_ONCE = 3;
for (let i = 0; i < cases.length; i += AT_ONCE) await Promise.all(cases.slice(i, i + AT_ONCE).map(check));
console.log(`conformance: ${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
