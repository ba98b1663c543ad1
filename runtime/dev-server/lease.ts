// Joins the store's dev server, starting it if need be.
import { spawn } from 'node:child_process';
import { connect, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { findPresence, thisMachine } from '../../store/running/presence.js';
import { ServerState, type Keeper } from '../../store/running/server.js';
import type { Store } from '../../store/store.js';
import type { Settings } from '../settings.js';
import { NoServer, temporalBinary } from './binary.js';
import type { Greeting, KeeperOrders } from './keeper.js';
import { LOOPBACK } from './process.js';

const MOST_ELECTIONS = 5;

/** The server stays up while any process holds a lease. */
export interface Lease {
  address: string;
  ui: string;
  /** Aborts if the server is gone for good. */
  lost: AbortSignal;
  release(): Promise<void>;
}

export interface LeaseOptions {
  notify: (message: string) => void;
  signal?: AbortSignal;
  /** Called when this process has nothing to do but wait for the server. */
  meanwhile?: () => unknown;
}

/** Undefined if the stream ends first. */
const firstLine = (input: Readable): Promise<string | undefined> =>
  new Promise((resolve) => {
    input.on('close', () => resolve(undefined));
    createInterface({ input })
      .once('line', resolve)
      .on('error', () => resolve(undefined));
  });

function leaseOn(socket: Socket, state: ServerState, { address, ui }: Pick<Lease, 'address' | 'ui'>): Lease {
  const lost = new AbortController();
  const lose = (): void =>
    lost.abort(new NoServer(`The Temporal dev server stopped. Its log is ${state.log}.`));
  const closed = new Promise<void>((resolve) => socket.on('close', lose).on('close', () => resolve()));
  const release = (): Promise<void> => {
    socket.off('close', lose).end();
    return closed;
  };
  return { address, ui, lost: lost.signal, release };
}

/** Undefined if that keeper is gone, is leaving, or keeps the store that this one was copied from. */
async function join(
  store: Store,
  keeper: Keeper | undefined,
  options: LeaseOptions,
): Promise<Lease | undefined> {
  const presence = keeper && findPresence(store, keeper.process);
  if (!keeper || !presence) return undefined;
  if (presence.machine !== thisMachine()) {
    throw new NoServer(
      `This store's dev server runs on ${presence.machine.split(' ')[0]}. ` +
        'If that machine is gone, try again in two minutes. To work from several, set the address of a Temporal cluster.',
    );
  }
  const socket = connect(keeper.port, LOOPBACK);
  const hangUp = (): void => void socket.end();
  options.signal?.addEventListener('abort', hangUp);
  socket.once('connect', () => options.meanwhile?.());
  const line = await firstLine(socket);
  options.signal?.removeEventListener('abort', hangUp);
  const state = new ServerState(store);
  const greeting = line && !options.signal?.aborted ? (JSON.parse(line) as Greeting) : undefined;
  if (greeting && 'folder' in greeting && greeting.folder === state.folder)
    return leaseOn(socket, state, greeting);
  socket.destroy();
  options.signal?.throwIfAborted();
  if (greeting && 'error' in greeting)
    throw new NoServer(`Temporal's dev server did not start: ${greeting.error}.`);
  return undefined;
}

/** Resolves once the new keeper has won or lost its term, with the way to let go of it. */
async function startKeeper(orders: KeeperOrders): Promise<() => void> {
  const script = fileURLToPath(new URL('./keeper.js', import.meta.url));
  // Detached, so that Ctrl-C in this terminal does not take the server from other commands.
  const child = spawn(process.execPath, [script, JSON.stringify(orders)], {
    detached: true,
    windowsHide: true,
  });
  const complaint = text(child.stderr).catch(() => '');
  const elected = await firstLine(child.stdout);
  const crash = !elected && /^\w*Error.*/m.exec(await complaint);
  if (crash) throw new NoServer(`Temporal's dev server did not start: ${crash[0]}.`);
  return () => {
    for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
    child.unref();
  };
}

export async function leaseDevServer(
  store: Store,
  settings: Settings,
  options: LeaseOptions,
): Promise<Lease> {
  const state = new ServerState(store);
  let letGo: (() => void) | undefined;
  try {
    for (let round = 0; round <= MOST_ELECTIONS; round++) {
      const { term, keeper } = state.lastKeeper();
      const lease = await join(store, keeper, options);
      if (lease) return lease;
      letGo?.();
      const binary = await temporalBinary(options.notify, options.signal);
      letGo = await startKeeper({ store: store.root, term: term + 1, binary, ports: settings.devServer });
    }
    throw new NoServer(`Temporal's dev server did not start. Its log is ${state.log}.`);
  } finally {
    letGo?.();
  }
}
