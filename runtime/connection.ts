// Says which Temporal server a store uses, and opens the way to it.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { loadClientConfigProfile, toClientOptions, type ClientConfigProfile } from '@temporalio/envconfig';
import type { NativeConnectionOptions } from '@temporalio/worker';
import { Refusal } from '../methodology/errors.js';
import type { Store } from '../store/store.js';
import { leaseDevServer, type LeaseOptions } from './dev-server/lease.js';
import type { Settings } from './settings.js';

export interface Endpoint {
  address: string;
  namespace: string;
  /** May hold secrets. Never print or store it. */
  options: NativeConnectionOptions;
  /** The web UI, known only for the dev server. */
  ui?: string;
  /** Aborts if the dev server is gone for good. */
  lost: AbortSignal;
  release(): Promise<void>;
}

function ownProfile({ connection, folder }: Settings): ClientConfigProfile {
  const { address, namespace, apiKeyFile, tls } = connection;
  const source = (file?: string): { path: string } | undefined =>
    file ? { path: resolve(folder, file) } : undefined;
  return {
    address,
    namespace,
    apiKey: apiKeyFile && readFileSync(resolve(folder, apiKeyFile), 'utf8').trim(),
    tls:
      typeof tls === 'object'
        ? {
            serverName: tls.serverName,
            serverCACert: source(tls.caFile),
            clientCert: source(tls.certFile),
            clientKey: source(tls.keyFile),
          }
        : tls === undefined
          ? undefined
          : { disabled: !tls },
  };
}

function temporalProfiles(): { file: ClientConfigProfile; variables: ClientConfigProfile } {
  try {
    return {
      file: loadClientConfigProfile({ disableEnv: true }),
      variables: loadClientConfigProfile({ disableFile: true }),
    };
  } catch (error) {
    // The lines after the first quote the file, secrets and all.
    throw new Refusal(
      `Temporal's client configuration cannot be read: ${(error as Error).message.split('\n')[0]}`,
    );
  }
}

const given = <T extends object>(values: T | undefined): Partial<T> =>
  Object.fromEntries(
    Object.entries(values ?? {}).filter(([, value]) => value !== undefined && value !== ''),
  ) as Partial<T>;

const over = (under: ClientConfigProfile, top: ClientConfigProfile): ClientConfigProfile => ({
  ...given(under),
  ...given(top),
  tls: (under.tls ?? top.tls) && { ...given(under.tls), ...given(top.tls) },
  grpcMeta: { ...under.grpcMeta, ...top.grpcMeta },
});

/** The cluster named by Temporal's variables, else by temporal.yaml, else by Temporal's profile file. */
export function configuredCluster(
  settings: Settings,
): Pick<Endpoint, 'address' | 'namespace' | 'options'> | undefined {
  const { file, variables } = temporalProfiles();
  const own = ownProfile(settings);
  // The profile's credentials are for the profile's address, and must not go to another one.
  const profile = over(own.address ? own : over(file, own), variables);
  if (!profile.address) return undefined;
  const { namespace = 'default', connectionOptions } = toClientOptions(profile);
  return { address: profile.address, namespace, options: connectionOptions };
}

export async function openEndpoint(
  store: Store,
  settings: Settings,
  options: LeaseOptions,
): Promise<Endpoint> {
  const cluster = configuredCluster(settings);
  if (cluster) return { ...cluster, lost: new AbortController().signal, release: () => Promise.resolve() };
  const lease = await leaseDevServer(store, settings, options);
  return { ...lease, namespace: 'default', options: { address: lease.address } };
}

/** Workers and commands share work only if this is the same for both. */
export const queueAddress = ({ address, namespace }: Endpoint, taskQueue: string): string =>
  `${address}/${namespace}/${taskQueue}`;
