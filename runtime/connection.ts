// Says which Temporal server a store uses, and opens the way to it.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { toClientOptions, type ClientConfigProfile } from '@temporalio/envconfig';
import type { NativeConnectionOptions } from '@temporalio/worker';
import { Refusal } from '../methodology/errors.js';
import type { Store } from '../store/store.js';
import { leaseDevServer, type LeaseOptions } from './dev-server/lease.js';
import { profileOfFile, profileOfVariables, temporalVariables } from './profile.js';
import type { Settings } from './settings.js';

const RESTART_WITHIN = 60_000;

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
  const apiKey = apiKeyFile && readFileSync(resolve(folder, apiKeyFile), 'utf8').trim();
  if (apiKey === '') throw new Refusal(`connection.apiKeyFile names ${apiKeyFile}, which is empty.`);
  if (typeof tls !== 'object')
    return { address, namespace, apiKey, tls: tls === undefined ? undefined : { disabled: !tls } };
  const [serverCACert, clientCert, clientKey] = [tls.caFile, tls.certFile, tls.keyFile].map((file) =>
    file ? { path: resolve(folder, file) } : undefined,
  );
  const { serverName } = tls;
  return { address, namespace, apiKey, tls: { serverName, serverCACert, clientCert, clientKey } };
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

/** A setting that would have no effect must not pass: whoever gave it believes that it holds. */
function checkHonoured(profile: ClientConfigProfile): void {
  const { address, namespace = 'default', apiKey, tls = {}, grpcMeta = {} } = profile;
  const { disabled, ...certificates } = given(tls);
  const hasCertificates = Object.keys(certificates).length > 0;
  const forCluster = Object.entries({
    'An API key': apiKey,
    TLS: disabled === false || hasCertificates,
    'A namespace': namespace !== 'default',
    'gRPC metadata': Object.keys(grpcMeta).length > 0,
  }).find(([, isSet]) => isSet);
  if (!address && forCluster) {
    throw new Refusal(
      `${forCluster[0]} is set for Temporal, but no address. Set TEMPORAL_ADDRESS or connection.address, or unset it to use the dev server.`,
    );
  }
  if (disabled && hasCertificates)
    throw new Refusal('TLS is turned off for Temporal, but has settings of its own.');
  if (!tls.clientCert !== !tls.clientKey)
    throw new Refusal('A client certificate for Temporal needs both the certificate and its key.');
}

/** The cluster named by Temporal's variables, else by temporal.yaml, else by Temporal's profile file. */
export function configuredCluster(
  settings: Settings,
): Pick<Endpoint, 'address' | 'namespace' | 'options'> | undefined {
  const variables = temporalVariables();
  const own = ownProfile(settings);
  // The profile's credentials are for the profile's address, and must not go to another one.
  const profile = over(
    own.address ? own : over(profileOfFile(variables), own),
    profileOfVariables(variables),
  );
  checkHonoured(profile);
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

/** The keeper starts a dead dev server again, which on a busy machine takes longer than the SDK waits. */
export async function acrossRestarts<T>(
  endpoint: Endpoint,
  call: () => Promise<T>,
  isAnswer: (error: unknown) => boolean = () => false,
): Promise<T> {
  for (let giveUpAt: number | undefined; ; await sleep(250, undefined, { ref: false })) {
    try {
      return await call();
    } catch (error) {
      giveUpAt ??= Date.now() + RESTART_WITHIN;
      if (!endpoint.ui || endpoint.lost.aborted || isAnswer(error) || Date.now() > giveUpAt) throw error;
    }
  }
}
