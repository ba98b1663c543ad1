// A small process that owns a store's dev server. Each user of the server holds a socket to it, which
// the system closes however that user ends. When the last one closes, the keeper ends the server and itself.
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { readIfPresent } from '../../store/disk/files.js';
import { announce } from '../../store/running/presence.js';
import { ServerState } from '../../store/running/server.js';
import { Store } from '../../store/store.js';
import { endOrphan, freePorts, listenOnLoopback, LOOPBACK, spawnServer, type Ports } from './process.js';

export interface KeeperOrders {
  store: string;
  term: number;
  binary: string;
  ports: Partial<Ports>;
}

/** The one line that a keeper sends to each user, once the server is up. */
export type Greeting = { folder: string; address: string; ui: string } | { error: string };

const MOST_TRIES = 3;
/** A server that lived this long was sound, so its death starts a new count of tries. */
const SOUND_AFTER = 30_000;
const START_WITHIN = 60_000;

const orders = JSON.parse(process.argv[2] ?? '') as KeeperOrders;
const store = Store.open(orders.store);
const state = new ServerState(store);
const presence = announce(store, 'server');
const users = new Set<Socket | NodeJS.ReadStream>();
let server: ChildProcess | undefined;
let stopping = false;
let greet: (greeting: Greeting) => void;
const greeting = new Promise<Greeting>((resolve) => (greet = resolve));

async function stop(): Promise<void> {
  if (stopping) return;
  stopping = true;
  // A polite stop takes a second more and saves nothing that the database has not.
  if (server?.pid && server.kill('SIGKILL')) await once(server, 'exit');
  if (server) state.setServerPid(undefined);
  presence.leave();
  process.exit();
}

/** The last user's socket closes only as the keeper exits, so that user returns with nothing left running. */
function count(user: Socket | NodeJS.ReadStream): void {
  users.add(user);
  const release = (): void => {
    if (!users.delete(user)) return;
    if (users.size > 0) user.destroy();
    else void stop();
  };
  user.on('end', release).on('error', release).resume();
}

function lastWords(): string {
  const lines = readIfPresent(state.log)?.toString().trim().split('\n');
  return `${lines?.at(-1)?.slice(0, 300) || 'it exited'} (its log is ${state.log})`;
}

/** Starts the server, and starts it again at the same address if it dies: runs then go on where they were. */
async function keep(): Promise<void> {
  await endOrphan(state);
  let inUse: Ports | undefined;
  for (let tries = 1; tries <= MOST_TRIES; tries++) {
    const ports = inUse ?? { ...(await freePorts()), ...orders.ports };
    if (stopping) return;
    const startedAt = Date.now();
    const child = (server = spawnServer(orders.binary, state, ports));
    const exited = once(child, 'exit');
    const limit = setTimeout(() => child.kill('SIGKILL'), START_WITHIN);
    state.setServerPid(child.pid);
    // It prints its addresses once it serves.
    child.stdout?.once('data', () => {
      clearTimeout(limit);
      inUse = ports;
      state.markStarted();
      const address = `${LOOPBACK}:${ports.port}`;
      greet({ folder: state.folder, address, ui: `http://${LOOPBACK}:${ports.uiPort}` });
    });
    await exited;
    clearTimeout(limit);
    if (inUse && Date.now() - startedAt > SOUND_AFTER) tries = 0;
  }
  throw new Error(lastWords());
}

function giveUp(error: Error): void {
  greet({ error: error.message });
  // Let the greeting go out first.
  setImmediate(() => void stop());
}

for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => void stop());
process.on('uncaughtException', giveUp);

const listener = createServer({ allowHalfOpen: true }, (socket) => {
  count(socket);
  users.delete(process.stdin);
  void greeting.then((line) => stopping || socket.write(`${JSON.stringify(line)}\n`));
});
// Until someone connects, the command that started the keeper counts as its user.
count(process.stdin);
if (state.claim(orders.term, { process: presence.id, port: await listenOnLoopback(listener) })) {
  process.stdout.write('elected\n');
  keep().catch(giveUp);
} else {
  await stop();
}
