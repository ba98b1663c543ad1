// Kills a replay, a load or scheduled closes on a real Temporal server at seeded points, lets the work finish, and
// compares the store with an undisturbed one.
// Usage: npm run crash-test -- [--rounds 40] [--seed 1] [--index ID,...] [--series 70] [--jobs 1]
import assert from 'node:assert/strict';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect, parseArgs } from 'node:util';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { writeMarket } from '../dist/demo/market.js';
import { load } from '../dist/ingest/load.js';
import { runCalculation } from '../dist/runtime/run.js';
import { isRunning } from '../dist/store/running/presence.js';
import { Store } from '../dist/store/store.js';
import { verifyStore } from '../dist/store/upkeep/verify.js';
import * as bmv from '../test/support/processes.js';

const { values: options } = parseArgs({
  options: {
    rounds: { type: 'string', default: '40' },
    seed: { type: 'string', default: '1' },
    index: { type: 'string' },
    series: { type: 'string', default: '70' },
    jobs: { type: 'string', default: '1' },
  },
});
/** The history ends on the first day. The others are closed by the schedule, with a review pending. */
const [LAST_LOADED, ...CLOSES] = ['2019-03-12', '2019-03-13', '2019-03-14'];
const HISTORY = { kind: 'replay', from: '2018-09', to: '2019-03', indices: options.index?.split(',') };
const REPLAY = [
  'replay',
  '--from',
  HISTORY.from,
  '--to',
  HISTORY.to,
  ...(options.index ? ['--index', options.index] : []),
];
/** What each kind of round kills. A schedule has no command and a load no worker but its command, so there they are one. */
const VICTIMS = [
  ['command'],
  ['worker'],
  ['server'],
  ['command', 'keeper', 'server'],
  ['keeper'],
  ['command', 'keeper'],
];
// A step that was lost in a kill is missed after seconds, not after half a minute.
const SETTINGS = `steps: { heartbeatTimeout: 3s, retry: { initialInterval: 100ms } }
inbox: { settleFor: 0s }
schedules: { close: { cron: 0 17 * * MON-FRI 2019, strict: false }, month-end: false, review: false }`;

const folder = mkdtempSync(join(tmpdir(), 'bmv-crash-'));
const [market, later, loaded, published, queued] = ['market', 'later', 'loaded', 'published', 'queued'].map(
  (name) => join(folder, name),
);

function copy(store, to) {
  cpSync(store, to, { recursive: true });
  return to;
}

const bytesOf = (store) => bmv.storedBytes(store, ['pro-forma', 'outbox']);
const verify = (store) => assert.deepEqual(verifyStore(Store.open(store)).problems, []);
const isGone = (pids) => !pids.some((pid) => pid && isRunning(pid));
const scheduled = (store) => bmv.runsOf(store).filter(({ task }) => task.kind === 'scheduled');
const doneIn = (runs) => runs.flatMap(({ steps }) => steps).filter(({ state }) => state === 'done').length;

async function inProcess(store, task) {
  const { outcome, steps } = await runCalculation(Store.open(store), task, { inProcess: true });
  assert.equal(outcome, 'succeeded', JSON.stringify(steps));
}

/** Each kind of work: the store it starts from, how far it has come, and how it is finished after a kill. */
async function prepare() {
  // Some indices look back twelve months from their first review.
  await writeMarket(market, { ...bmv.SMALL_MARKET, from: '2017-07', series: Number(options.series) });
  mkdirSync(later);
  for (const file of ['daily.csv', 'fx.csv']) {
    const [header, ...rows] = readFileSync(join(market, file), 'utf8').trim().split('\n');
    const write = (to, wanted) =>
      writeFileSync(join(to, file), [header, ...rows.filter((row) => wanted(row.slice(0, 10)))].join('\n'));
    write(later, (day) => CLOSES.includes(day));
    write(market, (day) => day <= LAST_LOADED);
  }
  await load(Store.openOrCreate(loaded), { paths: [market] });
  writeFileSync(join(loaded, 'temporal.yaml'), SETTINGS);
  await inProcess(copy(loaded, published), HISTORY);

  const extended = copy(loaded, join(folder, 'extended'));
  const startedAt = Date.now();
  await load(Store.open(extended), { paths: [later] });
  const loadTakes = Date.now() - startedAt;

  copy(later, join(copy(published, queued), 'inbox'));
  const delivered = copy(queued, join(folder, 'delivered'));
  async function closedIn(order) {
    const store = copy(delivered, mkdtempSync(join(folder, 'closed-')));
    for (const day of order)
      await inProcess(store, { kind: 'scheduled', schedule: 'close', day, strict: false });
    return store;
  }
  const closed = await closedIn(CLOSES);
  await bmv.succeed(queued, ['schedule', 'apply']);
  await bmv.succeed(queued, ['schedule', 'backfill', 'close', '--from', CLOSES[0], '--to', CLOSES.at(-1)]);

  const replay = {
    name: 'a replay',
    from: loaded,
    args: REPLAY,
    expected: bytesOf(published),
    lastPoint: doneIn(bmv.runsOf(published)) - 3,
    longestDelay: 40,
    progress: (store) => doneIn(bmv.runsOf(store)),
    finish: (store) => bmv.succeed(store, bmv.runsOf(store).length > 0 ? ['rerun', 'last'] : REPLAY),
  };
  const closes = {
    name: 'scheduled closes',
    from: queued,
    args: ['worker'],
    expected: bytesOf(closed),
    ifOvertaken: () => closedIn(CLOSES.toReversed()).then(bytesOf),
    lastPoint: doneIn(scheduled(closed)) - 2,
    longestDelay: 200,
    progress: (store) => doneIn(scheduled(store)),
    // Nobody reruns anything: a worker that is started again must be enough.
    async finish(store, survivor) {
      const worker = survivor ?? (await bmv.startWorker(store));
      await bmv.until('the closes', () => scheduled(store).filter(({ end }) => end).length === CLOSES.length);
      assert.deepEqual(
        scheduled(store).map(({ task, end }) => [task.day, end?.outcome]),
        CLOSES.map((day) => [day, 'succeeded']),
      );
      worker.kill('SIGTERM');
      await worker.ended;
    },
  };
  const loading = {
    name: 'a load',
    from: loaded,
    args: ['load', later],
    expected: bytesOf(extended),
    firstPoint: 1,
    lastPoint: 1,
    longestDelay: 1.5 * loadTakes,
    progress: (store) =>
      Number(
        Store.open(store)
          .list('tmp')
          .some((name) => name.startsWith('work-')),
      ),
    finish: (store) => bmv.succeed(store, ['load', later]),
  };
  return [replay, closes, loading];
}

/** Point 0 falls while the server starts; point n once n steps are done. A seeded delay moves it into a step. */
async function crash(store, { work, victims, point, delay }) {
  const apart = victims.includes('worker') && work.args[0] === 'replay';
  const worker = apart ? await bmv.startWorker(store) : undefined;
  const command = bmv.start(store, work.args);
  const reached = () => bmv.serverProcesses(store).server && work.progress(store) >= point;
  // Looking often costs as much as the work, so it begins only once the steps have.
  if (point > 1) await bmv.until('a step', () => command.code !== undefined || work.progress(store) > 0);
  await bmv.until('the point to kill at', () => command.code !== undefined || reached(), 20);
  await sleep(delay);
  const servers = bmv.serverProcesses(store);
  const own = command.code === undefined && command.pid;
  const pids = { command: own, worker: worker?.pid ?? own, ...servers };
  for (const victim of victims) if (!isGone([pids[victim]])) process.kill(pids[victim], 'SIGKILL');

  // With its keeper alive, a process that loses a worker or the server goes on by itself.
  const survives = apart || victims.join() === 'server';
  if (survives && work.args[0] === 'worker') return command;
  await bmv.until('the command to end', () => command.code !== undefined);
  if (survives) assert.equal(command.code, 0, command.stderr);
  await bmv.until('the server to end by itself', () => isGone(Object.values(servers)));
  return undefined;
}

/**
 * Killed just as it starts a scheduled run, the server may start the next beside it. Where the later close then
 * wins, the earlier has no ledger of its own, so each file may be that of either order.
 */
async function expectedOf(store, { expected, ifOvertaken }) {
  const [first, second] = scheduled(store);
  if (!second || second.startedAt >= first.end.at) return expected;
  const inOrder = Object.entries(bytesOf(store)).filter(([path, hash]) => expected[path] === hash);
  return { ...(await ifOvertaken()), ...Object.fromEntries(inOrder) };
}

async function play(round) {
  const { number, work, victims, point, delay } = round;
  const store = copy(work.from, join(folder, `round-${number}`));
  const survivor = await crash(store, round);
  verify(store);
  await work.finish(store, survivor);
  const expected = await expectedOf(store, work);
  assert.deepEqual(bytesOf(store), expected);
  verify(store);
  assert.deepEqual(Object.values(bmv.serverProcesses(store)).filter(Boolean), []);
  // Not through the console, which another job's command may have taken.
  writeSync(
    process.stdout.fd,
    `round ${number}: killed ${victims.join(', ')} in ${work.name}, ${delay} ms after point ${point}: same bytes${expected === work.expected ? '' : ', of two runs that overlapped'}\n`,
  );
  rmSync(store, { recursive: true });
}

try {
  const works = await prepare();
  const random = xoroshiro128plus(Number(options.seed));
  // Every kind of work meets every kind of kill within eighteen rounds.
  const rounds = Array.from({ length: Number(options.rounds) }, (_, i) => {
    const work = works[(i + Math.floor(i / VICTIMS.length)) % works.length];
    const point = uniformInt(random, work.firstPoint ?? 0, work.lastPoint);
    const delay = Math.round((uniformInt(random, 0, 1000) / 1000) * work.longestDelay);
    return { number: i + 1, work, victims: VICTIMS[i % VICTIMS.length], point, delay };
  });
  const job = async () => {
    for (let round; (round = rounds.shift());) {
      await play(round).catch((error) => {
        rounds.length = 0;
        throw new Error(`Round ${round.number} failed`, { cause: error });
      });
    }
  };
  await Promise.all(Array.from({ length: Number(options.jobs) }, job));
  rmSync(folder, { recursive: true });
} catch (error) {
  const where = `Seed ${options.seed} failed. The stores are kept in ${folder}.`;
  writeSync(process.stderr.fd, `${inspect(error)}\n${where}\n`);
  bmv.killLeftovers();
  process.exit(1);
}
bmv.killLeftovers();
