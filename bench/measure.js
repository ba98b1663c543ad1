// Times whole processes and takes medians.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { liveWorkers } from '../dist/store/running/presence.js';
import { Store } from '../dist/store/store.js';

export const here = (name) => fileURLToPath(new URL(name, import.meta.url));
/** Generated markets and the peer stay here between runs. */
export const WORK = here('.work');
mkdirSync(WORK, { recursive: true });

export function timed(program, args, env = {}) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    env: { ...process.env, ...env },
  });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} exited ${status}:\n${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout };
}

/** A Node process, with its peak memory. */
export function node(script, ...args) {
  const file = join(WORK, 'peak');
  const result = timed(process.execPath, ['--require', here('peak-memory.cjs'), script, ...args], {
    BENCH_PEAK: file,
    BMV_REQUIRE_TEMPORAL: '1',
  });
  return { ...result, megabytes: Number(readFileSync(file, 'utf8')) / 1024 };
}

export const bmv = (store, ...args) => node(here('../dist/cli/bin.js'), ...args, '--store', store);

/** Does some work while that many workers serve the store. */
export async function withWorkers(store, count, work) {
  const args = [here('../dist/cli/bin.js'), 'worker', '--store', store];
  const workers = Array.from({ length: count }, () => spawn(process.execPath, args, { stdio: 'ignore' }));
  const ended = workers.map((worker) => once(worker, 'exit'));
  try {
    while (liveWorkers(Store.open(store)).length < count) {
      if (workers.some(({ exitCode }) => exitCode !== null)) throw new Error('A worker did not start.');
      await sleep(200);
    }
    return work();
  } finally {
    for (const worker of workers) worker.kill();
    await Promise.all(ended);
  }
}

/** Several processes in a row, as one piece of work. */
export const together = (...results) => ({
  seconds: results.reduce((total, { seconds }) => total + seconds, 0),
  megabytes: Math.max(...results.map(({ megabytes }) => megabytes)),
});

export function emptyStore(name) {
  const path = join(WORK, `store-${name}`);
  rmSync(path, { recursive: true, force: true });
  return path;
}

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Runs `round` several times. It measures the sides of a comparison in turn, so that a slow spell hits them all. */
export function medians(runs, round) {
  const rounds = Array.from({ length: runs }, (_, i) => round(i));
  const of = (side, field) => median(rounds.map((one) => one[side][field]));
  return Object.fromEntries(
    Object.keys(rounds[0]).map((side) => [
      side,
      { seconds: of(side, 'seconds'), megabytes: of(side, 'megabytes') },
    ]),
  );
}
