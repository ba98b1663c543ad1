// A connection to Temporal for the length of one command. The SDK is loaded only here, and while the server starts.
import type { Client } from '@temporalio/client';
import type { Logger, NativeConnection } from '@temporalio/worker';
import { Refusal } from '../methodology/errors.js';
import { liveWorkers } from '../store/running/presence.js';
import type { Store } from '../store/store.js';
import { acrossRestarts, openEndpoint, type Endpoint } from './connection.js';
import type { LeaseOptions } from './dev-server/lease.js';
import { readSettings, type Settings } from './settings.js';
import { unlessAborted } from './signals.js';

/** Temporal's usual value, which the dev server shortens. Our workers may be busy calculating for seconds. */
export const WORKFLOW_TASK_TIMEOUT = '10s';

export interface Session {
  store: Store;
  settings: Settings;
  endpoint: Endpoint;
  connection: NativeConnection;
  client: Client;
  close(): Promise<void>;
}

export interface Caller {
  inProcess?: boolean;
  signal: AbortSignal;
  notify: (message: string) => void;
}

export interface SessionOptions extends LeaseOptions {
  /** For the SDK's own messages, which are dropped without it. */
  logger?: Logger;
  /** Serve the SDK's metrics, if the settings give an address for them. */
  metrics?: boolean;
}

const loadSdk = () => Promise.all([import('@temporalio/worker'), import('@temporalio/client')]);

async function connect(endpoint: Endpoint, logger?: Logger, metrics?: string) {
  const [sdk, { Client }] = await loadSdk();
  try {
    sdk.Runtime.install({
      logger: logger ?? new sdk.DefaultLogger('ERROR', () => undefined),
      telemetryOptions: {
        logging: { filter: sdk.makeTelemetryFilterString({ core: 'WARN' }), forward: {} },
        ...(metrics && { metrics: { prometheus: { bindAddress: metrics } } }),
      },
      // Signals are the caller's to handle, and the server is told nothing about this machine.
      shutdownSignals: [],
      workerHeartbeatInterval: 0,
    });
  } catch (error) {
    if (metrics) throw new Refusal(`Metrics cannot be served on ${metrics}: ${(error as Error).message}`);
    // A program that uses Temporal itself keeps its own runtime.
    if (!(error instanceof sdk.IllegalStateError)) throw error;
  }
  const { address, namespace, options } = endpoint;
  let connection: NativeConnection | undefined;
  try {
    connection = await acrossRestarts(endpoint, () => sdk.NativeConnection.connect(options));
    // The dev server's namespace is known to be there. On a cluster this also tries the credentials.
    if (!endpoint.ui) await connection.workflowService.describeNamespace({ namespace });
    return { connection, client: new Client({ connection, namespace, identity: 'bmv' }) };
  } catch (error) {
    await connection?.close();
    const { message } = error as Error;
    const cause = options.apiKey ? message.replaceAll(options.apiKey, '***') : message;
    throw new Refusal(`Temporal at ${address}, namespace ${namespace}, cannot be used: ${cause}`);
  }
}

export async function openSession(store: Store, options: SessionOptions): Promise<Session> {
  const settings = readSettings(store);
  // Whatever fails to load fails again where it is needed.
  const meanwhile = (): void => void Promise.allSettled([loadSdk(), options.meanwhile?.()]);
  const endpoint = await openEndpoint(store, settings, { ...options, meanwhile });
  try {
    const metrics = options.metrics ? settings.worker.metrics : undefined;
    const connected = await unlessAborted(connect(endpoint, options.logger, metrics), options.signal);
    const close = async (): Promise<void> => {
      // A worker that could not reach its server to stop still holds the connection.
      await connected.connection.close().catch(() => undefined);
      await endpoint.release();
    };
    return { store, settings, endpoint, ...connected, close };
  } catch (error) {
    await endpoint.release();
    throw error;
  }
}

/** Workers and commands share work only if this is the same for both. */
export const queueAddress = ({ endpoint, settings }: Session): string =>
  `${endpoint.address}/${endpoint.namespace}/${settings.taskQueue}`;

export const workersOf = (session: Session): number =>
  liveWorkers(session.store).filter(({ serves }) => serves === queueAddress(session)).length;
