// Kills a replay on a real Temporal server at seeded points, reruns it, and compares the store with an
// undisturbed one. Usage: npm run crash-test -- [--rounds 40] [--seed 1] [--index ID,...]
import assert from 'node:assert/strict';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { writeMarket } from '../dist/demo/market.js';
import { isRunning } from '../dist/store/presence.js';
import * as bmv from '../test/support/processes.js';

const { values: options } = parseArgs({
  options: {
    rounds: { type: 'string', default: '40' },
    seed: { type: 'string', default: '1' },
    index: { type: 'string' },
  },
});
const REPLAY = [
  'replay',
  '--from',
  '2018-09',
  '--to',
  '2019-12',
  ...(options.index ? ['--index', options.index] : []),
];
/** What each kind of round kills. Rounds take them in turn. */
const VICTIMS = [
  ['command'],
  ['worker'],
  ['server'],
  ['command', 'keeper', 'server'],
  ['keeper'],
  ['command', 'keeper'],
];

const random = xoroshiro128plus(Number(options.seed));
const folder = mkdtempSync(join(tmpdir(), 'bmv-crash-'));
const loaded = join(folder, 'loaded');

function copyOfLoaded(name) {
  cpSync(loaded, join(folder, name), { recursive: true });
  return join(folder, name);
}

const stepsDone = (store) => bmv.runsOf(store)[0]?.steps.filter(({ state }) => state === 'done').length ?? 0;

function kill(pid) {
  if (pid && isRunning(pid)) process.kill(pid, 'SIGKILL');
}

/** Point 0 falls while the server starts; point n once n steps are done. A seeded delay moves it into a step. */
async function crash(store, victims, point, delay) {
  const worker = victims.includes('worker') ? await bmv.startWorker(store) : undefined;
  const command = bmv.start(store, REPLAY);
  const reached = () => bmv.serverProcesses(store).server && stepsDone(store) >= point;
  await bmv.until('the point to kill at', () => command.code !== undefined || reached(), 5);
  await sleep(delay);
  const servers = bmv.serverProcesses(store);
  const pids = { command: command.code === undefined && command.pid, worker: worker?.pid, ...servers };
  for (const victim of victims) kill(pids[victim]);
  const done = stepsDone(store);
  await bmv.until('the command to end', () => command.code !== undefined);
  // With its keeper alive, a command that loses a worker or the server finishes by itself.
  if (!victims.includes('command') && !victims.includes('keeper'))
    assert.equal(command.code, 0, command.stderr);
  await bmv.until(
    'the server to end by itself',
    () => !Object.values(servers).some((pid) => pid && isRunning(pid)),
  );
  return { done, code: command.code };
}

async function round(number, steps, expected) {
  const victims = VICTIMS[(number - 1) % VICTIMS.length];
  const store = copyOfLoaded(`round-${number}`);
  const { done, code } = await crash(
    store,
    victims,
    uniformInt(random, 0, steps - 3),
    uniformInt(random, 0, 40),
  );
  await bmv.succeed(store, ['verify']);
  await bmv.succeed(store, bmv.runsOf(store).length > 0 ? ['rerun', 'last'] : REPLAY);
  assert.deepEqual(bmv.storedBytes(store), expected);
  await bmv.succeed(store, ['verify']);
  assert.deepEqual(Object.values(bmv.serverProcesses(store)).filter(Boolean), []);
  console.log(
    `round ${number}: killed ${victims.join(', ')} after ${done} of ${steps} steps, exit ${code}: same bytes`,
  );
  rmSync(store, { recursive: true });
}

try {
  // Some indices look back twelve months from their first review.
  await writeMarket(join(folder, 'market'), { ...bmv.SMALL_MARKET, from: '2017-07' });
  await bmv.succeed(loaded, ['load', join(folder, 'market'), '--in-process']);
  // A step that was lost in a kill is missed after seconds, not after half a minute.
  writeFileSync(
    join(loaded, 'temporal.yaml'),
    'steps: { heartbeatTimeout: 4s, retry: { initialInterval: 100ms } }',
  );
  const undisturbed = copyOfLoaded('undisturbed');
  await bmv.succeed(undisturbed, REPLAY);
  const [steps, expected] = [stepsDone(undisturbed), bmv.storedBytes(undisturbed)];
  for (let number = 1; number <= Number(options.rounds); number++) await round(number, steps, expected);
  rmSync(folder, { recursive: true });
} catch (error) {
  console.error(error, `\nSeed ${options.seed} failed. The stores are kept in ${folder}.`);
  process.exitCode = 1;
} finally {
  bmv.killLeftovers();
}
