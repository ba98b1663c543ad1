// Runs a folder of worked cases through the command line and compares every answer.
// Usage: npm run conformance -- DIR [--in-process]
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import pLimit from 'p-limit';
import { buildProgram } from '../dist/cli/main.js';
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

const inTurn = pLimit(1);

/** What the command prints. It runs in this process, since starting one for each answer would take most of the time. */
const printedBy = (args) =>
  inTurn(async () => {
    const { write } = process.stdout;
    let printed = '';
    process.stdout.write = (text) => Boolean((printed += text));
    try {
      await buildProgram().parseAsync(args, { from: 'user' });
      return printed;
    } finally {
      process.stdout.write = write;
    }
  });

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
    const found = await printedBy(['show', ...key.split(' '), '--format', 'json', '--store', store]).then(
      (stdout) => differences(answer, JSON.parse(stdout)),
      (error) => [error.message],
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
    [passed, failed] = [passed + answers - failures.length, failed + failures.length];
    return [`${path}: ${answers - failures.length} of ${answers} answers match`, ...failures].join('\n');
  } catch (error) {
    failed++;
    return `${path}: ${error.message}`;
  } finally {
    rmSync(store, { recursive: true, force: true });
  }
}
const threeAtOnce = pLimit(3);
for (const report of await Promise.all(cases.map((path) => threeAtOnce(check, path)))) console.log(report);
console.log(`conformance: ${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
