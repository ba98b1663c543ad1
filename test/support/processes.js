// Runs bmv, here or as a process. Plain JavaScript, because scripts/crash-test.js runs it without a test runner.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import pLimit from 'p-limit';
import { main } from '../../dist/cli/main.js';
import { isRunning } from '../../dist/store/running/presence.js';
import { Journal } from '../../dist/store/running/journal.js';
import { Store } from '../../dist/store/store.js';

const BIN = fileURLToPath(new URL('../../dist/cli/bin.js', import.meta.url));
/** Only catches a hang. */
const PATIENCE = 120_000;

/** Never the developer's own cluster or settings, and never a quiet fall back to in-process. */
const environment = (own) => ({
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(TEMPORAL_|BMV_(STORE|TEMPORAL_CONFIG))/.test(name)),
  ),
  TEMPORAL_CONFIG_FILE: fileURLToPath(new URL('no-profile.toml', import.meta.url)),
  BMV_REQUIRE_TEMPORAL: '1',
  ...own,
});

export const SMALL_MARKET = { seed: 5, from: '2018-02', to: '2019-03', series: 20, trades: 0 };

const children = new Set();

/**
 * Starts a command as a process. `stdout` and `stderr` grow as it runs; `ended` resolves with its exit code too.
 * With `keep`, it is not among the leftovers of a test.
 */
export function spawnCommand(args, { env = {}, cwd = undefined, flags = [], keep = false } = {}) {
  const child = spawn(process.execPath, [...flags, BIN, ...args], {
    env: environment(env),
    cwd,
  });
  if (!keep) children.add(child);
  const command = {
    pid: child.pid,
    stdout: '',
    stderr: '',
    code: undefined,
    kill: (signal) => child.kill(signal),
  };
  child.stdout.setEncoding('utf8').on('data', (text) => (command.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (command.stderr += text));
  const ended = new Promise((resolve) =>
    child.on('close', (code, signal) => {
      children.delete(child);
      command.code = code ?? signal;
      resolve({ code: command.code, stdout: command.stdout, stderr: command.stderr });
    }),
  );
  return Object.assign(command, { ended });
}

export const start = (store, args, options = {}) => spawnCommand(['--store', store, ...args], options);

export const killLeftovers = () => children.forEach((child) => child.kill('SIGKILL'));

/** A command takes the whole process: its streams, variables, folder and exit code. */
const inTurn = pLimit(1);

async function runHere(args, { env, cwd = process.cwd(), onPrint }) {
  const before = { env: process.env, exitCode: process.exitCode };
  const [folder, printed] = [process.cwd(), { stdout: '', stderr: '' }];
  const restores = Object.keys(printed).map((name) => {
    const { write, isTTY } = process[name];
    const keep = (text) => ((printed[name] += text), onPrint?.(name, text), true);
    Object.assign(process[name], { write: keep, isTTY: false });
    return () => Object.assign(process[name], { write, isTTY });
  });
  try {
    Object.assign(process, { env: environment(env), exitCode: 0 }).chdir(cwd);
    await main([process.execPath, BIN, ...args]);
    return { code: process.exitCode, ...printed };
  } finally {
    for (const restore of restores) restore();
    Object.assign(process, before).chdir(folder);
  }
}

/** `onPrint` hears what it writes to either stream, in order. */
export const bmvHere = (args, options) => inTurn(runHere, args, options);

/** Any other variable may be one that Node or a module reads only as it starts. */
const READ_BY_EACH_COMMAND = /^BMV_(STORE|TEMPORAL_\w+|REQUIRE_TEMPORAL)$/;

/** Resolves with a command's exit code and output. A process costs up to three seconds, so it runs here if it can. */
export const bmv = (args, { env = {}, cwd = undefined } = {}) =>
  Object.keys(env).every((name) => READ_BY_EACH_COMMAND.test(name))
    ? bmvHere(args, { env, cwd })
    : spawnCommand(args, { env, cwd }).ended;

export const bmvOn = (store, args, options = {}) => bmv(['--store', store, ...args], options);

export async function succeed(store, args, options = {}) {
  const result = await bmvOn(store, args, options);
  if (result.code !== 0) throw new Error(`bmv ${args.join(' ')} exited ${result.code}: ${result.stderr}`);
  return result;
}

/** Resolves with the first true value of `look`. */
export async function until(what, look, every = 150) {
  for (const limit = Date.now() + PATIENCE; Date.now() < limit; await sleep(every)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

export async function startWorker(store, options = {}) {
  const worker = start(store, ['worker'], options);
  await until('the worker', () => worker.stderr.includes('worker ready') || worker.code !== undefined);
  if (worker.code !== undefined) throw new Error(`The worker exited ${worker.code}: ${worker.stderr}`);
  return worker;
}

/** Every run of the journal with its steps, oldest first. */
export function runsOf(store) {
  const journal = new Journal(Store.open(store));
  return journal
    .recent(1000)
    .map((record) => ({ ...record, steps: journal.steps(record) }))
    .reverse();
}

/** The ids of the dev server and its keeper, as far as they are running. */
export function serverProcesses(store) {
  const read = (...path) => {
    try {
      return readFileSync(join(store, 'server', ...path), 'utf8');
    } catch {
      return 'null';
    }
  };
  const keepers = Store.open(store)
    .list('server', 'processes')
    .filter((id) => id.startsWith('server-'))
    .map((id) => JSON.parse(read('processes', id))?.pid);
  const running = (pid) => pid && isRunning(pid);
  return { server: [JSON.parse(read('pid') || 'null')].find(running), keeper: keepers.find(running) };
}

/** The hash of every file that is part of a version, by path. */
export function storedBytes(store, alsoIn = []) {
  const paths = ['data', 'objects', 'results', ...alsoIn]
    .filter((folder) => existsSync(join(store, folder)))
    .flatMap((folder) =>
      readdirSync(join(store, folder), { recursive: true }).map((name) => join(folder, name)),
    )
    .filter((path) => statSync(join(store, path)).isFile());
  const hash = (path) =>
    createHash('sha256')
      .update(readFileSync(join(store, path)))
      .digest('hex');
  return Object.fromEntries(paths.sort().map((path) => [path, hash(path)]));
}
