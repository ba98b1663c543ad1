// A "cluster" here is a dev server behind a TLS front on loopback, with certificates made for the test.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createSecureServer } from 'node:http2';
import { connect } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createServer } from 'node:tls';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../support/cli.js';
import {
  copyOf,
  loadedMarket,
  runsOf,
  serverOf,
  serverProcesses,
  start,
  succeed,
} from '../support/temporal.js';

const MONTH_END = ['run', 'month-end', '2019-01', '--index', 'ipc'];
const API_KEY = 'test-key-5b1e7c';
const keys = tempFolder();
const [caFile, certFile, keyFile] = ['ca.pem', 'cert.pem', 'cert.key'].map((name) => join(keys, name));
const certificates = () => ({
  ca: readFileSync(caFile),
  cert: readFileSync(certFile),
  key: readFileSync(keyFile),
});

let loaded;
beforeAll(async () => {
  const openssl = (line) => execFileSync('openssl', line.split(' '), { cwd: keys, stdio: 'pipe' });
  const section = '[req]\ndistinguished_name=name\n[name]\n[ca]\nbasicConstraints=critical,CA:true\n';
  writeFileSync(join(keys, 'ssl.cnf'), `${section}[leaf]\nsubjectAltName=DNS:localhost\n`);
  openssl(
    'req -config ssl.cnf -x509 -extensions ca -newkey rsa:2048 -nodes -subj /CN=ca -keyout ca.key -out ca.pem',
  );
  openssl('req -config ssl.cnf -newkey rsa:2048 -nodes -subj /CN=localhost -keyout cert.key -out cert.csr');
  openssl(
    'x509 -req -sha256 -in cert.csr -CA ca.pem -CAkey ca.key -set_serial 1 -extfile ssl.cnf -extensions leaf -out cert.pem',
  );
  ({ store: loaded } = await loadedMarket({ from: '2018-07', to: '2019-01' }));
});

async function serve(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

const everythingIn = (store) =>
  readdirSync(store, { recursive: true })
    .map((name) => join(store, name))
    .filter((path) => statSync(path).isFile())
    .map((path) => readFileSync(path, 'latin1'))
    .join('');

test('a run goes to the cluster of temporal.yaml over mutual TLS, and its API key is stored nowhere', async () => {
  const host = tempFolder();
  const port = Number((await serverOf(host)).address.split(':')[1]);
  const front = createServer({ ...certificates(), requestCert: true, ALPNProtocols: ['h2'] }, (socket) =>
    pipeline(socket, connect(port, '127.0.0.1'), socket, () => undefined),
  );
  const tls = { caFile, certFile, keyFile, serverName: 'localhost' };
  const store = copyOf(loaded, { connection: { address: await serve(front), tls } });
  const { stdout, stderr } = await succeed(store, MONTH_END, { env: { TEMPORAL_API_KEY: API_KEY } });
  expect(runsOf(store)).toMatchObject([{ runner: 'temporal', end: { outcome: 'succeeded' } }]);
  expect(serverProcesses(store)).toEqual({});
  expect([stdout, stderr, everythingIn(store), everythingIn(host)].join().includes(API_KEY)).toBe(false);
});

test('a cluster that refuses the API key is an error, which does not repeat the key', async () => {
  const sent = new Set();
  const cluster = createSecureServer(certificates()).on('stream', (stream, { authorization }) => {
    sent.add(authorization);
    const refusal = { 'grpc-status': '16', 'grpc-message': `${authorization} is not allowed` };
    stream
      .on('error', () => undefined)
      .respond({ 'content-type': 'application/grpc', ...refusal }, { endStream: true });
  });
  const env = {
    TEMPORAL_ADDRESS: await serve(cluster),
    TEMPORAL_API_KEY: API_KEY,
    TEMPORAL_TLS_SERVER_CA_CERT_PATH: caFile,
    TEMPORAL_TLS_SERVER_NAME: 'localhost',
    BMV_REQUIRE_TEMPORAL: '',
  };
  const store = copyOf(loaded);
  const { code, stderr } = await start(store, MONTH_END, { env }).ended;
  expect([...sent]).toEqual([`Bearer ${API_KEY}`]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/cannot be used.*is not allowed/)]);
  expect(stderr).not.toContain(API_KEY);
  expect(runsOf(store)).toEqual([]);
});
