// Starts and ends the process of Temporal's dev server.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { createServer, type AddressInfo, type Server } from 'node:net';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, readIfPresent } from '../../store/disk/files.js';
import { isRunning } from '../../store/running/presence.js';
import type { ServerState } from '../../store/running/server.js';
import { cachedBinary } from './binary.js';

export const LOOPBACK = '127.0.0.1';

const tuning = (settings: string[]): string[] => settings.map((pair) => `--dynamic-config-value=${pair}`);

export const NO_VERSION_CHECK = tuning(['frontend.enableServerVersionCheck=false']);

const FOR_SHORT_LIVES = tuning([
  // The server is often gone within seconds. Unless it notes what it has done, the next one does it all again.
  'history.transferProcessorUpdateAckInterval="500ms"',
  'history.timerProcessorUpdateAckInterval="500ms"',
  'history.visibilityProcessorUpdateAckInterval="500ms"',
  // A schedule that was at work when the last server ended answers nothing until this has passed.
  'history.defaultWorkflowTaskTimeout="2s"',
  'matching.numTaskqueueReadPartitions=1',
  'matching.numTaskqueueWritePartitions=1',
]);

export interface Ports {
  port: number;
  uiPort: number;
}

export async function listenOnLoopback(server: Server): Promise<number> {
  await once(server.listen(0, LOOPBACK), 'listening');
  return (server.address() as AddressInfo).port;
}

export async function freePorts(): Promise<Ports> {
  const servers = [createServer(), createServer()] as const;
  const ports = { port: await listenOnLoopback(servers[0]), uiPort: await listenOnLoopback(servers[1]) };
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Older releases have neither the news feed nor the flag that turns it off. */
const hasNewsFeed = (binary: string): boolean =>
  binary === cachedBinary() ||
  String(spawnSync(binary, ['server', 'start-dev', '--help']).stdout).includes('--ui-disable-news-fetch');

/** A shell waits for our end of a pipe to close, even by SIGKILL, and ends the child. Windows does this itself. */
function tiedToThisProcess(child: ChildProcess): ChildProcess {
  if (process.platform === 'win32' || !child.pid) return child;
  const watch = spawn('/bin/sh', ['-c', `read line; kill -9 ${child.pid}`], {
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // Without a shell, the next keeper ends the orphan.
  watch.on('error', () => undefined);
  return child.on('exit', () => watch.kill('SIGKILL'));
}

const markOf = ({ folder }: ServerState): string => join(folder, 'temporal.');

export function spawnServer(binary: string, state: ServerState, ports: Ports): ChildProcess {
  state.discardUnfinishedDatabase();
  const args = [
    ...['server', 'start-dev', `--ip=${LOOPBACK}`, `--port=${ports.port}`, `--ui-port=${ports.uiPort}`],
    // The server makes a URL of this name, in which #, ? and % are special, so it gets none of the store's path.
    `--db-filename=${basename(state.database)}`,
    // No such file is made. It keeps the user's presets away, and shows whose server this is.
    `--env-file=${markOf(state)}env`,
    // With a write-ahead log a commit needs no flush, and a kill at any moment leaves a sound database.
    ...['--sqlite-pragma=journal_mode=WAL', '--sqlite-pragma=synchronous=NORMAL'],
    ...(hasNewsFeed(binary) ? ['--ui-disable-news-fetch'] : []),
    ...NO_VERSION_CHECK,
    ...FOR_SHORT_LIVES,
  ];
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('TEMPORAL_'));
  const env = { ...Object.fromEntries(inherited), TEMPORAL_VERSION_CHECK_DISABLED: '1' };
  const log = openSync(state.log, 'w');
  try {
    return tiedToThisProcess(
      spawn(binary, args, { env, cwd: state.folder, stdio: ['ignore', 'pipe', log], windowsHide: true }),
    );
  } finally {
    closeSync(log);
  }
}

const commandLine = (pid: number): string =>
  readIfPresent(`/proc/${pid}/cmdline`)?.toString() ??
  String(spawnSync('ps', ['-ww', '-o', 'args=', '-p', String(pid)]).stdout);

/** Ends a server that outlived its keeper. Its arguments show that the id has not passed to another program. */
export async function endOrphan(state: ServerState): Promise<void> {
  const pid = state.serverPid();
  if (!pid || !isRunning(pid) || !commandLine(pid).includes(`=${markOf(state)}`)) return;
  try {
    process.kill(pid, 'SIGKILL');
  } catch (error) {
    if (errorCode(error) !== 'ESRCH') throw error;
  }
  while (isRunning(pid)) await sleep(10);
}
