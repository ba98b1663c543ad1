import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { configuredCluster } from '../../runtime/connection.js';
import { readSettings } from '../../runtime/settings.js';
import { Store } from '../../store/store.js';
import { folderWith, tempFolder } from '../support/cli.js';

beforeEach(() => {
  for (const name of Object.keys(process.env)) {
    if (/^(TEMPORAL_|BMV_TEMPORAL_CONFIG)/.test(name)) vi.stubEnv(name, undefined);
  }
  useProfile('');
});
afterEach(() => vi.unstubAllEnvs());

function settingsOf(yaml, files = {}) {
  return readSettings(Store.openOrCreate(folderWith({ 'temporal.yaml': yaml, ...files })));
}

function useProfile(toml) {
  const path = join(tempFolder(), 'temporal.toml');
  writeFileSync(path, toml);
  vi.stubEnv('TEMPORAL_CONFIG_FILE', path);
}

test("a store's file changes what it names and keeps the other defaults", () => {
  const settings = settingsOf(
    'inbox: { deadline: 90m }\nschedules: { review: false, close: { indices: [ipc] } }',
  );
  expect(settings.inbox).toMatchObject({ deadline: 5_400_000, checkEvery: 60_000 });
  expect(settings.schedules).toMatchObject({
    review: false,
    close: { cron: '0 17 * * MON-FRI', indices: ['ipc'] },
  });
  expect(settings.timeZone).toBe('America/Mexico_City');
  expect(configuredCluster(settings)).toBeUndefined();
});

test("the file named by BMV_TEMPORAL_CONFIG wins over the store's, and must exist", () => {
  const folder = folderWith({ 'other.yaml': 'taskQueue: named' });
  vi.stubEnv('BMV_TEMPORAL_CONFIG', join(folder, 'other.yaml'));
  expect(settingsOf('taskQueue: stored').taskQueue).toBe('named');
  vi.stubEnv('BMV_TEMPORAL_CONFIG', join(folder, 'missing.yaml'));
  expect(() => settingsOf('')).toThrow(/missing\.yaml, which is missing/);
});

test.each([
  ['inbox: { dedline: 1h }', /inbox: .*dedline/],
  ['inbox: { deadline: 6 }', /inbox\.deadline: write a duration/],
  ['inbox: { checkEvery: 1s }', /at most 1000 times checkEvery/],
  ['inbox: { close: vwap }', /inbox\.close/],
  ['worker: { metrics: 9464 }', /worker\.metrics: write an IP address/],
  ['timeZone: Mexico/Nowhere', /timeZone: name a time zone/],
  ['taskQueue: a\ntaskQueue: b', /line 2: not valid YAML/],
])('the mistake in %j is named', (yaml, message) => {
  expect(() => settingsOf(yaml)).toThrow(message);
});

test("Temporal's variables win over temporal.yaml, whose files are found beside it", () => {
  const yaml =
    'connection: { address: "localhost:1", namespace: own, apiKeyFile: key, tls: { caFile: ca.pem } }';
  vi.stubEnv('TEMPORAL_NAMESPACE', 'from-variable');
  const { address, namespace, options } = configuredCluster(
    settingsOf(yaml, { key: 'secret\n', 'ca.pem': 'CA' }),
  );
  expect([address, namespace, options.apiKey]).toEqual(['localhost:1', 'from-variable', 'secret']);
  expect(Buffer.from(options.tls.serverRootCACertificate).toString()).toBe('CA');
});

test('an API key turns TLS on', () => {
  vi.stubEnv('TEMPORAL_ADDRESS', 'localhost:1');
  vi.stubEnv('TEMPORAL_API_KEY', 'secret');
  expect(configuredCluster(settingsOf('')).options).toMatchObject({ apiKey: 'secret', tls: true });
});

test("a profile's key goes to the profile's address and not to that of temporal.yaml", () => {
  useProfile('[profile.default]\naddress = "localhost:1"\napi_key = "secret"');
  expect(configuredCluster(settingsOf('')).options).toMatchObject({
    address: 'localhost:1',
    apiKey: 'secret',
  });
  expect(
    configuredCluster(settingsOf('connection: { address: "localhost:2" }')).options.apiKey,
  ).toBeUndefined();
});

test('a mistake beside a secret does not print the secret', () => {
  useProfile('[profile.default]\napi_key = "hunter2');
  for (const yaml of ['connection: { apiKey: hunter2 }', 'connection: { apiKey: "hunter2 }', '']) {
    const attempt = () => configuredCluster(settingsOf(yaml));
    expect(attempt).toThrow(/cannot be|not valid/);
    expect(attempt).not.toThrow(/hunter2/);
  }
});

test.each(['True', 'TRUE', ' 1'])('TEMPORAL_TLS=%j turns TLS on', (value) => {
  vi.stubEnv('TEMPORAL_ADDRESS', 'localhost:1');
  vi.stubEnv('TEMPORAL_API_KEY', 'secret');
  vi.stubEnv('TEMPORAL_TLS', value);
  expect(configuredCluster(settingsOf('')).options.tls).toBeTruthy();
});

const CLUSTER = 'connection: { address: "localhost:1" }';

test.each([
  [{ TEMPORAL_TLS: 'yes' }, CLUSTER, /TEMPORAL_TLS must be true or false/],
  [{ TEMPORAL_CONFIG_FILE: 'no-such.toml' }, '', /no-such\.toml, which is missing/],
  [{ TEMPORAL_API_KEY: 'secret' }, '', /API key is set for Temporal, but no address/],
  [{ TEMPORAL_API_KEY: 'secret', TEMPORAL_ADDRESS: '' }, '', /no address/],
  [{ TEMPORAL_NAMESPACE: 'indices' }, '', /namespace is set/],
  [{}, 'connection: { tls: true }', /TLS is set/],
  [{}, 'connection: { address: "localhost:1", apiKeyFile: empty }', /which is empty/],
  [{ TEMPORAL_TLS: 'false', TEMPORAL_TLS_SERVER_NAME: 'a' }, CLUSTER, /TLS is turned off/],
  [{ TEMPORAL_TLS_CLIENT_CERT_DATA: 'a' }, CLUSTER, /both the certificate and its key/],
  [{ TEMPORAL_TLS_DISABLE_HOST_VERIFICATION: 'true' }, CLUSTER, /cannot be honoured/],
])('%j with %j is refused', (variables, yaml, message) => {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  expect(() => configuredCluster(settingsOf(yaml, { empty: '\n' }))).toThrow(message);
});

test.each([
  ['[profile.default]\nadress = "localhost:1"', /adress/],
  ['[profile.prod]\naddress = "localhost:1"', /TEMPORAL_PROFILE to one of: prod/],
])('the named profile file %j does not fall back on the dev server', (toml, message) => {
  useProfile(toml);
  expect(() => configuredCluster(settingsOf(''))).toThrow(message);
});
