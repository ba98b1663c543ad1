import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { nodeRefusal } from '../../cli/node-version.js';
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
  ['taskQueue: a\ntaskQueue: b', /yaml:2: not valid YAML/],
  ['taskQueue: a\n---\ntaskQueue: b', /yaml:2: not valid YAML \(multiple docs/],
  ['taskQueue: !env QUEUE', /yaml:1: not valid YAML \(tag/],
  ['connection:\n  tls:', /connection\.tls/],
  ['steps: { retry: { initialInterval: 2m } }', /steps\.retry: initialInterval may not be longer/],
  ['steps: { retry: { maximumAttempts: 4294967296 } }', /steps\.retry\.maximumAttempts/],
  ['steps: { heartbeatTimeout: 1s }', /heartbeatTimeout: must be at least 2s/],
  ['steps: { timeout: 999999d }', /timeout: must be at most 36500d/],
  ['catchUp: 5s', /catchUp: must be at least 10s/],
  ['devServer: { port: 7233, uiPort: 7233 }', /must differ/],
])('the mistake in %j is named', (yaml, message) => {
  expect(() => settingsOf(yaml)).toThrow(message);
});

const tenOf = (text) => `[${Array(10).fill(text)}]`;
test.each([
  [
    /yaml:4: With \*a2, aliases copy more than 2000/,
    [0, 1, 2, 3, 4].map((i) => `a${i}: &a${i} ${tenOf(i ? `*a${i - 1}` : 'x')}`).join('\n'),
  ],
  [/yaml:1: \*a lies inside the block/, 'steps: &a { retry: *a }'],
  [/yaml:1: \*a names no anchor/, 'steps: *a'],
  [/nested more than 32 levels/, `steps: ${'["]",'.repeat(20_000)}`],
  [/nested more than 32 levels/, `steps:\n${'- '.repeat(20_000)}x`],
  [/more than 10000 values/, Array.from({ length: 6000 }, (_, i) => `k${i}: 1`).join('\n')],
  [/larger than 256 kB/, '\n'.repeat(300_000)],
  [/not UTF-8/, Buffer.from('taskQueue: a', 'utf16le')],
])('a file past the limits is refused: %s', (message, yaml) => {
  expect(() => settingsOf(yaml)).toThrow(message);
});

test('a section may be empty, and an alias may repeat a block', () => {
  const { schedules } = settingsOf('steps:\nschedules: { close: &a { cron: 0 9 * * * }, review: *a }');
  expect(schedules.review).toEqual({ cron: '0 9 * * *' });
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
  [{ TEMPORAL_TLS_CA_DATA: 'a' }, '', /TLS is set for Temporal, but no address/],
  [{ TEMPORAL_TLS_KEY: '-----BEGIN' }, CLUSTER, /^TEMPORAL_TLS_KEY names no file\. [\w ,]+\.$/],
  [{ TEMPORAL_TLS_CA_DATA: 'a', TEMPORAL_TLS_SERVER_CA_CERT_DATA: 'b' }, CLUSTER, /differ/],
  [{ TEMPORAL_TLS_CERT_PATH: 'a' }, CLUSTER, /TEMPORAL_TLS_CERT_PATH cannot be honoured/],
  [{ TEMPORAL_CODEC_ENDPOINT: 'http://localhost:1' }, CLUSTER, /no codec server/],
  [{ TEMPORAL_ENV: 'prod' }, '', /TEMPORAL_ENV cannot be honoured/],
  [{ TEMPORAL_PROFILE: 'prod' }, '', /has no profile prod/],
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

test("the older names of Temporal's TLS variables are honoured, and so are long names of headers", () => {
  const folder = folderWith({ CERT: 'certificate', KEY: 'key', CA: 'authority' });
  for (const name of ['CERT', 'KEY', 'CA']) vi.stubEnv(`TEMPORAL_TLS_${name}`, join(folder, name));
  vi.stubEnv('TEMPORAL_GRPC_META_X_MY_OWN_TOKEN', 'a');
  const { tls, metadata } = configuredCluster(settingsOf(CLUSTER)).options;
  const parts = [tls.clientCertPair.crt, tls.clientCertPair.key, tls.serverRootCACertificate];
  expect(parts.map((bytes) => Buffer.from(bytes).toString())).toEqual(['certificate', 'key', 'authority']);
  expect(metadata).toEqual({ 'x-my-own-token': 'a' });
});

/** Writes temporal.toml where Temporal looks for it on each system. */
function useDefaultProfile(toml) {
  const home = tempFolder();
  const folder = join(home, 'Library', 'Application Support');
  mkdirSync(join(folder, 'temporalio'), { recursive: true });
  writeFileSync(join(folder, 'temporalio', 'temporal.toml'), toml);
  const variables = { TEMPORAL_CONFIG_FILE: undefined, HOME: home, XDG_CONFIG_HOME: folder, APPDATA: folder };
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
}

test.each(['', '# nothing yet', '[profile.other.codec]\nendpoint = "http://localhost:1"'])(
  'with %j as the default temporal.toml, the dev server is used',
  (toml) => {
    useDefaultProfile(toml);
    expect(configuredCluster(settingsOf(''))).toBeUndefined();
  },
);

test.each([
  ['tls.disable_host_verification = true', /tls\.disable_host_verification: cannot be honoured/],
  ['codec.endpoint = "http://localhost:1"', /codec: cannot be honoured/],
  ['tls.disabled = "true"', /tls\.disabled/],
  ['apikey = "a"', /apikey/],
])('%j in the default profile is refused', (line, message) => {
  useDefaultProfile(`[profile.default]\naddress = "localhost:1"\n${line}`);
  expect(() => configuredCluster(settingsOf(''))).toThrow(message);
});

test('a Node outside the range of package.json is refused', () => {
  const refusalOf = (version) => nodeRefusal(version, '^20.19.0 || >=22.12.0');
  expect(['20.19.0', '20.20.2', '22.12.0', '23.0.0', '24.1.0'].filter(refusalOf)).toEqual([]);
  expect(['18.20.0', '20.18.3', '21.7.3', '22.0.0'].filter(refusalOf)).toHaveLength(4);
  expect(refusalOf('22.11.0')).toBe(
    'bmv needs Node 20.19 or a later 20, or 22.12 or later. This is Node 22.11.0.',
  );
});
